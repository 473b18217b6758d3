/** @import {Picked, Point} from "../../api/protocol.js" */
/** @import {LayerTarget} from "../../dialogs/fill_import.js" */
/** @import {Editor} from "../editor.js" */
import { decal_text_dialog } from "../../dialogs/decal_text.js";
import { fill_gallery_dialog, pattern_dialog } from "../../dialogs/fill_gallery.js";
import { fill_import_dialog } from "../../dialogs/fill_import.js";
import { facing_side, upright_rotation } from "../../lib/decal_geometry.js";
import { to_object } from "../../lib/object_space.js";
import { IMAGE_TYPES, choose_files } from "../../ui/file_choice.js";
import { spot_of } from "./decal_drag.js";
import { change_layer } from "./layer_edits.js";

/** Adds fills and decals: asks what they are made of, and finds the place for a decal. */
export class NewLayers {
  #canvas;
  #parts;

  /**
   * @param {HTMLElement} canvas
   * @param {object} parts
   * @param {() => Editor} parts.editor
   * @param {(at: Point) => Promise<Picked | null>} parts.pick in the window's pixels
   * @param {() => void} parts.show_tab of the layers
   */
  constructor(canvas, parts) {
    this.#canvas = canvas;
    this.#parts = parts;
  }

  get #editor() {
    return this.#parts.editor();
  }

  async add_fill() {
    const choice = await fill_gallery_dialog(this.#editor.selection.object);
    if (!choice) return;
    const target = this.#target(null);
    if (Array.isArray(choice)) await fill_import_dialog(this.#editor, choice, target, "fill");
    else this.#add(target, choice, "fill");
  }

  async change_pattern() {
    const pattern = await pattern_dialog();
    if (pattern && this.#editor.selection.layer()?.fill)
      change_layer(this.#editor, () => ({ fill: { pattern } }));
  }

  async add_text() {
    const words = await decal_text_dialog();
    if (!words) return;
    const target = await this.#target_in_view();
    this.#add(target, { fill: { projection: "decal", ...words, ...target.spot } }, "decal");
  }

  async add_logo() {
    const files = await choose_files({ accept: IMAGE_TYPES });
    if (files.length > 0)
      await fill_import_dialog(this.#editor, files, await this.#target_in_view(), "decal");
  }

  /**
   * Selects the object that files were dropped on. Beside the model, they go to the selected one.
   * @param {Point} at in the window's pixels
   */
  async target_at(at) {
    const picked = await this.#parts.pick(at);
    if (!picked?.object) return this.#target_in_view();
    this.#editor.selection.select(picked.object);
    return this.#target(picked);
  }

  async #target_in_view() {
    const { x, y, width, height } = this.#canvas.getBoundingClientRect();
    return this.#target(await this.#parts.pick({ x: x + width / 2, y: y + height / 2 }));
  }

  /**
   * @param {Picked | null} picked where a decal would go
   * @returns {LayerTarget}
   */
  #target(picked) {
    const editor = this.#editor;
    const { object } = editor.selection;
    const eye = to_object(object, editor.camera().position);
    const spot = spot_of(editor, object, picked) ?? facing_side(object.box, eye);
    return {
      object: object.name,
      up: object.up,
      spot: { ...spot, rotation: upright_rotation(spot.direction, object.up) },
      added: (kind) => {
        this.#parts.show_tab();
        if (kind === "fill") return editor.placement.end();
        editor.placement.begin();
        editor.make_room();
      },
    };
  }

  /**
   * @param {LayerTarget} target
   * @param {object} fields of `layer_add`
   * @param {"fill" | "decal"} kind
   */
  #add({ object, added }, fields, kind) {
    this.#editor.edit(() => ({ type: "layer_add", object, ...fields }));
    added(kind);
  }
}
