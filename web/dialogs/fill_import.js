// Makes a fill of a material's files, or a decal of an image.

/** @import {Spot} from "../lib/decal_geometry.js" */
/** @import {Task} from "../ui/dialog.js" */
/** @import {ProjectContext} from "./project_context.js" */
import { project_path } from "../api/http.js";
import { counted } from "../lib/text.js";
import { finish_import, import_files } from "./import.js";
import { work_dialog } from "./prompts.js";

/**
 * Where a new layer goes.
 * @typedef {object} LayerTarget
 * @property {string} object its name
 * @property {string} up the object's up axis, which a fill starts with as its own
 * @property {Spot & {rotation: number}} spot for a decal, upright
 * @property {(kind: "fill" | "decal") => void} added
 */

/**
 * @param {ProjectContext} context
 * @param {Task} task
 * @param {File[]} files
 * @param {LayerTarget} target
 * @param {"fill" | "decal"} kind
 */
export async function import_fill(context, task, files, { object, up, spot, added }, kind) {
  const path = project_path(context.project_id(), "objects", object, "fills");
  const fill = kind === "decal" ? { projection: "decal", ...spot } : { axis: up };
  const project = await import_files(task, files, path, { fill });
  added(kind);
  return project;
}

/**
 * Stays open only for an error or for warnings.
 * @param {ProjectContext} context
 * @param {File[]} files
 * @param {LayerTarget} target
 * @param {"fill" | "decal"} kind
 */
export function fill_import_dialog(context, files, target, kind) {
  const subject = files.length > 1 ? counted(files.length, "file") : files[0].name;
  return work_dialog(`New ${kind}`, subject, async (task, dialog) => {
    await task.catch_up(context.settled());
    finish_import(dialog, (await import_fill(context, task, files, target, kind)).warnings);
  });
}
