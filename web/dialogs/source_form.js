// The form that says what a new project or object is made from.

/** @import {Project} from "../api/http.js" */
/** @import {Dialog, Task} from "../ui/dialog.js" */
import { request } from "../api/http.js";
import { has_choices } from "../api/mesh_inspection.js";
import { total_bytes } from "../api/upload.js";
import { choices, defaults } from "../constants.js";
import { counted, format_bytes, label_of } from "../lib/text.js";
import { button, icon_button } from "../ui/buttons.js";
import { fill, make } from "../ui/dom.js";
import { labelled, radio_group } from "../ui/fields.js";
import { choose_files, kind_of, sorted_by_kind, stem_of } from "../ui/file_choice.js";
import { icon } from "../ui/icon.js";
import { note } from "../ui/messages.js";
import { ImageRoles } from "./image_roles.js";
import { MeshForm } from "./mesh_form.js";
import { PendingUpload } from "./pending_upload.js";
import { name_input } from "./prompts.js";
import { resolution_select } from "./resolution_select.js";

/** @type {Record<string, string | undefined>} */
const PRIMITIVE_ICONS = { sphere: "sphere", cylinder: "cylinder", torus: "torus", plane: "plane" };

/** The shapes that a project or an object can start from. */
export const PRIMITIVES = choices.primitives.map((name) => ({
  name,
  label: label_of(name),
  icon: PRIMITIVE_ICONS[name] ?? "cube",
}));

const KIND_NAMES = {
  archive: "Archive",
  scene: "JSON",
  mesh: "Mesh",
  image: "Image",
  package: "ZIP",
};

const ADVICE = {
  primitive: "The resolution sets the finest detail. You can change it later.",
  mesh:
    "Each image’s use is guessed from its name, and you can correct it next. " +
    "A height map keeps its own resolution.",
  scene: "A scene file needs every mesh and image that it names, and sets its own resolution.",
  archive: "An archive keeps its own name, unless you enter another.",
};

export class SourceForm {
  #dialog;
  /** A primitive, or "files". */
  #source;
  /** @type {File[]} */
  #files = [];
  #tiles;
  #file_box = make("div", { class: "file-box" });
  #name = name_input({});
  #resolution = resolution_select(defaults.resolution);
  #resolution_field = labelled("Map resolution", this.#resolution);
  #advice = note();
  #first_step;
  #upload = new PendingUpload([]);
  /** @type {(MeshForm | ImageRoles)[]} Empty until the files leave something to choose. */
  #second_step = [];

  /**
   * Fills the dialog's body.
   * @param {Dialog} dialog
   * @param {File[] | string} start files, or a primitive
   */
  constructor(dialog, start) {
    this.#dialog = dialog;
    this.#source = typeof start === "string" ? start : "files";
    this.#tiles = radio_group(
      "Start from",
      "choice-tiles",
      [
        ["files", icon("upload"), "Files"],
        ...PRIMITIVES.map(
          (shape) =>
            /** @type {[string, Node, string]} */ ([shape.name, icon(shape.icon), shape.label]),
        ),
      ],
      this.#source,
      (source) => {
        this.#source = source;
        this.#update();
      },
    );
    const fields = [labelled("Name", this.#name), this.#resolution_field];
    const row = make("div", { class: "field-row" }, ...fields);
    this.#first_step = [this.#tiles, this.#file_box, row, this.#advice];
    dialog.set_body(...this.#first_step);
    dialog.closed.then(() => this.#upload.discard());
    dialog.on_drop = (files) => this.#add(files);
    this.#name.autofocus = true;
    this.#add(typeof start === "string" ? [] : start);
  }

  /**
   * Posts the source. Resolves to the project, unless that fails or is cancelled, or the form
   * first asks how to import a mesh or its images.
   * @param {string} path
   * @returns {Promise<Project | undefined>}
   */
  async submit(path) {
    const name = this.#name.value.trim() || undefined;
    const body = { name, resolution: Number(this.#resolution.value) };
    const had_asked = this.#second_step.length > 0;
    const project = await this.#dialog.run("Creating…", (task) => {
      if (this.#source !== "files")
        return request("POST", path, { ...body, primitive: this.#source });
      if (this.#files.length === 0) throw new Error("choose some files first, or a shape");
      return this.#import(task, path, body);
    });
    if (this.#second_step.length > 0 && !had_asked) this.#dialog.focus_last_button();
    return project;
  }

  /**
   * @param {Task} task
   * @param {string} path
   * @param {{name?: string, resolution: number}} body
   */
  async #import(task, path, body) {
    if (this.#second_step.length > 0) {
      const chosen = this.#second_step.map((form) => form.body);
      return this.#upload.post(task, path, Object.assign({}, body, ...chosen));
    }
    this.#upload = new PendingUpload(this.#files);
    const kinds = this.#files.map(kind_of);
    if (!kinds.includes("mesh") && !kinds.includes("package"))
      return this.#upload.post(task, path, body);

    const { meshes, images } = await this.#upload.inspect(task);
    const change_files = () => this.#add([]);
    const asks_about_mesh = has_choices(meshes);
    if (asks_about_mesh) {
      const { resolution } = body;
      this.#second_step.push(
        new MeshForm(meshes, { preset: ({ suggested }) => suggested, resolution, change_files }),
      );
    }
    if (meshes.length > 0 && images.length > 0)
      this.#second_step.push(new ImageRoles(images, asks_about_mesh ? undefined : change_files));
    if (this.#second_step.length === 0) return this.#upload.post(task, path, body);
    this.#dialog.set_body(...this.#second_step.map((form) => form.element));
    return undefined;
  }

  #return_to_first_step() {
    this.#second_step = [];
    this.#upload.discard();
    this.#dialog.set_body(...this.#first_step);
    this.#name.focus();
  }

  /** @param {File[]} files replace earlier ones of the same names, which they may have mended */
  #add(files) {
    if (this.#second_step.length > 0) this.#return_to_first_step();
    if (files.length > 0) {
      const names = new Set(files.map(({ name }) => name));
      const kept = this.#files.filter(({ name }) => !names.has(name));
      this.#files = sorted_by_kind([...kept, ...files]);
      this.#source = "files";
      for (const input of this.#tiles.querySelectorAll("input"))
        input.checked = input.value === "files";
    }
    this.#update();
  }

  #update() {
    const has_files = this.#source === "files";
    const lead = has_files ? this.#files[0] : undefined;
    const kind = lead && kind_of(lead);
    const had_focus = this.#file_box.contains(document.activeElement);
    this.#dialog.set_outcome();
    this.#file_box.hidden = !has_files;
    fill(this.#file_box, ...(this.#files.length > 0 ? this.#file_list() : this.#drop_prompt()));
    if (had_focus) this.#file_box.querySelector("button")?.focus();

    this.#name.placeholder = has_files ? "" : this.#source;
    if (lead && kind === "mesh") this.#name.placeholder = stem_of(lead);
    // It stays for JSON, which may be a library's metadata beside a mesh.
    this.#resolution_field.hidden = kind === "archive";
    this.#advice.textContent = has_files
      ? ADVICE[kind === "archive" || kind === "scene" ? kind : "mesh"]
      : ADVICE.primitive;
  }

  #choosers() {
    return make(
      "div",
      { class: "button-row" },
      button("Choose files…", async () => this.#add(await choose_files({ multiple: true }))),
      button("Choose a folder…", async () => this.#add(await choose_files({ folder: true }))),
    );
  }

  #drop_prompt() {
    return [
      make(
        "div",
        { class: "drop-prompt" },
        make("b", {}, "Drop files or a folder here"),
        note("A mesh or a scene file with its maps, a ZIP of them, or a .burin archive"),
        this.#choosers(),
      ),
    ];
  }

  #file_list() {
    const rows = this.#files.map((file) => {
      const kind = kind_of(file);
      return make(
        "li",
        {},
        icon(kind === "mesh" ? "cube" : kind === "image" ? "image" : "file"),
        make("span", { class: "one-line", title: file.name }, file.name),
        make("small", {}, kind && `${KIND_NAMES[kind]} · `, format_bytes(file.size)),
        icon_button("close", `Leave out ${file.name}`, () => {
          this.#files = this.#files.filter((other) => other !== file);
          this.#update();
        }),
      );
    });
    const sum = `${counted(rows.length, "file")}, ${format_bytes(total_bytes(this.#files))}`;
    return [
      make("ul", { "aria-label": "Files" }, ...rows),
      make("div", { class: "file-sum" }, make("small", {}, sum), this.#choosers()),
    ];
  }
}
