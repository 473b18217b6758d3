import assert from "node:assert/strict";
import { test } from "node:test";
import { MirrorCenter, middle_of } from "../../web/editor/brush/mirror_center.js";
import { section_path } from "../../web/editor/overlays/guide_shapes.js";
import { complete_camera } from "../../web/lib/camera.js";
import { plane_section } from "../../web/lib/plane_section.js";
import { length } from "../../web/lib/vector.js";

const rounded = (vector) => vector.map((value) => Math.round(1e6 * value) / 1e6 + 0);
const object_at = (center, rotate = [0, 0, 0]) => ({
  name: "scan",
  layers: [{ id: 1 }],
  bounds: { center, radius: 1 },
  transform: { translate: [0, 0, 0], rotate, scale: [1, 1, 1] },
});

test("mirrors pass through an object's middle, until a centre is placed", () => {
  const centers = new MirrorCenter(() => {});
  const object = object_at([40, 0.1, 0]);
  assert.deepEqual(centers.of(object), [40, 0.1, 0]);
  centers.place(object, [41, 0, 0]);
  const moved = { ...object, transform: { ...object.transform, translate: [0, 5, 0] } };
  assert.deepEqual(centers.of(moved), [41, 5, 0]);
  centers.place(object, null);
  assert.deepEqual(centers.of(object), [40, 0.1, 0]);
});

test("a model that stands askew keeps an origin near its middle, and not a far one", () => {
  assert.deepEqual(rounded(middle_of(object_at([0.1, 0.1, 0], [0, 30, 0]))), [0, 0.1, 0]);
  assert.deepEqual(middle_of(object_at([40, 0.1, 0], [0, 30, 0])), [40, 0.1, 0]);
});

/** What parallel rays along -Z hit, for a surface given by its z. */
function grid_of(z_at) {
  const stops = Array.from({ length: 21 }, (_, i) => i / 10 - 1);
  return stops.map((y) =>
    stops.map((x) => {
      const position = [x, y, z_at(x, y)];
      return Number.isNaN(position[2]) ? null : { position, normal: position };
    }),
  );
}
const BALL = grid_of((x, y) => Math.sqrt(1 - x * x - y * y));

test("a plane cuts a ball in one unbroken arc, which shows only from its side", () => {
  const section = plane_section(BALL, { point: [0.23, 0, 0], normal: [1, 0, 0] }, 0.5);
  const ends = new Set(section.flat());
  assert.equal(section.length, 18);
  assert.equal(ends.size, 19);
  for (const { position } of ends) {
    assert.ok(Math.abs(position[0] - 0.23) < 1e-9);
    assert.ok(Math.abs(length(position) - 1) < 0.01);
  }
  const seen_from = (z) => {
    const camera = complete_camera({
      position: [0, 0, z],
      target: [0, 0, 0],
      up: [0, 1, 0],
      fov: 40,
    });
    return section_path({ camera, view: { width: 100, height: 100 } }, section);
  };
  assert.equal(seen_from(9).match(/M/g).length, 18);
  assert.equal(seen_from(-9), "");
});

test("the gap between a near and a far surface is no cut", () => {
  const step = grid_of((x) => (x < 0 ? 1 : -1));
  assert.deepEqual(plane_section(step, { point: [0, 0, 0], normal: [0, 0, 1] }, 0.5), []);
});
