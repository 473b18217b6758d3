// The geometry of the brush's outline on the screen.

/** @import {Camera, Point, Vector} from "../../api/protocol.js" */
import { from_view, to_view, toward_eye } from "../../lib/camera.js";
import { cross, dot, length, normalize, scale, subtract } from "../../lib/vector.js";

/** Seen edge on, the ring would vanish. */
const MIN_SQUASH = 0.15;

/**
 * How a circle that lies on the surface looks.
 * @param {Camera} camera
 * @param {Vector} position
 * @param {Vector} normal of unit length
 * @returns {{squash: number, angle: number}} its short axis over its long one, and the direction
 *   in which the normal leans, in radians clockwise from the screen's right
 */
export function foreshorten(camera, position, normal) {
  const to_eye = toward_eye(camera, position);
  const facing = dot(normal, to_eye);
  const lean = scale(subtract(normal, scale(to_eye, facing)), facing < 0 ? -1 : 1);
  const [x, y] = to_view(camera, lean);
  return { squash: Math.min(1, Math.max(MIN_SQUASH, Math.abs(facing))), angle: Math.atan2(-y, x) };
}

/**
 * How a stamp that lies on the surface looks. Its top is the screen's, turned and then laid flat.
 * @param {Camera} camera
 * @param {{position: Vector, normal: Vector} | null} surface null for one that faces the camera
 * @param {number} rotation in degrees anticlockwise
 * @returns {[number, number, number, number]} where the image's x and y go on the screen, as in a
 *   CSS matrix
 */
export function stamp_matrix(camera, surface, rotation) {
  const turn = (rotation * Math.PI) / 180;
  const [sin, cos] = [Math.sin(turn), Math.cos(turn)];
  const top = from_view(camera, [-sin, cos, 0]);
  const across = surface && cross(top, surface.normal);
  if (!surface || !across || length(across) < 1e-6) return [cos, -sin, sin, cos];

  const to_eye = toward_eye(camera, surface.position);
  const normal = scale(surface.normal, dot(surface.normal, to_eye) < 0 ? -1 : 1);
  const right = normalize(cross(top, normal));
  const [eye_x, eye_y, eye_z] = to_view(camera, to_eye);
  // Off the view's middle, a step towards the camera also moves a point sideways.
  const on_screen = (/** @type {Vector} */ step) => {
    const [x, y, z] = to_view(camera, step);
    return [x - (z * eye_x) / eye_z, (z * eye_y) / eye_z - y];
  };
  const [[a, b], [c, d]] = [on_screen(right), on_screen(cross(right, normal))];
  return [a, b, c, d];
}

/**
 * Where a brush comes to rest that the pointer drags on a string.
 * @param {Point} brush
 * @param {Point} pointer
 * @param {number} string_length
 * @returns {Point}
 */
export function trail(brush, pointer, string_length) {
  const [dx, dy] = [brush.x - pointer.x, brush.y - pointer.y];
  const gap = Math.hypot(dx, dy);
  if (gap <= string_length) return brush;
  return { x: pointer.x + (dx * string_length) / gap, y: pointer.y + (dy * string_length) / gap };
}
