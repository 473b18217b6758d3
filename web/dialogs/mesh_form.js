// The form that says how an uploaded mesh is read: its up axis, unit, edges and smoothing.

/** @import {InspectedMesh, MeshSettings} from "../api/mesh_inspection.js" */
import { choices, defaults, limits } from "../constants.js";
import { counted, with_labels } from "../lib/text.js";
import { format_lengths, unit_options } from "../lib/units.js";
import { button } from "../ui/buttons.js";
import { fill, make } from "../ui/dom.js";
import { captioned, labelled, labelled_checkbox, radio_group } from "../ui/fields.js";
import { select, show_fields } from "../ui/fields.js";
import { note } from "../ui/messages.js";
import { BakeFields } from "./bake_fields.js";

const [FLAT, SMOOTHED] = choices.subdivisions;

/**
 * @typedef {object} MeshFormOptions
 * @property {(mesh: InspectedMesh) => MeshSettings} preset what the fields start with
 * @property {() => unknown} change_files
 * @property {number} [resolution] of a blank map. Without it, no bake is offered
 */

export class MeshForm {
  element = make("div", { class: "mesh-form" });

  #meshes;
  #options;
  #mesh;
  #up = "";
  #unit = select(unit_options());
  #has_creases = make("input", { type: "checkbox" });
  #angle = make("input", {
    type: "number",
    required: true,
    step: "any",
    min: 0,
    max: limits.crease_degrees,
    "aria-label": "Sharper than, in degrees",
  });
  #angle_field = make("label", { class: "inline-number" }, "sharper than", this.#angle, "°");
  #is_cage = make("input", { type: "checkbox" });
  #dimensions = make("p", { class: "mesh-dimensions", role: "status" });
  #crease_option = make(
    "div",
    { class: "mesh-option" },
    make(
      "div",
      { class: "checkboxes" },
      labelled_checkbox("Hard edges", this.#has_creases),
      this.#angle_field,
    ),
    note("For CAD parts: edges stay sharp, and relief stands square to its face."),
  );
  #cage_option = make(
    "div",
    { class: "mesh-option" },
    labelled_checkbox("Smooth as a subdivision cage", this.#is_cage),
    note("Rounds its quads as a modeller does. Maps from ZBrush or Mudbox need this."),
  );
  /** @type {BakeFields | null} */
  #bake = null;

  /**
   * @param {InspectedMesh[]} meshes densest first
   * @param {MeshFormOptions} options
   */
  constructor(meshes, options) {
    this.#meshes = meshes;
    this.#options = options;
    this.#mesh = meshes[0];
    this.element.addEventListener("change", () => this.#update());
    this.#show();
  }

  /** The keys of the request that imports the mesh. */
  get body() {
    const base = this.#base;
    return {
      mesh: this.#mesh.file,
      up: this.#up,
      unit: this.#unit.value || null,
      crease_angle: base && this.#has_creases.checked ? this.#angle.valueAsNumber : null,
      subdivision: base?.offers.subdivision && this.#is_cage.checked ? SMOOTHED : FLAT,
      ...(this.#bake?.is_wanted && this.#bake.body),
    };
  }

  /** The mesh that edges and smoothing apply to. There is none if a bake makes the base. */
  get #base() {
    return this.#bake?.is_wanted ? this.#bake.base : this.#mesh;
  }

  #show() {
    const mesh = this.#mesh;
    const { preset, resolution, change_files } = this.#options;
    const { up, unit, crease_angle, subdivision } = preset(mesh);
    this.#up = up;
    this.#unit.value = unit ?? "";
    this.#has_creases.checked = crease_angle !== null;
    this.#angle.value = String(crease_angle ?? defaults.crease_angle);
    this.#is_cage.checked = subdivision === SMOOTHED;
    const bases = this.#meshes.slice(this.#meshes.indexOf(mesh) + 1);
    const can_bake = resolution !== undefined && (mesh.offers.bake || bases.length > 0);
    this.#bake = can_bake ? new BakeFields(mesh, bases, resolution) : null;

    const axes = with_labels(choices.up_axes);
    const up_row = radio_group("Up axis", "choice-row", axes, up, (axis) => (this.#up = axis));
    const subject = note(`${mesh.file} · ${counted(mesh.triangles, "triangle")}`);
    fill(
      this.element,
      make(
        "div",
        { class: "heading" },
        make("div", {}, this.#dimensions, subject),
        button("Change files…", change_files),
      ),
      make(
        "div",
        { class: "field-row" },
        this.#meshes.length > 1 && this.#mesh_field(),
        labelled("Unit", this.#unit, "How long one unit of the file is"),
        captioned("Up axis", up_row),
      ),
      this.#bake?.element,
      this.#cage_option,
      this.#crease_option,
    );
    this.#update();
  }

  #mesh_field() {
    const list = select(
      this.#meshes.map(({ file }) => [file, file]),
      this.#mesh.file,
    );
    list.addEventListener("change", () => {
      this.#mesh = this.#meshes[list.selectedIndex];
      this.#show();
      this.element.querySelector("select")?.focus();
    });
    return labelled("Mesh", list);
  }

  #update() {
    const base = this.#base;
    this.#dimensions.textContent = format_lengths(this.#mesh.size, this.#unit.value || null);
    show_fields(this.#cage_option, base?.offers.subdivision ?? false);
    show_fields(this.#crease_option, base !== undefined);
    show_fields(this.#angle_field, base !== undefined && this.#has_creases.checked);
  }
}
