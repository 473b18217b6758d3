// What can be exported, and the files that each choice stands for.

/** @import {SceneObject} from "./protocol.js" */
import { project_path } from "./http.js";

/**
 * @typedef {object} ExportKind
 * @property {string} name
 * @property {string} about
 * @property {string[]} formats
 * @property {boolean} [has_tiles]
 * @property {boolean} [needs_heights]
 */

const MESH_FORMATS = ["obj", "glb", "ply", "stl"];

/** @type {Record<string, ExportKind>} By the stem of the server's file. */
export const EXPORT_KINDS = {
  displacement: {
    name: "Height map",
    about: "All visible layers in one map. PNG and TIFF are 16-bit; EXR is float and never clips.",
    formats: ["png", "tif", "exr"],
    has_tiles: true,
    needs_heights: true,
  },
  color: {
    name: "Colour map",
    about: "The material’s colour with your paint, as an sRGB PNG. Holes are transparent.",
    formats: ["png"],
    has_tiles: true,
  },
  normal: {
    name: "Normal map",
    about:
      "The sculpted detail for the base mesh, as a 16-bit PNG: tangent space, green up (OpenGL).",
    formats: ["png"],
    has_tiles: true,
    needs_heights: true,
  },
  mesh: {
    name: "Displaced mesh",
    about: "The sculpted surface as triangles, placed as in the scene, to render or print.",
    formats: MESH_FORMATS,
  },
  base: {
    name: "Base mesh",
    about: "The mesh without sculpting, with the UVs and normals that the maps belong to.",
    formats: MESH_FORMATS,
  },
  archive: {
    name: "Project archive",
    about: "The whole project with its layers and versions, as a backup or for another server.",
    formats: ["burin"],
  },
};

/** @type {Record<string, string>} */
export const FORMAT_NAMES = { tif: "TIFF" };

export const TRIANGLE_COUNTS = [1e4, 5e4, 1e5, 25e4, 5e5, 1e6, 2e6, 5e6, 1e7, 2e7];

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
  return { kind: "displacement", format: "png", tiles: "each", triangles: 1e6 };
}

/**
 * @param {string} project
 * @param {SceneObject} object
 * @param {ExportChoice} choice of any kind but the archive
 * @returns {{path: string, name: string}[]}
 */
export function files_to_export(project, object, { kind, format, tiles, triangles, fit }) {
  const udims = EXPORT_KINDS[kind].has_tiles && tiles !== "joined" ? object.map?.udims : undefined;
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
