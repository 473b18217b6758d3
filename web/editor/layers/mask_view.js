/** @import {Selection} from "../session/selection.js" */
import { find, set_text } from "../../ui/dom.js";

/** Whether the view shows the active layer's mask, and the prompt that says so. */
export class MaskView {
  /** @type {number | null} The id of the layer whose mask is wanted. */
  layer = null;

  #prompt = find("#mask-prompt", HTMLElement);
  #selection;
  #changed;

  /**
   * @param {Selection} selection
   * @param {() => void} changed
   */
  constructor(selection, changed) {
    this.#selection = selection;
    this.#changed = changed;
    find("button", HTMLElement, this.#prompt).addEventListener("click", () => this.toggle());
  }

  toggle() {
    this.layer = this.layer === null ? (this.#selection.layer()?.id ?? null) : null;
    this.#changed();
  }

  /** The mask goes when another layer becomes the active one. */
  show() {
    const active = this.#selection.layer();
    if (active?.id !== this.layer) this.layer = null;
    this.#prompt.hidden = this.layer === null;
    set_text(find("b", HTMLElement, this.#prompt), active?.name ?? "");
  }
}
