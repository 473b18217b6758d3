// Lets the artist choose what to export, and offers a way out where a format would clip heights.

/** @import {ExportChoice} from "../api/exports.js" */
/** @import {SceneObject} from "../api/protocol.js" */
/** @import {ExportKind} from "../constants.js" */
/** @import {Task} from "../ui/dialog.js" */
/** @import {FetchedFile} from "./export_file.js" */
/** @import {ProjectContext} from "./project_context.js" */
import { EXPORT_KINDS, export_kind, files_to_export } from "../api/exports.js";
import { counted } from "../lib/text.js";
import { button, submit_button } from "../ui/buttons.js";
import { Dialog } from "../ui/dialog.js";
import { fill, make } from "../ui/dom.js";
import { captioned, labelled, radio_group, readonly_input, select } from "../ui/fields.js";
import { callout, note } from "../ui/messages.js";
import { blender_offer } from "./blender_offer.js";
import { detail_fields, mesh_summary, mesh_warning } from "./export_detail.js";
import { fetch_archive, fetch_file, missing_versions_warning, save_files } from "./export_file.js";
import { describe_map } from "./maps.js";

/**
 * @param {string} label
 * @param {string | null} value
 */
function value_to_copy(label, value) {
  return labelled(label, readonly_input(value ?? "unknown"));
}

export class ExportDialog {
  #context;
  #object;
  #choice;
  #dialog = new Dialog("Export", "wide");
  #download = submit_button("Download");
  #options = make("div", { class: "export-options" });
  #result = make("div", { class: "export-result" });

  /**
   * @param {ProjectContext} context
   * @param {SceneObject} object
   * @param {ExportChoice} choice is changed in place, so that the next dialog starts from it
   */
  constructor(context, object, choice) {
    this.#context = context;
    this.#object = object;
    this.#choice = choice;
    const has_cage = context.scene().objects.some(({ cage }) => cage);
    const offered = EXPORT_KINDS.filter(({ needs_cage }) => has_cage || !needs_cage);
    if (!offered.includes(export_kind(choice.kind))) choice.kind = offered[0].name;
    const kinds = radio_group(
      "What to export",
      "choice-list",
      offered.map(({ name, label }) => [name, label]),
      choice.kind,
      (kind) => {
        choice.kind = kind;
        this.#show_options();
      },
    );
    const side = make("div", { class: "export-side" }, this.#options, this.#result, blender_offer());
    this.#options.addEventListener("change", () => fill(this.#result));
    this.#dialog.set_body(make("div", { class: "export-columns" }, kinds, side));
    this.#dialog.set_buttons(this.#dialog.close_button("Done"), this.#download);
    this.#dialog.on_submit = () => this.#export(choice);
    this.#download.autofocus = true;
    this.#show_options();
  }

  open() {
    return this.#dialog.open();
  }

  #show_options() {
    const choice = this.#choice;
    const { label, about, formats, has_tiles, needs_heights, needs_cage } = export_kind(choice.kind);
    const { map, cage } = this.#object;
    if (!formats.some(({ extension }) => extension === choice.format))
      choice.format = formats[0].extension;
    const lack = needs_heights && !map ? "height map" : needs_cage && !cage && "subdivision cage";
    this.#download.disabled = Boolean(lack);
    this.#dialog.set_outcome();
    fill(this.#result);
    fill(
      this.#options,
      make("div", {}, make("h3", {}, label), note(about)),
      choice.kind !== "archive" && this.#object_field(),
      formats.length > 1 && this.#format_field(formats),
      has_tiles && map?.udims && this.#tiles_field(map.udims),
      ...(choice.kind === "mesh" && map ? detail_fields(this.#object, choice) : []),
      lack && callout("warning", `This object has no ${lack}.`),
    );
  }

  #object_field() {
    const { objects } = this.#context.scene();
    const has_size = export_kind(this.#choice.kind).needs_heights;
    const text = (/** @type {SceneObject} */ object) =>
      has_size ? `${object.name} · ${describe_map(object)}` : object.name;
    const list = select(
      objects.map((object) => [object.name, text(object)]),
      this.#object.name,
    );
    list.addEventListener("change", () => {
      this.#object = objects[list.selectedIndex];
      this.#show_options();
      this.#options.querySelector("select")?.focus();
    });
    return labelled("Object", list);
  }

  /** @param {ExportKind["formats"]} formats */
  #format_field(formats) {
    const row = radio_group(
      "Format",
      "choice-row",
      formats.map(({ extension, label }) => [extension, label]),
      this.#choice.format,
      (format) => (this.#choice.format = format),
    );
    return captioned("Format", row);
  }

  /** @param {number[]} udims */
  #tiles_field(udims) {
    const list = select(
      [
        ["each", "All, a file each"],
        ["joined", "All, side by side in one file"],
        ...udims.map((udim) => /** @type {[number, string]} */ ([udim, `Only ${udim}`])),
      ],
      this.#choice.tiles,
    );
    // The tile that was chosen last may be another object's.
    this.#choice.tiles = list.value;
    list.addEventListener("change", () => (this.#choice.tiles = list.value));
    return labelled("UDIM tiles", list);
  }

  /** @param {ExportChoice} choice */
  async #export(choice) {
    fill(this.#result);
    const files = await this.#dialog.run("Preparing…", (task) => this.#fetch(task, choice));
    if (!files) return;
    const clipped_texels = files.reduce(
      (sum, { headers }) => sum + Number(headers.get("Burin-Clipped-Texels")),
      0,
    );
    if (clipped_texels > 0 && !choice.fit) return this.#offer_alternatives(choice, clipped_texels);
    this.#report(files, choice);
    this.#download.focus();
    this.#result.scrollIntoView({ block: "nearest" });
    await save_files(files);
  }

  /**
   * @param {Task} task
   * @param {ExportChoice} choice
   */
  async #fetch(task, choice) {
    await task.catch_up(this.#context.settled());
    const id = this.#context.project_id();
    if (choice.kind === "archive")
      return [await fetch_archive(task, { id, name: this.#context.scene().name })];
    const files = [];
    for (const { path, name } of files_to_export(id, this.#object, choice))
      files.push(await fetch_file(task, path, name));
    return files;
  }

  /**
   * @param {FetchedFile[]} files
   * @param {ExportChoice} choice
   */
  #report(files, { kind, fit }) {
    const [{ name, headers }] = files;
    const others = files.length > 1 ? ` and ${counted(files.length - 1, "more tile")}` : "";
    const advice = fit
      ? "Rescaled to fit. Enter these new values where you use the map:"
      : "Enter these values where you use the map:";
    const values = make(
      "div",
      { class: "field-row" },
      value_to_copy("Scale", headers.get("Burin-Scale")),
      value_to_copy("Midlevel", headers.get("Burin-Midlevel")),
    );
    const details =
      kind === "displacement" ? [note(advice), values] : [mesh_summary(this.#object, files[0])];
    fill(
      this.#result,
      callout("done", make("b", {}, `Downloaded ${name}${others}`), ...details),
      mesh_warning(files[0]),
      missing_versions_warning(files[0]),
    );
  }

  /**
   * @param {ExportChoice} choice
   * @param {number} texels
   */
  #offer_alternatives(choice, texels) {
    const fit = button("Rescale to fit", () => this.#export({ ...choice, fit: true }), {
      kind: "primary",
    });
    const exr = button("Download EXR", () => this.#export({ ...choice, format: "exr" }));
    fill(
      this.#result,
      callout(
        "warning",
        make("b", {}, `${counted(texels, "pixel")} of the map would be clipped flat`),
        note("Some heights lie outside this format’s range. Either of these keeps them all."),
        make("div", { class: "button-row" }, fit, exr),
      ),
    );
    fit.focus();
  }
}
