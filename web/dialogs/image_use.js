// Asks what a dropped image is for, and imports it as that.

/** @import {LayerTarget} from "./fill_import.js" */
/** @import {ProjectContext} from "./project_context.js" */
import { project_path } from "../api/http.js";
import { counted } from "../lib/text.js";
import { submit_button } from "../ui/buttons.js";
import { Dialog } from "../ui/dialog.js";
import { make } from "../ui/dom.js";
import { radio_group } from "../ui/fields.js";
import { stem_of } from "../ui/file_choice.js";
import { note } from "../ui/messages.js";
import { import_fill } from "./fill_import.js";
import { finish_import, import_files } from "./import.js";
import { MAP_KINDS } from "./maps.js";
import { PendingUpload } from "./pending_upload.js";

/** The uses that UDIM tiles do not have. */
const SINGLE_USES = [
  { kind: "fill", name: "Fill", use: "A new layer that repeats it all over the object" },
  { kind: "decal", name: "Decal", use: "A new layer that shows it once, where you put it" },
  { kind: "stamps", name: "Stamp", use: "A shape or a tip for the brushes" },
  { kind: "environment", name: "Environment", use: "Lights the scene from all around" },
];

/**
 * @param {ProjectContext} context
 * @param {File[]} files one image, or its UDIM tiles
 * @param {LayerTarget} target
 */
export function image_use_dialog(context, files, target) {
  const object_name = target.object;
  const path = (/** @type {string[]} */ ...parts) => project_path(context.project_id(), ...parts);
  const dialog = new Dialog("What is this image for?");
  const uses = files.length > 1 ? MAP_KINDS : [...SINGLE_USES, ...MAP_KINDS];
  let kind = /\.hdr$/i.test(files[0].name) ? "environment" : uses[0].kind;
  const subject = files.length > 1 ? counted(files.length, "UDIM tile") : files[0].name;
  dialog.set_body(
    make(
      "div",
      {},
      make("b", {}, subject),
      note(`A layer or a map goes on the object “${object_name}”.`),
    ),
    radio_group(
      "Use as",
      "choice-list",
      uses.map(({ kind, name, use }) => [kind, name, make("small", {}, use)]),
      kind,
      (chosen) => (kind = chosen),
    ),
  );
  dialog.set_buttons(dialog.close_button(), submit_button("Use image"));
  dialog.on_submit = async () => {
    const project = await dialog.run("Working…", async (task) => {
      await task.catch_up(context.settled());
      if (kind === "fill" || kind === "decal")
        return import_fill(context, task, new PendingUpload(files), target, kind);
      if (kind === "stamps")
        return import_files(task, files, path(kind), { name: stem_of(files[0]) });
      if (kind === "environment") return import_files(task, files, path(kind));
      return import_files(task, files, path("objects", object_name, "maps"), { kind });
    });
    if (project) finish_import(dialog, project.warnings);
  };
  return dialog.open();
}
