// An object's own axes, and points that move with it.

/** @import {Brush, SceneObject, Vector} from "../api/protocol.js" */
import { add, cross, dot, normalize, scale, subtract } from "./vector.js";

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
 * A world normal in the mesh's space. Normals scale inversely to points.
 * @type {(transform: Transform, normal: Vector) => Vector}
 */
export function normal_to_object(transform, normal) {
  const [x, y, z] = object_axes(transform).map((axis, i) => dot(normal, axis) * transform.scale[i]);
  return normalize([x, y, z]);
}

/**
 * The longest side of the mesh's box, in its own units.
 * @param {Pick<SceneObject, "box">} object
 */
export function extent_of({ box }) {
  return Math.max(...subtract(box.max, box.min));
}

/**
 * The other copies of a direction: in every combination of the mirrors, at every radial turn.
 * @param {Transform} transform
 * @param {Pick<Brush, "symmetry" | "radial" | "radial_axis">} brush
 * @param {Vector} direction
 */
export function symmetric_copies(transform, { symmetry, radial, radial_axis }, direction) {
  const axes = object_axes(transform);
  const pole = axes["xyz".indexOf(radial_axis)];
  const along = scale(pole, dot(direction, pole));
  const across = subtract(direction, along);
  const copies = Array.from({ length: radial }, (_, turn) => {
    const angle = (2 * Math.PI * turn) / radial;
    const turned = add(scale(across, Math.cos(angle)), scale(cross(pole, across), Math.sin(angle)));
    return add(along, turned);
  });
  axes.forEach((axis, i) => {
    if (!symmetry.includes("xyz"[i])) return;
    copies.push(...copies.map((copy) => subtract(copy, scale(axis, 2 * dot(copy, axis)))));
  });
  return copies.slice(1);
}
