// The gallery of what a fill can start from.

/** @import {SceneObject} from "../api/protocol.js" */
import { api_url } from "../api/http.js";
import { choices } from "../constants.js";
import { linear_from_hex } from "../lib/color.js";
import { extent_of, up_vector } from "../lib/object_space.js";
import { label_of } from "../lib/text.js";
import { button } from "../ui/buttons.js";
import { Dialog } from "../ui/dialog.js";
import { make } from "../ui/dom.js";
import { MATERIAL_TYPES, choose_files, material_files } from "../ui/file_choice.js";
import { note } from "../ui/messages.js";

/**
 * Plain colours, each with the masks that put it in its usual place.
 * @param {SceneObject} object
 */
function coats(object) {
  const extent = extent_of(object);
  const patches = { type: "noise", size: extent / 8, levels: [0.25, 0.6] };
  const upward = { type: "facing", direction: up_vector(object.up) };
  return [
    { name: "Plain colour", look: "plain", hex: "#4c6a86", roughness: 0.5, masks: [] },
    { name: "Dirt", look: "dirt", hex: "#2b2118", roughness: 0.95, masks: [{ type: "cavity" }] },
    {
      name: "Worn edges",
      look: "worn",
      hex: "#d9cdb8",
      roughness: 0.7,
      masks: [{ type: "ridge", radius: extent / 170, levels: [0.3, 1] }, patches],
      opacity: 0.6,
    },
    { name: "Dust", look: "dust", hex: "#b9b0a0", roughness: 1, masks: [upward, patches] },
  ];
}

/**
 * @param {string} label
 * @param {HTMLElement} picture
 * @param {() => void} run
 */
function tile(label, picture, run) {
  const element = button(label, run, { kind: "plain" });
  element.prepend(picture);
  return element;
}

/**
 * @param {string} label
 * @param {HTMLElement[]} tiles
 */
function gallery(label, tiles) {
  return make("div", { class: "gallery", role: "group", "aria-label": label }, ...tiles);
}

/** @param {(pattern: string) => void} choose */
function pattern_gallery(choose) {
  const tiles = choices.patterns.map((pattern) => {
    const src = api_url(`patterns/${pattern}.png`);
    const picture = make("img", { alt: "", draggable: "false", src });
    return tile(label_of(pattern), picture, () => choose(pattern));
  });
  return gallery("Patterns", tiles);
}

/**
 * Resolves to a material's files or to the fields of a `layer_add`, unless the artist cancels.
 * @param {SceneObject} object
 */
export async function fill_gallery_dialog(object) {
  /** @type {File[] | object | undefined} */
  let choice;
  const dialog = new Dialog("Add a fill", "wide");
  const choose = (/** @type {File[] | object} */ chosen) => {
    choice = chosen;
    dialog.close();
  };
  dialog.on_drop = (files) => {
    const material = material_files(files);
    if (material.length > 0) choose(material);
    else if (files.length > 0) dialog.show_error("Choose a material’s images, or its ZIP");
  };
  const upload = button(
    "Choose files…",
    async () => dialog.on_drop?.(await choose_files({ accept: MATERIAL_TYPES, multiple: true })),
    { icon: "upload" },
  );
  const coat_tiles = coats(object).map(({ look, hex, roughness, ...layer }) => {
    const picture = make("i", { "data-look": look });
    picture.style.setProperty("--coat", hex);
    const fill = { color: linear_from_hex(hex), roughness, axis: object.up };
    return tile(layer.name, picture, () => choose({ ...layer, fill }));
  });

  const advice = "Its images or its ZIP. You can also drop them on the model.";
  dialog.set_body(
    make(
      "div",
      { class: "heading" },
      make("div", {}, make("h3", {}, "Your own material"), note(advice)),
      upload,
    ),
    make(
      "div",
      {},
      make("h3", {}, "Patterns"),
      pattern_gallery((pattern) => choose({ fill: { pattern, axis: object.up } })),
    ),
    make("div", {}, make("h3", {}, "Colour and wear"), gallery("Colour and wear", coat_tiles)),
  );
  dialog.set_buttons(dialog.close_button());
  await dialog.open();
  return choice;
}

/** Resolves to a pattern's name, unless the artist cancels. */
export async function pattern_dialog() {
  /** @type {string | undefined} */
  let choice;
  const dialog = new Dialog("Change the pattern", "wide");
  dialog.set_body(
    pattern_gallery((pattern) => {
      choice = pattern;
      dialog.close();
    }),
  );
  dialog.set_buttons(dialog.close_button());
  await dialog.open();
  return choice;
}
