// Turntable camera moves. Lengths are relative to the distance from the target, so a model in
// millimetres handles like one in kilometres.

/** @import {Bounds, Camera, Vector} from "../api/protocol.js" */
import { axes, depth_of, distance, from_view, is_orthographic } from "./camera.js";
import { spread_of, to_view, view_height } from "./camera.js";
import { clamp } from "./clamp.js";
import { add, cross, dot, scale, subtract } from "./vector.js";

/** Radians kept between the line of sight and `up`, where the view would flip. Under a pixel. */
export const POLE_MARGIN = 1e-4;
/** Limits on the distance from the target, in radii of the scene. */
export const MIN_DISTANCE_RADII = 0.01;
export const MAX_DISTANCE_RADII = 100;
/** The share of the view that a framed sphere spans. The rest is for its relief, and the bars. */
export const FRAMED_SHARE = 0.72;
/** From the scene's centre to an orthographic camera, in its radii, which leaves room for relief. */
const ORTHOGRAPHIC_DISTANCE_RADII = 4;

/**
 * Moves the eye along the line of sight.
 * @param {Camera} camera
 * @param {number} wanted distance from the target
 * @returns {Camera}
 */
function at_distance(camera, wanted) {
  return { ...camera, position: add(camera.target, scale(axes(camera).back, wanted)) };
}

/**
 * Zooms until the view is so high at the target.
 * @param {Camera} camera
 * @param {number} height
 * @returns {Camera}
 */
function showing(camera, height) {
  if (is_orthographic(camera)) return { ...camera, height };
  return at_distance({ ...camera, height: 0 }, height / spread_of(camera.fov));
}

/**
 * Turns the model with a drag.
 * @param {Camera} camera
 * @param {number} yaw radians; positive turns the model's near side to the right
 * @param {number} pitch radians; positive turns it downward
 * @returns {Camera}
 */
export function orbit(camera, yaw, pitch) {
  const { up, back, right } = axes(camera);
  const polar = clamp(
    Math.acos(clamp(dot(up, back), -1, 1)) - pitch,
    POLE_MARGIN,
    Math.PI - POLE_MARGIN,
  );
  const heading = add(scale(cross(right, up), Math.cos(yaw)), scale(right, -Math.sin(yaw)));
  const direction = add(scale(up, Math.cos(polar)), scale(heading, Math.sin(polar)));
  return { ...camera, position: add(camera.target, scale(direction, distance(camera))) };
}

/**
 * @param {Camera} camera
 * @param {Vector} shift
 * @returns {Camera}
 */
function slide(camera, shift) {
  return { ...camera, position: add(camera.position, shift), target: add(camera.target, shift) };
}

/**
 * Slides the camera so that points at the target's depth follow the pointer.
 * @param {Camera} camera
 * @param {number} dx to the right, in heights of the view
 * @param {number} dy downward, in heights of the view
 */
export function pan(camera, dx, dy) {
  return slide(camera, scale(from_view(camera, [-dx, dy, 0]), view_height(camera)));
}

/**
 * Multiplies the distance from the target, or an orthographic view's height.
 * @param {Camera} camera
 * @param {number} factor below 1 moves closer
 * @param {number} scene_radius
 */
export function zoom(camera, factor, scene_radius) {
  const current = view_height(camera);
  const per_radius = scene_radius * spread_of(camera.fov);
  // A scene's own camera may start beyond the limits; it must not jump to them.
  const least = Math.min(current, MIN_DISTANCE_RADII * per_radius);
  const most = Math.max(current, MAX_DISTANCE_RADII * per_radius);
  return showing(camera, clamp(current * factor, least, most));
}

/**
 * Slides `moved` until `point` shows where it does for `camera`.
 * @param {Camera} camera
 * @param {Camera} moved
 * @param {Vector} point
 * @param {number} ratio of the view's new height at the point to its old one
 */
function keep_in_place(camera, moved, point, ratio) {
  const [x, y, z] = to_view(camera, subtract(camera.position, point));
  const offset = from_view(moved, [x * ratio, y * ratio, is_orthographic(camera) ? z : z * ratio]);
  return slide(moved, subtract(add(point, offset), moved.position));
}

/**
 * Like `orbit`, about a point that keeps its place in the picture.
 * @param {Camera} camera
 * @param {number} yaw
 * @param {number} pitch
 * @param {Vector} pivot
 */
export function orbit_about(camera, yaw, pitch, pivot) {
  return keep_in_place(camera, orbit(camera, yaw, pitch), pivot, 1);
}

/**
 * Moves the target along the line of sight to a point's depth. The picture stays, but a pan then
 * follows that point, and a zoom slows down before it.
 * @param {Camera} camera
 * @param {Vector} point in front of the camera
 * @returns {Camera}
 */
export function target_depth_of(camera, point) {
  const target = subtract(camera.position, scale(axes(camera).back, depth_of(camera, point)));
  return { ...camera, target, ...(is_orthographic(camera) && { height: view_height(camera) }) };
}

/**
 * Like `zoom`, towards a point that keeps its place in the picture.
 * @param {Camera} camera
 * @param {number} factor
 * @param {number} scene_radius
 * @param {Vector} point in front of the camera
 */
export function zoom_towards(camera, factor, scene_radius, point) {
  const aimed = target_depth_of(camera, point);
  const zoomed = zoom(aimed, factor, scene_radius);
  return keep_in_place(camera, zoomed, point, view_height(zoomed) / view_height(aimed));
}

/**
 * Fits a sphere into the view, seen from the same side.
 * @param {Camera} camera
 * @param {Bounds} bounds
 * @param {number} aspect the view's width over its height
 */
export function frame(camera, { center, radius }, aspect) {
  const centred = slide(camera, subtract(center, camera.target));
  const share = FRAMED_SHARE * Math.min(1, aspect);
  const moved = is_orthographic(camera)
    ? showing(centred, (2 * radius) / share)
    : at_distance(centred, radius / Math.sin(Math.atan((share * spread_of(camera.fov)) / 2)));
  return { ...moved, target: center };
}

/**
 * Changes the projection or the field of view. What lies at the target's depth keeps its size.
 * @param {Camera} camera
 * @param {Partial<Pick<Camera, "projection" | "fov">>} change
 */
export function change_lens(camera, change) {
  return showing({ ...camera, ...change }, view_height(camera));
}

/**
 * Orthographic rays start level with the camera, which would cut into the model after a zoom in
 * perspective or an orbit. This backs the camera out of it, and leaves the picture as it is.
 * @param {Camera} camera
 * @param {Bounds} bounds of the scene
 * @returns {Camera}
 */
export function keep_outside(camera, { center, radius }) {
  if (!is_orthographic(camera)) return camera;
  const lack = Math.max(0, ORTHOGRAPHIC_DISTANCE_RADII * radius - depth_of(camera, center));
  return at_distance({ ...camera, height: view_height(camera) }, distance(camera) + lack);
}
