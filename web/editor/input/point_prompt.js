/** @import {Picked} from "../../api/protocol.js" */
import { find, set_text } from "../../ui/dom.js";

/**
 * @typedef {object} PointRequest
 * @property {string} action what to click, such as "Click the model’s midline"
 * @property {string} purpose the rest of that sentence
 * @property {(picked: Picked) => boolean} take false if the point will not do
 */

/** Asks the artist for a point of the model. Meanwhile a press does not sculpt. */
export class PointPrompt {
  /** @type {PointRequest | null} */
  request = null;

  #element = find("#point-prompt", HTMLElement);
  #is_plain_press = false;
  #changed;

  /**
   * @param {HTMLElement} canvas
   * @param {() => void} changed
   */
  constructor(canvas, changed) {
    this.#changed = changed;
    // The artist may orbit first, to see the point.
    canvas.addEventListener("pointerdown", (event) => {
      this.#is_plain_press = event.button === 0 && !event.altKey;
    });
    window.addEventListener("keydown", (event) => event.key === "Escape" && this.cancel());
    find("button", HTMLElement, this.#element).addEventListener("click", () => this.cancel());
  }

  /** @param {PointRequest} request is withdrawn if it is the open one */
  toggle(request) {
    this.#set(request === this.request ? null : request);
  }

  cancel() {
    if (this.request) this.#set(null);
  }

  /** @param {Picked} picked under a press */
  offer(picked) {
    if (this.#is_plain_press && this.request?.take(picked)) this.cancel();
  }

  /** @param {PointRequest | null} request */
  #set(request) {
    this.request = request;
    this.#is_plain_press = false;
    this.#element.hidden = !request;
    set_text(find("b", HTMLElement, this.#element), request?.action ?? "");
    set_text(find("span", HTMLElement, this.#element), request?.purpose ?? "");
    this.#changed();
  }
}
