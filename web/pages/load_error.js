// What the start, jobs and admin pages show in place of their content when they cannot load it.

import { ApiError } from "../api/http.js";
import { error_text } from "../lib/text.js";
import { button } from "../ui/buttons.js";
import { fill, find, make } from "../ui/dom.js";
import { note } from "../ui/messages.js";
import { token_form } from "../ui/token_form.js";

const RETRY_MS = 3000;
/** Refusals that asking again will not change. */
const FINAL = ["unauthorized", "forbidden", "foreign_origin", "foreign_host"];
/** Shortages that may last long, so it is left to the person to ask again. */
const SHORTAGES = ["out_of_memory", "storage_failed", "over_quota"];

export class LoadError {
  #element = find("#load-error", HTMLElement);
  #content;
  #title;
  #load;
  /** @type {string | null} Of the error on show. */
  #code = null;
  #retry_timer = 0;

  /**
   * @param {HTMLElement} content
   * @param {string} title for a failure that has none of its own
   * @param {() => unknown} load tries again
   */
  constructor(content, title, load) {
    this.#content = content;
    this.#title = title;
    this.#load = load;
  }

  /** @param {unknown} error */
  show(error) {
    const code = error instanceof ApiError ? error.code : "failed";
    clearTimeout(this.#retry_timer);
    if (!FINAL.includes(code) && !SHORTAGES.includes(code))
      this.#retry_timer = setTimeout(this.#load, RETRY_MS);
    // Building it anew would drop what was typed, and be read aloud again.
    if (this.#code === code) return;
    this.#code = code;
    fill(this.#element, ...this.#explain(code, error));
    this.#content.hidden = true;
    this.#element.hidden = false;
    this.#element.querySelector("input")?.focus();
  }

  clear() {
    clearTimeout(this.#retry_timer);
    this.#code = null;
    this.#element.hidden = true;
    this.#content.hidden = false;
  }

  /**
   * @param {string} code
   * @param {unknown} error
   */
  #explain(code, error) {
    if (code === "unauthorized") {
      return [
        make("h2", {}, "This server needs a token"),
        note("Open the link that you were given, or paste it or its token here."),
        token_form(this.#load),
      ];
    }
    const [title, advice] =
      code === "offline"
        ? ["The server cannot be reached", "Check that Burin is running. This page keeps trying."]
        : [this.#title, error_text(error)];
    return [
      make("h2", {}, title),
      note(advice),
      !FINAL.includes(code) && button("Try now", this.#load),
    ];
  }
}
