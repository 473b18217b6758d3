// What the editor can do to its project over HTTP. Each action resolves once its dialog has closed.

/** @import {LayerTarget} from "./fill_import.js" */
/** @import {ProjectContext} from "./project_context.js" */
/** @import {RenderChoice} from "./render_form.js" */
import { first_export_choice } from "../api/exports.js";
import { project_path } from "../api/http.js";
import { submit_button } from "../ui/buttons.js";
import { Dialog } from "../ui/dialog.js";
import { IMAGE_TYPES, choose_files, is_one_image, stem_of } from "../ui/file_choice.js";
import { material_files } from "../ui/file_choice.js";
import { ExportDialog } from "./export.js";
import { fill_import_dialog } from "./fill_import.js";
import { image_use_dialog } from "./image_use.js";
import { finish_import, import_files } from "./import.js";
import { JobWatch } from "./job_watch.js";
import { MapsDialog } from "./maps.js";
import { rename_dialog, work_dialog } from "./prompts.js";
import { render_dialog } from "./render.js";
import { first_render_choice } from "./render_form.js";
import { replace_mesh_dialog } from "./replace_mesh.js";
import { ShareDialog } from "./share.js";
import { SourceForm } from "./source_form.js";
import { versions_dialog } from "./versions.js";

export class ProjectActions {
  #context;
  #export_choice = first_export_choice();
  /** @type {RenderChoice | undefined} */
  #render_choice;
  #job_watch;

  /** @param {ProjectContext} context */
  constructor(context) {
    this.#context = context;
    this.#job_watch = new JobWatch(context);
  }

  /** @param {string | null} [object_name] */
  export_dialog(object_name) {
    return new ExportDialog(this.#context, this.#object(object_name), this.#export_choice).open();
  }

  render_dialog() {
    this.#render_choice ??= first_render_choice(this.#context.scene().render.samples);
    return render_dialog(this.#context, this.#render_choice, this.#job_watch);
  }

  share_dialog() {
    return new ShareDialog({
      id: this.#context.project_id(),
      name: this.#context.scene().name,
    }).open();
  }

  versions_dialog() {
    return versions_dialog(this.#context);
  }

  /** @param {File[]} [files] to start with */
  add_object_dialog(files = []) {
    const dialog = new Dialog("Add an object", "medium");
    const form = new SourceForm(dialog, files);
    dialog.set_buttons(dialog.close_button(), submit_button("Add"));
    dialog.on_submit = async () => {
      const project = await form.submit(this.#path("objects"));
      if (project) finish_import(dialog, project.warnings);
    };
    return dialog.open();
  }

  /** @param {string | null} [object_name] */
  maps_dialog(object_name) {
    return new MapsDialog(this.#context, this.#object(object_name)).open();
  }

  /** @param {string} object_name */
  replace_mesh_dialog(object_name) {
    return replace_mesh_dialog(this.#context, this.#object(object_name));
  }

  async upload_environment() {
    await this.#choose_image("New environment", () => [this.#path("environment"), {}]);
  }

  /** Resolves to the new stamp's name, or to null if none was added. */
  async upload_stamp() {
    const file = await this.#choose_image("New stamp", (chosen) => [
      this.#path("stamps"),
      { name: stem_of(chosen) },
    ]);
    return file ? stem_of(file) : null;
  }

  /**
   * @param {number} layer
   * @param {string} kind one of `choices.fill_map_kinds`, or "mask" for a new image mask
   */
  async upload_layer_map(layer, kind) {
    const title = kind === "mask" ? "New mask" : "New map";
    await this.#choose_image(title, () => [this.#path("layers", String(layer), "maps"), { kind }]);
  }

  async rename_project() {
    await rename_dialog({ id: this.#context.project_id(), name: this.#context.scene().name });
  }

  /**
   * @param {Iterable<File>} dropped
   * @param {LayerTarget} target where they were dropped
   */
  async drop_files(dropped, target) {
    const files = [...dropped];
    if (files.length === 0) return;
    const material = material_files(files);
    const add_model = () => this.add_object_dialog(files);
    if (material.length === 0) await add_model();
    else if (is_one_image(material)) await image_use_dialog(this.#context, material, target);
    else await fill_import_dialog(this.#context, material, target, "fill", add_model);
  }

  /** @param {string | null} [name] without one, the first object that can be sculpted */
  #object(name) {
    const { objects } = this.#context.scene();
    return (
      objects.find((object) => object.name === name) ??
      objects.find((object) => object.sculptable) ??
      objects[0]
    );
  }

  /** @param {...string} parts */
  #path(...parts) {
    return project_path(this.#context.project_id(), ...parts);
  }

  /**
   * Resolves to the file, if one was chosen and imported.
   * @param {string} title
   * @param {(file: File) => [path: string, body: Record<string, unknown>]} request_for
   */
  async #choose_image(title, request_for) {
    const [file] = await choose_files({ accept: IMAGE_TYPES });
    if (!file) return undefined;
    return work_dialog(title, file.name, async (task, dialog) => {
      await task.catch_up(this.#context.settled());
      finish_import(dialog, (await import_files(task, [file], ...request_for(file))).warnings);
      return file;
    });
  }
}
