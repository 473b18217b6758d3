// Gives an object another mesh, under the layers that it has.

/** @import {InspectedMesh, MeshSettings} from "../api/mesh_inspection.js" */
/** @import {SceneObject} from "../api/protocol.js" */
/** @import {ProjectContext} from "./project_context.js" */
import { project_path } from "../api/http.js";
import { is_printable } from "../api/mesh_inspection.js";
import { button, submit_button } from "../ui/buttons.js";
import { Dialog } from "../ui/dialog.js";
import { choose_files } from "../ui/file_choice.js";
import { note } from "../ui/messages.js";
import { finish_import } from "./import.js";
import { MeshForm } from "./mesh_form.js";
import { PendingUpload } from "./pending_upload.js";

const ADVICE =
  "The layers are carried over: by UV where the UVs match, and otherwise from the nearest point. " +
  "You can undo this.";

/**
 * A new mesh is mostly a revision of the old one, so the object's settings stay. The exception is a
 * CAD part that takes the place of something without a size.
 * @param {SceneObject} object
 * @param {InspectedMesh} mesh
 * @returns {MeshSettings}
 */
function preset_for(object, mesh) {
  return is_printable(mesh) && object.unit === null ? mesh.suggested : object;
}

/**
 * @param {ProjectContext} context
 * @param {SceneObject} object
 */
export async function replace_mesh_dialog(context, object) {
  // A mesh may need other files, such as a glTF's buffers, so the chooser shows all kinds.
  const first_files = await choose_files({ multiple: true });
  if (first_files.length === 0) return;
  const dialog = new Dialog(`Replace the mesh of ${object.name}`, "medium");
  const path = project_path(context.project_id(), "objects", object.name, "mesh");
  const change_files = async () => inspect(await choose_files({ multiple: true }));
  let upload = new PendingUpload([]);

  /** @param {File[]} files */
  async function inspect(files) {
    if (files.length === 0) return;
    upload.discard();
    upload = new PendingUpload(files);
    dialog.set_body(note(ADVICE));
    dialog.set_buttons(dialog.close_button(), button("Change files…", change_files));
    await dialog.run("Uploading…", async (task) => {
      const { meshes } = await upload.inspect(task);
      if (meshes.length === 0) throw new Error("there is no mesh among these files");
      offer(new MeshForm(meshes, { preset: (mesh) => preset_for(object, mesh), change_files }));
    });
    dialog.focus_last_button();
  }

  /** @param {MeshForm} form */
  function offer(form) {
    dialog.set_body(form.element, note(ADVICE));
    dialog.set_buttons(dialog.close_button(), submit_button("Replace"));
    dialog.on_submit = async () => {
      const project = await dialog.run("Replacing…", async (task) => {
        await task.catch_up(context.settled());
        return upload.post(task, path, form.body);
      });
      if (project) finish_import(dialog, project.warnings);
    };
  }

  dialog.on_drop = inspect;
  dialog.open();
  await inspect(first_files);
  await dialog.closed;
  await upload.discard();
}
