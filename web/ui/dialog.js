// The frame of every dialog: a form, its buttons, and the progress and failure of its work.

/** @import {Child} from "./dom.js" */
import { error_text, format_bytes } from "../lib/text.js";
import { button, icon_button } from "./buttons.js";
import { fill, make, set_text } from "./dom.js";
import { dropped_files } from "./file_choice.js";
import { callout } from "./messages.js";

/**
 * What a dialog's work can tell the artist.
 * @typedef {object} Task
 * @property {AbortSignal} signal
 * @property {(verb: string, bytes: number, all_bytes: number) => void} transfer can be cancelled
 * @property {(text: string, options?: {can_cancel?: boolean}) => void} wait for an unknown time
 * @property {(stage: string, done: number) => void} progress on the server, from 0 to 1
 * @property {(settled: Promise<void>) => Promise<void>} catch_up waits for the editor's last inputs,
 *   which HTTP could otherwise overtake; can be cancelled
 */

export class Dialog {
  /** @type {() => void} Runs on Enter and on a `submit_button`, if the fields are valid. */
  on_submit = () => {};
  /** @type {((files: File[]) => unknown) | null} */
  on_drop = null;
  /** @type {Promise<void>} */
  closed;

  #title = make("h2");
  #body = make("fieldset", { class: "dialog-body" });
  #outcome = make("div", { class: "dialog-outcome" });
  #buttons = make("div", { class: "dialog-buttons" });
  #activity = make("span", { role: "status" });
  #amount = make("small");
  #bar = make("progress", { "aria-label": "Progress" });
  #stop = button("Cancel", () => this.#work?.abort());
  #progress = make(
    "div",
    { class: "dialog-progress", hidden: true },
    make("div", {}, this.#activity, this.#amount, this.#bar),
    this.#stop,
  );
  #element;
  /** @type {AbortController | null} */
  #work = null;

  /**
   * @param {string} title
   * @param {"narrow" | "medium" | "wide"} [size]
   */
  constructor(title, size = "narrow") {
    const close = icon_button("close", "Close", () => this.#dismiss());
    // Last in the form, so that a dialog opens with the focus on its first field.
    close.className = "dialog-close";
    // A fieldset that a flex box shrinks does not scroll.
    const scroller = make("div", { class: "dialog-scroller" }, this.#body);
    const parts = [this.#title, scroller, this.#outcome, this.#buttons, this.#progress, close];
    const form = make("form", {}, ...parts);
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      if (!this.#work) this.on_submit();
    });

    const attributes = { class: "panel", "data-size": size, tabindex: -1 };
    const element = make("dialog", attributes, form);
    this.#element = element;
    this.set_title(title);
    // The editor's shortcuts must not act on the model behind.
    element.addEventListener("keydown", (event) => {
      event.stopPropagation();
      if (event.key !== "Escape" || !this.#work) return;
      event.preventDefault();
      this.#dismiss();
    });
    element.addEventListener("cancel", (event) => this.#work && event.preventDefault());
    this.#take_drops();
    this.closed = new Promise((resolve) => {
      element.addEventListener("close", () => {
        this.#work?.abort();
        element.remove();
        resolve();
      });
    });
  }

  /** @param {string} title */
  set_title(title) {
    this.#title.textContent = title;
    this.#element.setAttribute("aria-label", title);
  }

  /** @param {...Child} children */
  set_body(...children) {
    fill(this.#body, ...children);
  }

  /** @param {...Child} buttons */
  set_buttons(...buttons) {
    fill(this.#buttons, ...buttons);
  }

  /** @param {...Child} children what came of the last work; shown until the next */
  set_outcome(...children) {
    fill(this.#outcome, ...children);
  }

  /** @param {unknown} error */
  show_error(error) {
    this.set_outcome(callout("error", error_text(error)));
  }

  /** @param {string} [text] */
  close_button(text = "Cancel") {
    return button(text, () => this.close());
  }

  /** Resolves once it is closed. */
  open() {
    document.body.append(this.#element);
    this.#element.showModal();
    return this.closed;
  }

  close() {
    this.#element.close();
  }

  /** Moves the focus to the last button, which is the usual one. */
  focus_last_button() {
    [...this.#buttons.querySelectorAll("button")].at(-1)?.focus();
  }

  /**
   * Locks the form while `work` runs. If that fails or is cancelled, resolves to undefined.
   * @template T
   * @param {string} activity
   * @param {(task: Task) => Promise<T>} work
   * @returns {Promise<T | undefined>}
   */
  async run(activity, work) {
    if (this.#work) return undefined;
    const focused = document.activeElement;
    const { signal } = (this.#work = new AbortController());
    this.set_outcome();
    this.#set_busy(true);
    this.#show_progress(activity, false);
    try {
      return await work({
        signal,
        wait: (text, { can_cancel = false } = {}) => this.#show_progress(text, can_cancel),
        progress: (stage, done) => {
          this.#show_progress(stage, false);
          this.#amount.textContent = `${Math.floor(100 * done)}%`;
          this.#bar.value = done;
        },
        catch_up: async (settled) => {
          this.#show_progress("Waiting for your last strokes…", true);
          await Promise.race([settled, new Promise((resolve) => (signal.onabort = resolve))]);
          signal.throwIfAborted();
          this.#show_progress(activity, false);
        },
        transfer: (verb, bytes, all_bytes) => {
          this.#show_progress(verb, true);
          this.#amount.textContent = `${format_bytes(bytes)} of ${format_bytes(all_bytes)}`;
          this.#bar.value = bytes / Math.max(all_bytes, 1);
        },
      });
    } catch (error) {
      if (!signal.aborted) this.show_error(error);
      return undefined;
    } finally {
      this.#work = null;
      this.#set_busy(false);
      if (focused instanceof HTMLElement && focused.isConnected) focused.focus();
    }
  }

  /** @param {boolean} is_busy */
  #set_busy(is_busy) {
    this.#body.disabled = this.#buttons.hidden = is_busy;
    this.#progress.hidden = !is_busy;
    this.#element.toggleAttribute("data-busy", is_busy);
    // Keys would go to the page behind once the focused control is disabled.
    if (is_busy) this.#element.focus();
  }

  /**
   * @param {string} text
   * @param {boolean} can_cancel
   */
  #show_progress(text, can_cancel) {
    set_text(this.#activity, text);
    this.#amount.textContent = "";
    this.#bar.removeAttribute("value");
    this.#stop.disabled = !can_cancel;
  }

  /** Work that the server has begun cannot be called back, so its outcome is waited for. */
  #dismiss() {
    if (!this.#work) this.close();
    else if (!this.#stop.disabled) this.#work.abort();
  }

  /** Also where they are not wanted: the page behind would take them, or the browser open them. */
  #take_drops() {
    const element = this.#element;
    for (const type of /** @type {const} */ (["dragenter", "dragover", "dragleave", "drop"])) {
      element.addEventListener(type, (event) => {
        const transfer = event.dataTransfer;
        if (!transfer?.types.includes("Files")) return;
        event.preventDefault();
        event.stopPropagation();
        const on_drop = this.#work ? null : this.on_drop;
        transfer.dropEffect = on_drop ? "copy" : "none";
        element.toggleAttribute("data-dropping", type === "dragover" && on_drop !== null);
        if (type === "drop" && on_drop)
          dropped_files(transfer).then(on_drop, (error) => this.show_error(error));
      });
    }
  }
}
