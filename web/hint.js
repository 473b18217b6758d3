import { find } from "./elements.js";

const STORAGE_KEY = "burin.hint_dismissed";

/** Tells a newcomer how to begin, until their first stroke. */
export class Hint {
  #hint = find("#hint", HTMLElement);

  constructor() {
    find("button", HTMLElement, this.#hint).addEventListener("click", () => this.dismiss());
    try {
      this.#hint.hidden = localStorage.getItem(STORAGE_KEY) !== null;
    } catch {
      // Privacy settings can forbid storage.
      this.#hint.hidden = false;
    }
  }

  dismiss() {
    if (this.#hint.hidden) return;
    this.#hint.hidden = true;
    try {
      localStorage.setItem(STORAGE_KEY, "true");
    } catch {
      // Without storage the hint returns on the next visit.
    }
  }
}
