// Reads and compares height maps and pictures.

import assert from "node:assert/strict";
import { PNG } from "pngjs";
import { pixel_to_texel, texel_to_pixel } from "./square_scene.js";

/** Pictures are compared by the means of blocks this wide, to even out noise and JPEG ringing. */
export const BLOCK_PIXELS = 8;
/** Of 255: the most that a block of an unchanged picture may differ by. */
export const NOISE_LEVELS = 5;
/** A raised surface is nearer, so the cursor meets it a little off the flat square's texel. */
const PARALLAX_PIXELS = 8;

/** A 16-bit grey PNG's texels, top row first. */
export function decode_map(bytes) {
  const png = PNG.sync.read(bytes, { skipRescale: true });
  assert.deepEqual({ depth: png.depth, color: png.color }, { depth: 16, color: false });
  return new Uint16Array(png.width * png.height).map((_, index) => png.data[4 * index]);
}

export function changed_texels(before, after) {
  assert.equal(after.length, before.length);
  const changed = [];
  after.forEach((value, index) => value !== before[index] && changed.push(index));
  return changed;
}

export function assert_same_map(actual, expected) {
  assert.equal(changed_texels(expected, actual).length, 0, "texels differ");
}

/** How much the texel that shows at `pixel` has risen, in 16-bit steps. */
export function rise_at(pixel, before, after) {
  return after[pixel_to_texel(pixel)] - before[pixel_to_texel(pixel)];
}

export function distance_to_segment(point, from, to) {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const along = ((point.x - from.x) * dx + (point.y - from.y) * dy) / (dx * dx + dy * dy || 1);
  const t = Math.min(Math.max(along, 0), 1);
  return Math.hypot(point.x - from.x - t * dx, point.y - from.y - t * dy);
}

/** The square's map rose along a straight stroke, and no texel out of the brush's reach changed. */
export function assert_raised_only_along({ from, to, radius }, before, after) {
  for (const pixel of [from, { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 }, to]) {
    assert.ok(
      rise_at(pixel, before, after) > 0,
      `the map did not rise under ${pixel.x}, ${pixel.y}`,
    );
  }
  const strays = changed_texels(before, after).filter(
    (index) => distance_to_segment(texel_to_pixel(index), from, to) > radius + PARALLAX_PIXELS,
  );
  assert.equal(strays.length, 0, "texels changed away from the stroke");
}

/** The largest change in brightness among the blocks whose centre `is_included`. */
export function largest_change(before, after, is_included = () => true) {
  assert.equal(after.length, before.length);
  const changes = after.map((block, index) =>
    is_included(block) ? Math.abs(block.level - before[index].level) : 0,
  );
  return Math.max(...changes);
}

/** Runs in the page. Returns JSON, which Playwright carries far faster than a list of objects. */
export function read_blocks(side) {
  const canvas = document.querySelector("#view");
  const { clientWidth: width, clientHeight: height } = canvas;
  const copy = new OffscreenCanvas(width, height).getContext("2d");
  copy.drawImage(canvas, 0, 0, width, height);
  const { data } = copy.getImageData(0, 0, width, height);
  const blocks = [];
  for (let top = 0; top + side <= height; top += side) {
    for (let left = 0; left + side <= width; left += side) {
      let sum = 0;
      for (let y = top; y < top + side; ++y) {
        for (let x = left; x < left + side; ++x) sum += data[4 * (y * width + x) + 1];
      }
      blocks.push({ x: left + side / 2, y: top + side / 2, level: sum / side ** 2 });
    }
  }
  return JSON.stringify(blocks);
}
