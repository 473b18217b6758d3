// The six views along the world's axes. Which is the top follows from the camera's `up`.

/** @import {Camera, Vector} from "../api/protocol.js" */
import { axes, is_orthographic, view_height } from "./camera.js";
import { POLE_MARGIN } from "./camera_moves.js";
import { add, cross, dot, normalize, scale } from "./vector.js";

/** @typedef {"front" | "back" | "right" | "left" | "top" | "bottom"} Side */

/** @type {Record<Side, Side>} */
export const OPPOSITE = {
  front: "back",
  back: "front",
  right: "left",
  left: "right",
  top: "bottom",
  bottom: "top",
};
export const SIDES = /** @type {Side[]} */ (Object.keys(OPPOSITE));

/**
 * The axis that a direction is nearest to: 0, 1 or 2.
 * @param {Vector} direction
 */
export function main_axis(direction) {
  const sizes = direction.map(Math.abs);
  return sizes.indexOf(Math.max(...sizes));
}

/**
 * From the model towards each side. With Y up the front is +Z, and with Z up it is -Y.
 * @param {Camera} camera
 * @returns {Record<Side, Vector>}
 */
export function side_directions({ up }) {
  const axis = main_axis(up);
  /** @type {Vector} */
  const top = [0, 0, 0];
  top[axis] = Math.sign(up[axis]);
  /** @type {Vector} */
  const right = axis === 0 ? [0, 1, 0] : [1, 0, 0];
  const front = cross(right, top);
  const [back, left, bottom] = [front, right, top].map((direction) => scale(direction, -1));
  return { front, back, right, left, top, bottom };
}

/**
 * Looks at a point from one side.
 * @param {Camera} camera
 * @param {Side} side
 * @param {Vector} target
 * @param {number} away how far from it
 * @returns {Camera}
 */
export function view_from(camera, side, target, away) {
  const directions = side_directions(camera);
  // A hair to the front of the pole, so that the picture's right is the model's.
  const lean = side === "top" || side === "bottom" ? POLE_MARGIN : 0;
  const back = normalize(add(directions[side], scale(directions.front, lean)));
  const height = is_orthographic(camera) ? view_height(camera) : 0;
  const position = add(target, scale(back, away));
  return { ...camera, position, target, up: directions.top, height };
}

/**
 * The side that the camera looks squarely from, if any.
 * @param {Camera} camera
 */
export function side_of(camera) {
  const directions = side_directions(camera);
  const { back } = axes(camera);
  return SIDES.find((side) => dot(back, directions[side]) > Math.cos(2 * POLE_MARGIN));
}
