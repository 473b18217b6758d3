// The geometry of the brush's outline on the screen.

/** @import {Camera, Point, Vector} from "../../api/protocol.js" */
import { to_view, toward_eye } from "../../lib/camera.js";
import { dot, scale, subtract } from "../../lib/vector.js";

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
