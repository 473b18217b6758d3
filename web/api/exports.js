// What can be exported, and the files that each choice stands for.

/** @import {ExportKind} from "../constants.js" */
/** @import {SceneObject} from "./protocol.js" */
import { defaults, export_kinds, limits } from "../constants.js";
import { project_path } from "./http.js";

/** @type {ExportKind} Of the whole project, where the server's kinds are of one object. */
const ARCHIVE = {
  name: "archive",
  label: "Project archive",
  about: "The whole project with its layers and versions, as a backup or for another server.",
  formats: [{ extension: "burin", label: "Archive" }],
  has_tiles: false,
  needs_heights: false,
};

export const EXPORT_KINDS = [...export_kinds, ARCHIVE];

const ROUND_COUNTS = [1e4, 5e4, 1e5, 25e4, 5e5, 1e6, 2e6, 5e6, 1e7];

/** The densities that a displaced mesh is offered at. */
export const TRIANGLE_COUNTS = [
  ...new Set([...ROUND_COUNTS, defaults.exported_triangles, limits.exported_triangles]),
]
  .filter((count) => count <= limits.exported_triangles)
  .sort((a, b) => a - b);

/** @param {string} name */
export function export_kind(name) {
  return /** @type {ExportKind} */ (EXPORT_KINDS.find((kind) => kind.name === name));
}

/**
 * @typedef {object} ExportChoice
 * @property {string} kind
 * @property {string} format
 * @property {string} tiles "each", "joined" or a UDIM number
 * @property {number} triangles
 * @property {boolean} [fit] rescale the heights to the format's range
 */

/** @returns {ExportChoice} */
export function first_export_choice() {
  const [{ name, formats }] = export_kinds;
  const triangles = defaults.exported_triangles;
  return { kind: name, format: formats[0].extension, tiles: "each", triangles };
}

/**
 * @param {string} project
 * @param {SceneObject} object
 * @param {ExportChoice} choice of any kind but the archive
 * @returns {{path: string, name: string}[]}
 */
export function files_to_export(project, object, { kind, format, tiles, triangles, fit }) {
  const udims = export_kind(kind).has_tiles && tiles !== "joined" ? object.map?.udims : undefined;
  const endings = udims
    ? udims
        .filter((udim) => ["each", String(udim)].includes(tiles))
        .map((udim) => `${udim}.${format}`)
    : [format];
  const query = kind === "mesh" ? `?triangles=${triangles}` : fit ? "?fit=1" : "";
  return endings.map((ending) => ({
    path: project_path(project, "objects", object.name, `${kind}.${ending}`) + query,
    name: `${object.name}_${kind}${fit ? "_fit" : ""}.${ending}`,
  }));
}
