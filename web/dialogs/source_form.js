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
    "Maps are told apart by “height”, “color”, “rough” or “metal” in their names. " +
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
  /** @type {MeshForm | null} The second step, for a mesh that leaves something to choose. */
  #mesh_form = null;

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
   * first asks how to import a mesh.
   * @param {string} path
   * @returns {Promise<Project | undefined>}
   */
  async submit(path) {
    const name = this.#name.value.trim() || undefined;
    const body = { name, resolution: Number(this.#resolution.value) };
    const had_asked = this.#mesh_form !== null;
    const project = await this.#dialog.run("Creating…", (task) => {
      if (this.#source !== "files")
        return request("POST", path, { ...body, primitive: this.#source });
      if (this.#files.length === 0) throw new Error("choose some files first, or a shape");
      return this.#import(task, path, body);
    });
    if (this.#mesh_form && !had_asked) this.#dialog.focus_last_button();
    return project;
  }

  /**
   * @param {Task} task
   * @param {string} path
   * @param {{name?: string, resolution: number}} body
   */
  async #import(task, path, body) {
    if (this.#mesh_form) return this.#upload.post(task, path, { ...body, ...this.#mesh_form.body });
    this.#upload = new PendingUpload(this.#files);
    const has_mesh = this.#files.some((file) => kind_of(file) === "mesh");
    const meshes = has_mesh ? await this.#upload.inspect(task) : [];
    if (!has_choices(meshes)) return this.#upload.post(task, path, body);
    this.#mesh_form = new MeshForm(meshes, {
      preset: ({ suggested }) => suggested,
      resolution: body.resolution,
      change_files: () => this.#add([]),
    });
    this.#dialog.set_body(this.#mesh_form.element);
    return undefined;
  }

  #return_to_first_step() {
    this.#mesh_form = null;
    this.#upload.discard();
    this.#dialog.set_body(...this.#first_step);
    this.#name.focus();
  }

  /** @param {File[]} files replace earlier ones of the same names, which they may have mended */
  #add(files) {
    if (this.#mesh_form) this.#return_to_first_step();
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
        note("A mesh with its maps, a scene file with its files, or a .burin archive"),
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
