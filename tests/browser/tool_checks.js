// Each tool, judged by what it leaves in the map. All strokes stay left of the side panel.

import assert from "node:assert/strict";
import { assert_raised_only_along, assert_same_map, changed_texels, rise_at } from "./images.js";
import { VIEW } from "./square_scene.js";

const RADIUS = 14;

/** A stroke in a row of its own, with its middle as `at`. */
export function row(index) {
  const y = 130 + 44 * index;
  return { from: { x: 225, y }, at: { x: 250, y }, to: { x: 275, y }, radius: RADIUS };
}

/** Leaves the side panel open on the brush, and the draw tool chosen. */
export async function check_every_tool(editor, pointer) {
  const tap = (name) => pointer.tap(editor.button(name));
  let map = await editor.map();
  const flat = map;
  /** Returns the maps before and after. */
  async function use(tool, { from, to }) {
    await tap(tool);
    await editor.type("Radius in pixels", RADIUS);
    await editor.act(() => pointer.drag(from, to));
    return [map, (map = await editor.map())];
  }
  const ridge = row(0);

  assert_raised_only_along(ridge, ...(await use("Draw", ridge)));
  assert.ok(rise_at(ridge.at, ...(await use("Smooth", ridge))) < 0, "smooth lowers a crest");
  assert.ok(rise_at(ridge.at, ...(await use("Flatten", ridge))) < 0, "flatten lowers a crest");
  assert.ok(rise_at(ridge.at, ...(await use("Erase", ridge))) < 0, "erase lowers a crest");
  assert.ok(rise_at(ridge.at, flat, map) >= 0, "erase stops at the flat surface");
  assert_raised_only_along(row(1), ...(await use("Clay", row(1))));
  assert.ok(rise_at(row(2).at, ...(await use("Crease", row(2)))) < 0, "crease cuts in");
  assert.ok(rise_at(row(3).from, ...(await use("Stamp", row(3)))) > 0, "a rock stands out");

  const [calm, rough] = await use("Noise", row(4));
  const signs = changed_texels(calm, rough).map((texel) => Math.sign(rough[texel] - calm[texel]));
  assert.deepEqual(new Set(signs), new Set([1, -1]), "noise goes both ways");

  await tap("Side panel");
  await tap("Paint");
  await tap("Rust");
  await pointer.slide(editor.control("Strength"), 1);
  assert_same_map(...(await use("Paint", row(5))));
  const [red, green, blue] = (await editor.colors())(row(5).at);
  assert.ok(red > green + 40 && green > blue, `the paint is ${[red, green, blue]}`);

  assert_same_map(...(await use("Mask", row(5))));
  const free_rise = rise_at(row(1).at, ...(await use("Draw", row(1))));
  const masked_rise = rise_at(row(5).at, ...(await use("Draw", row(5))));
  assert.ok(masked_rise < free_rise / 10, `the mask let through ${masked_rise} of ${free_rise}`);
  await editor.act(() => tap("Invert mask"));
  assert_same_map(...(await use("Draw", row(1))));
  await editor.act(() => tap("Clear mask"));

  await tap("Lower");
  await tap("Mirror in X");
  const [before, after] = await use("Draw", row(1));
  for (const x of [row(1).at.x, VIEW.width - row(1).at.x])
    assert.ok(rise_at({ x, y: row(1).at.y }, before, after) < 0, `no dent at x = ${x}`);
  await tap("Raise");
  await tap("Mirror in X");
}
