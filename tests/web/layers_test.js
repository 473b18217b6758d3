import assert from "node:assert/strict";
import { test } from "node:test";
import { moved_levels } from "../../web/editor/layers/mask_card.js";
import { route_stroke } from "../../web/editor/layers/stroke_layer.js";
import { material_files } from "../../web/ui/file_choice.js";

const painted = (name, visible = true) => ({ name, visible });
const [base, hidden, top] = [painted("Base"), painted("Hidden", false), painted("Top")];
const brick = {
  ...painted("Brick"),
  opacity: 1,
  blend: "add",
  masks: [],
  fill: { projection: "cylinder", channels: ["color"], maps: [] },
};

test("a stroke on a fill sculpts under it, paints over it, or paints its mask", () => {
  const layers = [base, hidden, brick];
  const target = (brush, stack = layers) => route_stroke(stack, brick, brush).layer;
  assert.equal(target({ tool: "crease" }), base);
  assert.equal(target({ tool: "paint" }), "new");
  assert.equal(target({ tool: "paint" }, [...layers, top]), top);
  assert.equal(target({ tool: "paint", cutout: true }), base);
  assert.equal(target({ tool: "mask" }), base);
  assert.equal(target({ tool: "mask", layer_mask: true }), brick);
  assert.deepEqual(route_stroke(layers, brick, { tool: "erase" }).brush, {
    tool: "mask",
    layer_mask: true,
  });
});

test("paint that a fill would cover comes with a notice", () => {
  const notice = (fill) => route_stroke([base, fill], base, { tool: "paint" }).notice;
  assert.match(notice(brick), /“Brick” covers/);
  assert.equal(notice({ ...brick, masks: [{ type: "noise" }] }), undefined);
});

test("a stroke on a hidden layer is refused by name", () => {
  const { layer, notice } = route_stroke([base, hidden], hidden, { tool: "paint" });
  assert.equal(layer, null);
  assert.match(notice, /“Hidden” is hidden/);
});

test("one level pushes the other ahead of it", () => {
  assert.deepEqual(moved_levels([0.2, 0.5], 0, 0.3), [0.3, 0.5]);
  assert.deepEqual(moved_levels([0.2, 0.5], 0, 0.99), [0.99, 1]);
  assert.deepEqual(moved_levels([0.2, 0.5], 1, 0.01), [0, 0.01]);
});

test("a material is its images and ZIPs, unless they come with a mesh", () => {
  const material = (...names) =>
    material_files(names.map((name) => ({ name }))).map(({ name }) => name);
  assert.deepEqual(material("a_Color.jpg", "a.mtlx", "a.json", "b.ZIP"), ["a_Color.jpg", "b.ZIP"]);
  assert.deepEqual(material("a_Color.jpg", "a.obj"), []);
});
