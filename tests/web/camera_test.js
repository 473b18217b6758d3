import assert from "node:assert/strict";
import { test } from "node:test";
import {
  MAX_DISTANCE_RADII,
  MIN_DISTANCE_RADII,
  distance,
  frame,
  orbit,
  orbit_about,
  pan,
  sees,
  to_view,
  zoom,
  zoom_towards,
} from "../../web/lib/camera.js";
import { length, scale, subtract } from "../../web/lib/vector.js";

const FRONT = { position: [0, 0, 5], target: [0, 0, 0], up: [0, 1, 0], fov: 90 };

function assert_near(actual, expected) {
  assert.ok(length(subtract(actual, expected)) < 1e-9, `${actual} is not ${expected}`);
}

test("the model follows an orbit drag, so the eye goes the other way", () => {
  assert_near(orbit(FRONT, Math.PI / 2, 0).position, [-5, 0, 0]);
  assert_near(orbit(FRONT, 0, Math.PI / 6).position, [0, 2.5, 5 * Math.cos(Math.PI / 6)]);
});

test("the turntable's axis is the camera's up, through the target", () => {
  const camera = { position: [13, 20, 34], target: [10, 20, 30], up: [0, 0, 2], fov: 40 };
  const turned = orbit(camera, Math.PI, 0);
  assert_near(turned.position, [7, 20, 34]);
  assert.deepEqual({ ...turned, position: camera.position }, camera);
});

test("an orbit stops short of either pole", () => {
  for (const sign of [1, -1]) {
    let camera = FRONT;
    for (let step = 0; step < 50; ++step) camera = orbit(camera, 0, sign * 0.3);
    assert.ok(sign * camera.position[1] > 4.99);
    assert.ok(camera.position[2] > 0, "the eye crossed the pole");
  }
});

test("a camera that looks along its up can still move", () => {
  for (const up of [
    [0, 1, 0],
    [0, 0, 1],
  ]) {
    const camera = { ...FRONT, position: scale(up, 5), up };
    for (const moved of [orbit(camera, 0.1, -0.1), pan(camera, 0.1, 0.1)]) {
      assert.ok(Math.abs(distance(moved) - 5) < 1e-9);
      assert.notDeepEqual(moved.position, camera.position);
    }
  }
});

test("a pan keeps the target's plane under the pointer", () => {
  // At 90 degrees and distance 5 the view is 10 units high.
  const moved = pan(FRONT, 0.1, 0.2);
  assert_near(moved.target, [-1, 2, 0]);
  assert_near(moved.position, [-1, 2, 5]);
});

test("zoom stays within its limits, and does not jump to them from outside", () => {
  assert_near(zoom(FRONT, 0.5, 2).position, [0, 0, 2.5]);
  assert_near(zoom(FRONT, 1e-9, 2).position, [0, 0, 2 * MIN_DISTANCE_RADII]);
  assert_near(zoom(FRONT, 1e9, 2).position, [0, 0, 2 * MAX_DISTANCE_RADII]);
  assert_near(zoom(FRONT, 0.8, 0.001).position, [0, 0, 4]);
  assert_near(zoom(FRONT, 2, 0.001).position, [0, 0, 5]);
});

test("millimetres and kilometres handle alike", () => {
  const moved_in = (unit) => {
    const camera = { ...FRONT, position: scale(FRONT.position, unit) };
    return scale(zoom(pan(orbit(camera, 0.4, 0.3), 0.1, -0.2), 0.7, unit).position, 1 / unit);
  };
  assert_near(moved_in(1e-6), moved_in(1));
  assert_near(moved_in(1e6), moved_in(1));
});

test("the point that is orbited or zoomed towards keeps its place in the picture", () => {
  const point = [1, -2, 1];
  const seen_by = (camera) => to_view(camera, subtract(point, camera.position));
  assert_near(seen_by(orbit_about(FRONT, 0.7, -0.4, point)), seen_by(FRONT));
  assert_near(seen_by(zoom_towards(FRONT, 0.5, 2, point)), scale(seen_by(FRONT), 0.5));
});

test("a framed sphere fits an upright view too", () => {
  const camera = frame(FRONT, { center: [7, 0, 0], radius: 2 }, 0.5);
  assert.ok(sees(camera, [9, 0, 0], 0.5) && !sees(camera, [10, 0, 0], 0.5));
});
