// Makes a fill of a material's files, or a decal of an image.

/** @import {Spot} from "../lib/decal_geometry.js" */
/** @import {Task} from "../ui/dialog.js" */
/** @import {ProjectContext} from "./project_context.js" */
import { project_path } from "../api/http.js";
import { counted } from "../lib/text.js";
import { submit_button } from "../ui/buttons.js";
import { Dialog } from "../ui/dialog.js";
import { kind_of } from "../ui/file_choice.js";
import { note } from "../ui/messages.js";
import { ImageRoles } from "./image_roles.js";
import { finish_import } from "./import.js";
import { PendingUpload } from "./pending_upload.js";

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
 * @param {PendingUpload} upload
 * @param {LayerTarget} target
 * @param {"fill" | "decal"} kind
 * @param {ImageRoles["body"]} [corrections]
 */
export async function import_fill(context, task, upload, target, kind, corrections) {
  const path = project_path(context.project_id(), "objects", target.object, "fills");
  const fill = kind === "decal" ? { projection: "decal", ...target.spot } : { axis: target.up };
  const project = await upload.post(task, path, { ...corrections, fill });
  target.added(kind);
  return project;
}

/**
 * Asks what the images are for if there are several, and otherwise stays open only for an error or
 * for warnings.
 * @param {ProjectContext} context
 * @param {File[]} files
 * @param {LayerTarget} target
 * @param {"fill" | "decal"} kind
 * @param {() => Promise<void>} [add_model] takes over if a ZIP turns out to hold a mesh
 */
export async function fill_import_dialog(context, files, target, kind, add_model) {
  const may_have_several = files.length > 1 || kind_of(files[0]) === "package";
  const dialog = new Dialog(`New ${kind}`, may_have_several ? "medium" : "narrow");
  const upload = new PendingUpload(files);
  let is_model = false;

  /**
   * @param {Task} task
   * @param {ImageRoles["body"]} [corrections]
   */
  async function add(task, corrections) {
    await task.catch_up(context.settled());
    const { warnings } = await import_fill(context, task, upload, target, kind, corrections);
    finish_import(dialog, warnings);
  }

  /** @param {ImageRoles} roles */
  function ask(roles) {
    dialog.set_body(roles.element);
    dialog.set_buttons(dialog.close_button(), submit_button("Add fill"));
    dialog.on_submit = () => dialog.run("Working…", (task) => add(task, roles.body));
  }

  dialog.set_body(note(files.length > 1 ? counted(files.length, "file") : files[0].name));
  dialog.set_buttons(dialog.close_button("Done"));
  dialog.open();
  await dialog.run("Working…", async (task) => {
    task.signal.addEventListener("abort", () => dialog.close());
    if (!may_have_several) return add(task);
    const { meshes, images } = await upload.inspect(task);
    is_model = add_model !== undefined && meshes.length > 0;
    if (is_model) return dialog.close();
    return images.length > 1 ? ask(new ImageRoles(images)) : add(task);
  });
  dialog.focus_last_button();
  await dialog.closed;
  await upload.discard();
  if (is_model) await add_model?.();
}
