// What a camera sees: its axes, and the way from the world to its picture and back.

/** @import {Camera, Point, SceneCamera, Size, Vector} from "../api/protocol.js" */
import { add, cross, dot, length, normalize, scale, subtract } from "./vector.js";

/**
 * Fills in the keys that the server leaves out at their defaults, since it would keep their old
 * values if they were left out in turn. Drops any other keys.
 * @param {SceneCamera} camera
 * @returns {Camera}
 */
export function complete_camera(camera) {
  const { position, target, up, fov } = camera;
  const { projection = "perspective", height = 0, aperture = 0, focus = 0 } = camera;
  return { position, target, up, fov, projection, height, aperture, focus };
}

/** @param {Camera} camera */
export function is_orthographic(camera) {
  return camera.projection === "orthographic";
}

/**
 * Unit vectors along the turntable's axis, from the target to the eye, and to the picture's right.
 * @param {Camera} camera
 */
export function axes(camera) {
  const up = normalize(camera.up);
  const back = normalize(subtract(camera.position, camera.target));
  // Looking straight along the axis leaves "right" open. This is the server's choice.
  const rights = [cross(up, back), cross([0, 0, -1], back), cross([0, 1, 0], back)];
  return { up, back, right: normalize(rights.find((right) => length(right) > 1e-9) ?? rights[0]) };
}

/** @param {Camera} camera */
export function distance(camera) {
  return length(subtract(camera.position, camera.target));
}

/**
 * How far a point lies in front of the camera, along the line of sight.
 * @param {Camera} camera
 * @param {Vector} point
 */
export function depth_of(camera, point) {
  return dot(subtract(camera.position, point), axes(camera).back);
}

/**
 * How high a perspective view is at a depth of 1.
 * @param {number} fov in degrees
 */
export function spread_of(fov) {
  return 2 * Math.tan((fov * Math.PI) / 360);
}

/**
 * The height of the scene that the view shows at a depth; by default the target's.
 * @param {Camera} camera
 */
export function view_height(camera, depth = distance(camera)) {
  if (!is_orthographic(camera)) return depth * spread_of(camera.fov);
  return camera.height || distance(camera) * spread_of(camera.fov);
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
 * The reverse of `to_view`.
 * @param {Camera} camera
 * @param {Vector} parts
 */
export function from_view(camera, [x, y, z]) {
  const { back, right } = axes(camera);
  return add(add(scale(right, x), scale(cross(back, right), y)), scale(back, z));
}

/**
 * The unit vector from a point back along the ray that sees it.
 * @param {Camera} camera
 * @param {Vector} point
 */
export function toward_eye(camera, point) {
  return is_orthographic(camera) ? axes(camera).back : normalize(subtract(camera.position, point));
}

/**
 * @param {Camera} camera
 * @param {Vector} point
 * @param {number} aspect the view's width over its height
 */
export function sees(camera, point, aspect) {
  const at = project_point(camera, point, { width: aspect, height: 1 });
  return at !== null && at.x > 0 && at.x < aspect && at.y > 0 && at.y < 1;
}

/**
 * Where a point shows, and how large things look there. Null behind the camera.
 * @param {Camera} camera
 * @param {Vector} point
 * @param {Size} view
 * @returns {(Point & {pixels_per_unit: number}) | null}
 */
export function project_point(camera, point, { width, height }) {
  const [x, y, z] = to_view(camera, subtract(point, camera.position));
  if (z >= 0) return null;
  const pixels_per_unit = height / view_height(camera, -z);
  return {
    x: width / 2 + x * pixels_per_unit,
    y: height / 2 - y * pixels_per_unit,
    pixels_per_unit,
  };
}

/**
 * The line of sight through a pixel.
 * @param {Camera} camera
 * @param {Point} pixel
 * @param {Size} view
 * @returns {[start: Vector, further: Vector]} two points on it
 */
export function sight_line(camera, { x, y }, { width, height }) {
  const at_depth = (/** @type {number} */ depth) => {
    const unit = view_height(camera, depth) / height;
    const offset = from_view(camera, [(x - width / 2) * unit, (height / 2 - y) * unit, -depth]);
    return add(camera.position, offset);
  };
  return [at_depth(0), at_depth(distance(camera))];
}
