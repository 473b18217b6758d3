import assert from "node:assert/strict";
import { test } from "node:test";
import { complete_camera, depth_of, distance, project_point } from "../../web/lib/camera.js";
import { sees, to_view, toward_eye, view_height } from "../../web/lib/camera.js";
import {
  FRAMED_SHARE,
  MAX_DISTANCE_RADII,
  MIN_DISTANCE_RADII,
  change_lens,
  frame,
  keep_outside,
  orbit,
  orbit_about,
  pan,
  zoom,
  zoom_towards,
} from "../../web/lib/camera_moves.js";
import { Focus } from "../../web/lib/focus.js";
import { length, scale, subtract } from "../../web/lib/vector.js";

const FRONT = complete_camera({ position: [0, 0, 5], target: [0, 0, 0], up: [0, 1, 0], fov: 90 });
/** Ten units high, like FRONT at its target. */
const FLAT = { ...FRONT, projection: "orthographic" };

/** Where a point shows in a view of 100 by 100 pixels, and how large. */
const shown = (camera, point) =>
  Object.values(project_point(camera, point, { width: 100, height: 100 }));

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

test("a framed sphere spans its share of the view's shorter side, in either projection", () => {
  const bounds = { center: [7, 0, 0], radius: 2 };
  const camera = frame(FRONT, bounds, 0.5);
  assert.ok(sees(camera, [9, 0, 0], 0.5) && !sees(camera, [10, 0, 0], 0.5));
  const tangent = Math.tan(Math.asin(bounds.radius / distance(camera)));
  assert.ok(Math.abs(tangent - FRAMED_SHARE * 0.5) < 1e-9);
  assert.equal(view_height(frame(FLAT, bounds, 0.5)), 8 / FRAMED_SHARE);
});

test("an orthographic camera shows near and far things alike", () => {
  assert_near(shown(FLAT, [1, 2, 4]), [60, 30, 10]);
  assert_near(shown(FLAT, [1, 2, -40]), [60, 30, 10]);
  assert_near(toward_eye(FLAT, [1, 2, 4]), [0, 0, 1]);
});

test("an orthographic camera pans, zooms and orbits about a point without coming closer", () => {
  const point = [1, -2, 1];
  assert_near(shown(pan({ ...FLAT, height: 20 }, 0.1, 0.2), point), [65, 80, 5]);
  const zoomed = zoom_towards(FLAT, 0.5, 2, point);
  assert_near(shown(zoomed, point), [60, 70, 20]);
  assert.equal(depth_of(zoomed, point), 4);
  assert_near(shown(orbit_about(zoomed, 0.7, -0.4, point), point), [60, 70, 20]);
});

test("an orthographic camera backs out of the model, and the picture stays", () => {
  const bounds = { center: [0, 0, 3], radius: 4 };
  const backed = keep_outside(FLAT, bounds);
  assert.ok(depth_of(backed, bounds.center) > 2 * bounds.radius);
  assert_near(shown(backed, [1, 2, 0]), shown(FLAT, [1, 2, 0]));
  assert.equal(keep_outside(FRONT, bounds), FRONT);
});

test("a change of projection or field of view keeps the size at the target", () => {
  const flat = keep_outside(change_lens(FRONT, { projection: "orthographic" }), {
    center: [0, 0, 0],
    radius: 9,
  });
  const back = change_lens(flat, { projection: "perspective" });
  for (const camera of [flat, back, change_lens(FRONT, { fov: 20 })])
    assert_near(shown(camera, [1, 2, 0]), [60, 30, 10]);
  assert_near(back.position, FRONT.position);
});

test("the point that was focused on stays sharp as the camera moves", () => {
  const [focus, point] = [new Focus(), [2, 1, 1]];
  assert.equal(focus.follow(FRONT, zoom(FRONT, 2, 1)).focus, 0);
  let camera = focus.on(FRONT, point);
  for (let step = 0; step < 5; ++step) {
    camera = focus.follow(camera, zoom(orbit(camera, 0.4, 0.1), 1.1, 1));
    assert.equal(camera.focus, depth_of(camera, point));
  }
  const reloaded = { ...FRONT, focus: 3 };
  assert.ok(Math.abs(focus.follow(reloaded, zoom(reloaded, 2, 1)).focus - 8) < 1e-9);
});
