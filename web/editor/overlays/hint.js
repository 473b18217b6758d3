import { recall, remember } from "../../lib/preferences.js";
import { find } from "../../ui/dom.js";

/** Tells a newcomer how to begin, until their first stroke. */
export class Hint {
  #hint = find("#hint", HTMLElement);

  constructor() {
    find("button", HTMLElement, this.#hint).addEventListener("click", () => this.dismiss());
    this.#hint.hidden = recall("hint_dismissed") === true;
  }

  dismiss() {
    if (this.#hint.hidden) return;
    this.#hint.hidden = true;
    remember("hint_dismissed", true);
  }
}
