import assert from "node:assert/strict";
import { test } from "node:test";
import { SIDES, side_directions, side_of, view_from } from "../../web/lib/axis_views.js";
import { complete_camera, to_view, view_height } from "../../web/lib/camera.js";
import { orbit } from "../../web/lib/camera_moves.js";

const ASKEW = complete_camera({ position: [3, 2, 5], target: [0, 0, 0], up: [0, 1, 0], fov: 40 });
const rounded = (vector) => vector.map((value) => Math.round(1e3 * value) / 1e3 + 0);

test("each side's view is recognised, until the camera turns", () => {
  assert.equal(side_of(ASKEW), undefined);
  for (const side of SIDES) {
    const camera = view_from(ASKEW, side, [1, 2, 3], 4);
    assert.equal(side_of(camera), side);
    assert.equal(side_of(orbit(camera, 0.02, side === "top" ? -0.02 : 0.02)), undefined);
  }
});

test("from the front, the top and the bottom, X points to the right", () => {
  for (const side of ["front", "top", "bottom"])
    assert.deepEqual(rounded(to_view(view_from(ASKEW, side, [0, 0, 0], 4), [1, 0, 0])), [1, 0, 0]);
});

test("the top is where the camera's up points", () => {
  const { front, right, top } = side_directions({ ...ASKEW, up: [0.1, 0, 2] });
  assert.deepEqual([front, right, top].map(rounded), [
    [0, -1, 0],
    [1, 0, 0],
    [0, 0, 1],
  ]);
});

test("an orthographic view keeps its size from another side and distance", () => {
  const camera = { ...ASKEW, projection: "orthographic" };
  assert.equal(view_height(view_from(camera, "left", [0, 0, 0], 50)), view_height(camera));
});
