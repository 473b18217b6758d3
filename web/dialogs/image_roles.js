// The table that shows what each uploaded image is taken for, and lets the artist correct it.

/** @import {InspectedImage} from "../api/mesh_inspection.js" */
import { image_roles } from "../constants.js";
import { counted } from "../lib/text.js";
import { button } from "../ui/buttons.js";
import { make } from "../ui/dom.js";
import { select } from "../ui/fields.js";
import { note } from "../ui/messages.js";

/**
 * Lets a long name wrap between its words.
 * @param {string} name
 */
function breakable(name) {
  return name.split("_").flatMap((word, at) => (at > 0 ? ["_", make("wbr"), word] : [word]));
}

export class ImageRoles {
  element;

  /**
   * Roles by file, where they differ from the guess. An unused file is named too: the artist has
   * seen that, and needs no warning of it.
   * @type {Map<string, string>}
   */
  #chosen = new Map();

  /**
   * @param {InspectedImage[]} images
   * @param {() => unknown} [change_files] gets a button
   */
  constructor(images, change_files) {
    const has_sets = images.some(({ set }) => set);
    const titles = ["Image", ...(has_sets ? ["Material"] : []), "Use as"];
    const header = make("tr", {}, ...titles.map((title) => make("th", { scope: "col" }, title)));
    const subject = make(
      "div",
      {},
      make("b", {}, counted(images.length, "image")),
      note("Their uses are guessed from their names."),
    );
    const change = change_files && button("Change files…", change_files);
    this.element = make(
      "div",
      { class: "image-roles" },
      make("div", { class: "heading" }, subject, change),
      make(
        "table",
        { "aria-label": "Images" },
        make("thead", {}, header),
        make("tbody", {}, ...images.map((image) => this.#row(image, has_sets))),
      ),
    );
  }

  /** The keys of the request that imports the images. */
  get body() {
    return this.#chosen.size > 0 ? { roles: Object.fromEntries(this.#chosen) } : {};
  }

  /**
   * @param {InspectedImage} image
   * @param {boolean} has_sets
   */
  #row({ file, role, set }, has_sets) {
    const list = select(
      image_roles.map(({ name, label }) => [name, label]),
      role,
    );
    list.setAttribute("aria-label", `Use of ${file}`);
    const row = make(
      "tr",
      {},
      make("th", { scope: "row" }, ...breakable(file)),
      has_sets && make("td", {}, set ?? "All"),
      make("td", {}, list),
    );
    const take_role = () => {
      row.dataset.role = list.value;
      if (list.value === role && role !== "unused") this.#chosen.delete(file);
      else this.#chosen.set(file, list.value);
    };
    list.addEventListener("change", take_role);
    take_role();
    return row;
  }
}
