// An object's own axes, and points that move with it.

/** @import {SceneObject, Vector} from "../api/protocol.js" */
import { add, dot, scale, subtract } from "./vector.js";

/** @typedef {SceneObject["transform"]} Transform */

/**
 * Where the object's X, Y and Z point in the world. It turns about X, then Y, then Z.
 * @param {Transform} transform
 * @returns {Vector[]}
 */
export function object_axes({ rotate }) {
  const [sx, sy, sz] = rotate.map((degrees) => Math.sin((degrees * Math.PI) / 180));
  const [cx, cy, cz] = rotate.map((degrees) => Math.cos((degrees * Math.PI) / 180));
  return [
    [cy * cz, cy * sz, -sy],
    [sx * sy * cz - cx * sz, sx * sy * sz + cx * cz, sx * cy],
    [cx * sy * cz + sx * sz, cx * sy * sz - sx * cz, cx * cy],
  ];
}

/** @type {(transform: Transform, point: Vector) => Vector} */
export function to_object(transform, point) {
  const offset = subtract(point, transform.translate);
  const [x, y, z] = object_axes(transform).map((axis, i) => dot(offset, axis) / transform.scale[i]);
  return [x, y, z];
}

/** @type {(transform: Transform, point: Vector) => Vector} */
export function to_world(transform, point) {
  return object_axes(transform).reduce(
    (sum, axis, i) => add(sum, scale(axis, point[i] * transform.scale[i])),
    transform.translate,
  );
}

/**
 * The images of a direction in every combination of the mirrors.
 * @param {Transform} transform
 * @param {string[]} symmetry any of "x", "y" and "z"
 * @param {Vector} direction
 */
export function mirror_images(transform, symmetry, direction) {
  const images = [direction];
  object_axes(transform).forEach((axis, i) => {
    if (!symmetry.includes("xyz"[i])) return;
    images.push(...images.map((image) => subtract(image, scale(axis, 2 * dot(image, axis)))));
  });
  return images.slice(1);
}
