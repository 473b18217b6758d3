// The offer to turn a dense mesh into a light base and a height map.

/** @import {InspectedMesh} from "../api/mesh_inspection.js" */
import { defaults, limits } from "../constants.js";
import { counted } from "../lib/text.js";
import { make } from "../ui/dom.js";
import { labelled, labelled_checkbox, select, show_fields } from "../ui/fields.js";
import { note } from "../ui/messages.js";
import { resolution_select } from "./resolution_select.js";

export class BakeFields {
  element;

  #bases;
  #is_wanted;
  #base;
  #triangles;
  #resolution;

  /**
   * @param {InspectedMesh} dense
   * @param {InspectedMesh[]} bases lighter meshes that came with it
   * @param {number} resolution that the artist chose for a blank map
   */
  constructor(dense, bases, resolution) {
    this.#bases = bases;
    this.#is_wanted = make("input", { type: "checkbox", checked: dense.offers.bake });
    /** @type {[string, string][]} */
    const own = bases.map(({ file, triangles }) => [
      file,
      `${file} · ${counted(triangles, "triangle")}`,
    ]);
    this.#base = select([...own, ["", "Make a new one"]]);
    this.#triangles = make("input", {
      type: "number",
      required: true,
      min: limits.least_base_triangles,
      max: limits.base_triangles,
      value: defaults.base_triangles,
    });
    this.#resolution = resolution_select(
      resolution === defaults.resolution ? defaults.bake_resolution : resolution,
    );

    const count = labelled("Base triangles", this.#triangles);
    const fields = make(
      "div",
      { class: "field-row" },
      bases.length > 0 && labelled("Base mesh", this.#base),
      count,
      labelled("Map resolution", this.#resolution),
    );
    this.element = make(
      "div",
      { class: "mesh-option" },
      labelled_checkbox("Bake to a light base and a map", this.#is_wanted),
      note("The detail moves into a height map, so that you can sculpt at full speed."),
      fields,
    );
    const update = () => {
      show_fields(fields, this.is_wanted);
      show_fields(count, this.is_wanted && !this.base);
    };
    this.element.addEventListener("change", update);
    update();
  }

  get is_wanted() {
    return this.#is_wanted.checked;
  }

  /** The artist's own base, unless the bake is to make one. */
  get base() {
    return this.#bases.find(({ file }) => file === this.#base.value);
  }

  /** The keys of a request that bakes. */
  get body() {
    const base = this.base?.file;
    return {
      bake: base ? { base } : { triangles: this.#triangles.valueAsNumber },
      resolution: Number(this.#resolution.value),
    };
  }
}
