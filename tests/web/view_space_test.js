import assert from "node:assert/strict";
import { test } from "node:test";
import { view_point, view_radius, view_size } from "../../web/editor/input/view_space.js";

test("the view has whole pixels, from 16 to 4096 a side", () => {
  assert.deepEqual(view_size({ width: 1365.6, height: 768.2 }), { width: 1366, height: 768 });
  assert.deepEqual(view_size({ width: 0, height: 3 }), { width: 16, height: 16 });
  assert.deepEqual(view_size({ width: 8192, height: 2000 }), { width: 4096, height: 1000 });
});

test("points and radii shrink with a capped view", () => {
  const element = { x: 10, y: 20, width: 8192, height: 2000 };
  const view = view_size(element);
  assert.deepEqual(view_point({ x: 110, y: 420 }, element, view), { x: 50, y: 200 });
  assert.equal(view_radius(40, element, view), 20);
  assert.equal(view_radius(1, element, view), 1);
});

test("a point may leave the view, but not the protocol's range", () => {
  const element = { x: 0, y: 0, width: 640, height: 480 };
  assert.deepEqual(view_point({ x: -30, y: 1e6 }, element, element), { x: -30, y: 16384 });
});
