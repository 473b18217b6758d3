// What can be exported, and the files that each choice stands for.

/** @import {ExportKind} from "../constants.js" */
/** @import {SceneObject} from "./protocol.js" */
import { defaults, export_kinds, limits } from "../constants.js";
import { scaled_size, scene_millimeters } from "../lib/units.js";
import { project_path } from "./http.js";

/** @type {ExportKind} Of the whole project, where the server's kinds are of one object. */
const ARCHIVE = {
  name: "archive",
  label: "Project archive",
  about: "The whole project with its layers and versions, as a backup or for another server.",
  formats: [{ extension: "burin", label: "Archive" }],
  has_tiles: false,
  needs_heights: false,
  needs_cage: false,
};

export const EXPORT_KINDS = [...export_kinds, ARCHIVE];

const ROUND_COUNTS = [1e4, 5e4, 1e5, 25e4, 5e5, 1e6, 2e6, 5e6, 1e7];

/** A first tolerance, as a share of the object's longest side. */
const TOLERANCE_SHARE = 1 / 1500;

/** The budgets that a displaced mesh is offered at. */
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
 * @property {string} limit "triangles" or "tolerance": which of them sets a displaced mesh's detail
 * @property {number} triangles
 * @property {Map<string, number>} tolerances in the scene's units, by the names of their objects
 * @property {boolean} [fit] rescale the heights to the format's range
 */

/** @returns {ExportChoice} */
export function first_export_choice() {
  const [{ name, formats }] = export_kinds;
  return {
    kind: name,
    format: formats[0].extension,
    tiles: "each",
    limit: "triangles",
    triangles: defaults.exported_triangles,
    tolerances: new Map(),
  };
}

/**
 * In the scene's units. Until the artist enters one, it is a round number that suits the object.
 * @param {SceneObject} object
 * @param {ExportChoice} choice
 */
export function tolerance_for(object, { tolerances }) {
  const factor = scene_millimeters(object) ?? 1;
  const shown = TOLERANCE_SHARE * Math.max(...scaled_size(object)) * factor;
  return tolerances.get(object.name) ?? Number(shown.toPrecision(1)) / factor;
}

/**
 * @param {SceneObject} object
 * @param {ExportChoice} choice
 */
function query_for(object, choice) {
  if (choice.kind !== "mesh") return choice.fit ? "?fit=1" : "";
  if (choice.limit === "triangles" || !object.map) return `?triangles=${choice.triangles}`;
  return `?tolerance=${encodeURIComponent(tolerance_for(object, choice))}`;
}

/**
 * @param {string} project
 * @param {SceneObject} object
 * @param {ExportChoice} choice of any kind but the archive
 * @returns {{path: string, name: string}[]}
 */
export function files_to_export(project, object, choice) {
  const { kind, format, tiles, fit } = choice;
  const udims = export_kind(kind).has_tiles && tiles !== "joined" ? object.map?.udims : undefined;
  const endings = udims
    ? udims
        .filter((udim) => ["each", String(udim)].includes(tiles))
        .map((udim) => `${udim}.${format}`)
    : [format];
  const query = query_for(object, choice);
  return endings.map((ending) => ({
    path: project_path(project, "objects", object.name, `${kind}.${ending}`) + query,
    name: `${object.name}_${kind}${fit ? "_fit" : ""}.${ending}`,
  }));
}
