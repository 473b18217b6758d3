// Turntable camera moves. Lengths are relative to the distance from the target, so a model in
// millimetres handles like one in kilometres.

/** @import {Bounds, Camera, Size, Vector} from "../api/protocol.js" */
import { clamp } from "./clamp.js";
import { add, cross, dot, length, normalize, scale, subtract } from "./vector.js";

/** Radians kept between the line of sight and `up`, where the view would flip. */
const POLE_MARGIN = 0.01;
/** Limits on the distance from the target, in radii of the scene. */
export const MIN_DISTANCE_RADII = 0.01;
export const MAX_DISTANCE_RADII = 100;
/** Room around what is framed, as a factor on its radius. */
const FRAME_MARGIN = 1.1;

/**
 * Unit vectors along the turntable's axis, from the target to the eye, and to the picture's right.
 * @param {Camera} camera
 */
function axes(camera) {
  const up = normalize(camera.up);
  const back = normalize(subtract(camera.position, camera.target));
  let right = cross(up, back);
  // Looking straight along the axis leaves "right" open; any perpendicular will do.
  if (length(right) < 1e-9) right = cross(up, Math.abs(up[2]) < 0.9 ? [0, 0, 1] : [0, 1, 0]);
  return { up, back, right: normalize(right) };
}

/**
 * Leaves out any other keys, which the server would refuse.
 * @param {Camera} camera
 * @returns {Camera}
 */
export function plain_camera({ position, target, up, fov }) {
  return { position, target, up, fov };
}

/** @param {Camera} camera */
export function distance(camera) {
  return length(subtract(camera.position, camera.target));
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
 * Slides the camera so that points at the target's depth follow the pointer.
 * @param {Camera} camera
 * @param {number} dx to the right, in heights of the view
 * @param {number} dy downward, in heights of the view
 * @returns {Camera}
 */
export function pan(camera, dx, dy) {
  const { back, right } = axes(camera);
  const view_height = 2 * distance(camera) * Math.tan((camera.fov * Math.PI) / 360);
  const shift = add(scale(right, -dx * view_height), scale(cross(back, right), dy * view_height));
  return { ...camera, position: add(camera.position, shift), target: add(camera.target, shift) };
}

/**
 * Multiplies the distance from the target.
 * @param {Camera} camera
 * @param {number} factor below 1 moves closer
 * @param {number} scene_radius
 * @returns {Camera}
 */
export function zoom(camera, factor, scene_radius) {
  const current = distance(camera);
  // A scene's own camera may start beyond the limits; it must not jump to them.
  const nearest = Math.min(current, MIN_DISTANCE_RADII * scene_radius);
  const farthest = Math.max(current, MAX_DISTANCE_RADII * scene_radius);
  const wanted = clamp(current * factor, nearest, farthest);
  return { ...camera, position: add(camera.target, scale(axes(camera).back, wanted)) };
}

/**
 * A world vector's parts along the picture's right, its top, and towards the eye.
 * @param {Camera} camera
 * @param {Vector} vector
 * @returns {Vector}
 */
export function to_view(camera, vector) {
  const { back, right } = axes(camera);
  return [dot(vector, right), dot(vector, cross(back, right)), dot(vector, back)];
}

/**
 * Slides `moved` until `point` shows where it does for `camera`.
 * @param {Camera} camera
 * @param {Camera} moved
 * @param {Vector} point
 * @param {number} ratio of the point's new distance to its old one
 * @returns {Camera}
 */
function keep_in_place(camera, moved, point, ratio) {
  const [x, y, z] = scale(to_view(camera, subtract(camera.position, point)), ratio);
  const { back, right } = axes(moved);
  const offset = add(add(scale(right, x), scale(cross(back, right), y)), scale(back, z));
  const position = add(point, offset);
  return { ...moved, position, target: add(moved.target, subtract(position, moved.position)) };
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
export function focus_on(camera, point) {
  const { back } = axes(camera);
  const depth = dot(subtract(camera.position, point), back);
  return { ...camera, target: subtract(camera.position, scale(back, depth)) };
}

/**
 * Like `zoom`, towards a point that keeps its place in the picture.
 * @param {Camera} camera
 * @param {number} factor
 * @param {number} scene_radius
 * @param {Vector} point in front of the camera
 */
export function zoom_towards(camera, factor, scene_radius, point) {
  const focused = focus_on(camera, point);
  const zoomed = zoom(focused, factor, scene_radius);
  return keep_in_place(camera, zoomed, point, distance(zoomed) / distance(focused));
}

/**
 * @param {Camera} camera
 * @param {Vector} point
 * @param {number} aspect the view's width over its height
 */
export function sees(camera, point, aspect) {
  const [x, y, z] = to_view(camera, subtract(point, camera.position));
  const half_height = -z * Math.tan((camera.fov * Math.PI) / 360);
  return Math.abs(y) < half_height && Math.abs(x) < half_height * aspect;
}

/**
 * Where a point shows, and how large things look there. Null behind the camera.
 * @param {Camera} camera
 * @param {Vector} point
 * @param {Size} view
 */
export function project_point(camera, point, { width, height }) {
  const [x, y, z] = to_view(camera, subtract(point, camera.position));
  if (z >= 0) return null;
  const pixels_per_unit = height / (2 * -z * Math.tan((camera.fov * Math.PI) / 360));
  return {
    x: width / 2 + x * pixels_per_unit,
    y: height / 2 - y * pixels_per_unit,
    pixels_per_unit,
  };
}

/**
 * Fits a sphere into the view, seen from the same side.
 * @param {Camera} camera
 * @param {Bounds} bounds
 * @param {number} aspect the view's width over its height
 * @returns {Camera}
 */
export function frame(camera, { center, radius }, aspect) {
  const half_angle = Math.atan(Math.tan((camera.fov * Math.PI) / 360) * Math.min(1, aspect));
  const away = scale(axes(camera).back, (FRAME_MARGIN * radius) / Math.sin(half_angle));
  return { ...camera, position: add(center, away), target: center };
}
