// What this browser keeps of how it last showed a project. What comes out of storage may be from
// another version of the page, so each part is checked, and dropped if it is not sound.

/** @import {Camera, SceneCamera, Shading, Vector} from "../api/protocol.js" */
/** @import {PlacedCenter} from "../editor/brush/mirror_center.js" */
import { choices, limits } from "../constants.js";
import { complete_camera, distance } from "./camera.js";
import { forget, recall, remember } from "./preferences.js";
import { length } from "./vector.js";

/**
 * @typedef {object} ProjectMemory
 * @property {Camera} camera
 * @property {SceneCamera} opening_camera the project's own, when `camera` was kept
 * @property {Shading} shading
 * @property {string[]} symmetry
 * @property {number} radial
 * @property {string} radial_axis
 * @property {PlacedCenter[]} centers
 * @property {string[]} dismissed the warnings that the artist has read
 */

/** @type {(value: any, low: number, high: number) => boolean} */
const is_within = (value, low, high) => typeof value === "number" && value >= low && value <= high;
/** @type {(value: any, is_item: (item: any) => boolean) => boolean} */
const is_list = (value, is_item) => Array.isArray(value) && value.every(is_item);
/** @type {(value: any) => value is Vector} */
const is_vector = (value) =>
  is_list(value, (part) => is_within(part, -limits.coordinate, limits.coordinate)) &&
  value.length === 3;
/** @type {(value: any) => boolean} */
const is_axis = (value) => choices.axes.includes(value);

/** @param {any} camera */
function is_camera(camera) {
  const { position, target, up, fov, projection, height, aperture, focus } = camera ?? {};
  return (
    [position, target, up].every(is_vector) &&
    distance(camera) > 0 &&
    length(up) > 0 &&
    is_within(fov, limits.min_fov_degrees, limits.max_fov_degrees) &&
    choices.projections.includes(projection) &&
    [height, aperture, focus].every((size) => is_within(size, 0, limits.coordinate))
  );
}

/** @type {Record<string, (value: any) => boolean>} */
const CHECKS = {
  camera: is_camera,
  shading: (value) => choices.shadings.includes(value),
  symmetry: (value) => is_list(value, is_axis),
  radial: (value) => Number.isInteger(value) && is_within(value, 1, limits.radial_copies),
  radial_axis: is_axis,
  centers: (value) => is_list(value, (center) => is_vector(center?.point)),
  dismissed: (value) => is_list(value, (line) => typeof line === "string"),
};

/**
 * @param {any} stored
 * @param {SceneCamera} opening_camera the project's own. A new one is shown in place of the kept
 *   camera, since someone chose it, or the id now belongs to another project
 * @returns {Partial<ProjectMemory>}
 */
export function sound_memory(stored, opening_camera) {
  const [then, now] = [stored?.opening_camera ?? {}, opening_camera].map((camera) =>
    JSON.stringify(complete_camera(camera)),
  );
  const keys = Object.keys(CHECKS).filter(
    (key) => CHECKS[key](stored?.[key]) && (key !== "camera" || then === now),
  );
  return Object.fromEntries(keys.map((key) => [key, stored[key]]));
}

/**
 * @param {string} id
 * @param {SceneCamera} opening_camera
 */
export function recall_project(id, opening_camera) {
  return sound_memory(recall(`project.${id}`), opening_camera);
}

/**
 * @param {string} id
 * @param {ProjectMemory} memory
 */
export function remember_project(id, memory) {
  remember(`project.${id}`, memory);
}

/**
 * For a new project, which may have been given the id of a deleted one.
 * @param {string} id
 */
export function forget_project(id) {
  forget(`project.${id}`);
}
