// What an object's lengths come to in millimetres, where it has a unit.

/** @import {SceneObject, Vector} from "../api/protocol.js" */
import { units } from "../constants.js";
import { axis_scales } from "./object_space.js";
import { subtract } from "./vector.js";

/** Scales that differ by less than this share count as equal. */
const SCALE_TOLERANCE = 1e-6;

/**
 * The millimetres in one unit of the scene. Null for an object without a unit.
 * @param {Pick<SceneObject, "unit">} object
 */
export function scene_millimeters({ unit }) {
  return units.find(({ name }) => name === unit)?.millimeters ?? null;
}

/**
 * The millimetres in one unit of the mesh, at the object's scale. Null without a unit, and for a
 * stretched object, whose lengths depend on their direction.
 * @param {Pick<SceneObject, "unit" | "transform">} object
 */
export function mesh_millimeters(object) {
  const millimeters = scene_millimeters(object);
  const scales = object.transform.scale.map(Math.abs);
  const largest = Math.max(...scales);
  const is_uniform = largest - Math.min(...scales) < SCALE_TOLERANCE * largest;
  return millimeters !== null && is_uniform ? millimeters * largest : null;
}

/**
 * The sides of the mesh's box along its own axes, in units of the scene.
 * @param {Pick<SceneObject, "box" | "transform" | "up">} object
 * @returns {Vector}
 */
export function scaled_size(object) {
  const scales = axis_scales(object);
  const size = subtract(object.box.max, object.box.min);
  const [x, y, z] = size.map((side, axis) => side * Math.abs(scales[axis]));
  return [x, y, z];
}

/**
 * One length, or several as in "30 × 30 × 18 mm".
 * @param {number[]} lengths
 * @param {string | null} unit that they are in
 * @param {number} [digits] significant ones
 */
export function format_lengths(lengths, unit, digits = 4) {
  const millimeters = scene_millimeters({ unit });
  const style = { maximumSignificantDigits: digits };
  const factor = millimeters ?? 1;
  const numbers = lengths.map((length) => (length * factor).toLocaleString("en", style));
  return `${numbers.join(" × ")} ${millimeters === null ? "units" : "mm"}`;
}

/**
 * For a list to choose from. An empty name is for no unit.
 * @returns {[name: string, label: string][]}
 */
export function unit_options() {
  /** @type {[string, string][]} */
  const known = units.map(({ name, symbol }) => [name, symbol]);
  return [["", "None"], ...known];
}
