// An object's own axes, and points that move with it.

/** @import {Brush, SceneObject, Vector} from "../api/protocol.js" */
import { add, cross, dot, normalize, scale, subtract } from "./vector.js";

/** @typedef {Pick<SceneObject, "transform" | "up">} Placed */

/**
 * Where the mesh's X, Y and Z point in the world. It is stood upright, and then turns about X, then
 * Y, then Z.
 * @param {Placed} object
 * @returns {Vector[]}
 */
export function object_axes({ transform: { rotate }, up }) {
  const [sx, sy, sz] = rotate.map((degrees) => Math.sin((degrees * Math.PI) / 180));
  const [cx, cy, cz] = rotate.map((degrees) => Math.cos((degrees * Math.PI) / 180));
  /** @type {Vector[]} */
  const [x, y, z] = [
    [cy * cz, cy * sz, -sy],
    [sx * sy * cz - cx * sz, sx * sy * sz + cx * cz, sx * cy],
    [cx * sy * cz + sx * sz, cx * sy * sz - sx * cz, cx * cy],
  ];
  return up === "z" ? [x, scale(z, -1), y] : [x, y, z];
}

/**
 * The transform's scale along the mesh's X, Y and Z.
 * @param {Placed} object
 * @returns {Vector}
 */
export function axis_scales({ transform, up }) {
  const [x, y, z] = transform.scale;
  return up === "z" ? [x, z, y] : [x, y, z];
}

/**
 * The mesh's own upward direction.
 * @param {string} up one of `choices.up_axes`
 * @returns {Vector}
 */
export function up_vector(up) {
  return up === "z" ? [0, 0, 1] : [0, 1, 0];
}

/** @type {(object: Placed, point: Vector) => Vector} */
export function to_object(object, point) {
  const offset = subtract(point, object.transform.translate);
  const scales = axis_scales(object);
  const [x, y, z] = object_axes(object).map((axis, i) => dot(offset, axis) / scales[i]);
  return [x, y, z];
}

/** @type {(object: Placed, point: Vector) => Vector} */
export function to_world(object, point) {
  const scales = axis_scales(object);
  return object_axes(object).reduce(
    (sum, axis, i) => add(sum, scale(axis, point[i] * scales[i])),
    object.transform.translate,
  );
}

/**
 * A world normal in the mesh's space. Normals scale inversely to points.
 * @type {(object: Placed, normal: Vector) => Vector}
 */
export function normal_to_object(object, normal) {
  const scales = axis_scales(object);
  const [x, y, z] = object_axes(object).map((axis, i) => dot(normal, axis) * scales[i]);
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
 * @param {Placed} object
 * @param {Pick<Brush, "symmetry" | "radial" | "radial_axis">} brush
 * @param {Vector} direction
 */
export function symmetric_copies(object, { symmetry, radial, radial_axis }, direction) {
  const axes = object_axes(object);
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
