/** @import {Control} from "./controls.js" */
import { make, set_text } from "./dom.js";
import { icon } from "./icon.js";

/**
 * @typedef {object} Item
 * @property {string | number} key
 * @property {string} name
 * @property {boolean} is_selected
 * @property {string} [icon] in icons.svg
 * @property {string} [tint] a CSS colour for the icon
 * @property {string} [detail]
 * @property {boolean} [visible] gives the row an eye
 */

/**
 * @template {Item} T
 * @typedef {object} ListOptions
 * @property {string} label
 * @property {() => T[]} items
 * @property {(item: T) => void} select
 * @property {(item: T, name: string) => void} [rename]
 * @property {(item: T, visible: boolean) => void} [set_visible]
 */

/**
 * One row. It outlasts refreshes, so that focus and a half-typed name do too.
 * @template {Item} T
 */
class Row {
  element = make("li");

  #item;
  #options;
  #eye = make("button", { type: "button", class: "eye" }, icon("eye"), icon("eye-shut"));
  #name = make("span");
  #detail = make("small", { "aria-hidden": "true" });
  #button = make("button", { type: "button", class: "name" }, this.#name, this.#detail);
  #icon = "";

  /**
   * @param {T} item
   * @param {ListOptions<T>} options
   */
  constructor(item, options) {
    this.#item = item;
    this.#options = options;
    if (options.set_visible) this.element.append(this.#eye);
    this.element.append(this.#button);
    this.#eye.addEventListener("click", () =>
      options.set_visible?.(this.#item, !this.#item.visible),
    );
    this.#button.addEventListener("click", () => options.select(this.#item));
    this.#button.addEventListener("dblclick", () => this.rename());
    this.#button.addEventListener("keydown", ({ key }) => key === "F2" && this.rename());
  }

  /** @param {T} item */
  show(item) {
    this.#item = item;
    set_text(this.#name, item.name);
    set_text(this.#detail, item.detail ?? "");
    this.#button.title = item.name;
    this.#button.setAttribute("aria-current", String(item.is_selected));
    this.#eye.setAttribute("aria-pressed", String(item.visible));
    this.#eye.setAttribute("aria-label", `Show ${item.name}`);
    this.#eye.title = item.visible ? "Hide" : "Show";
    if (item.icon && item.icon !== this.#icon) {
      this.#button.querySelector("svg")?.remove();
      this.#button.prepend(icon(item.icon));
      this.#icon = item.icon;
    }
    this.#button.querySelector("svg")?.style.setProperty("color", item.tint ?? null);
  }

  rename() {
    const { rename } = this.#options;
    if (!rename || this.#button.hidden) return;
    const input = make("input", { type: "text", "aria-label": "New name", value: this.#item.name });
    input.addEventListener("keydown", (event) => {
      if (event.key === "Escape") input.value = "";
      else if (event.key !== "Enter" || event.isComposing) return;
      event.preventDefault();
      this.#button.hidden = false;
      this.#button.focus();
    });
    input.addEventListener(
      "blur",
      () => {
        const name = input.value.trim();
        this.#button.hidden = false;
        input.remove();
        if (name && name !== this.#item.name) rename(this.#item, name);
      },
      { once: true },
    );
    this.#button.hidden = true;
    this.element.append(input);
    input.focus();
    input.select();
  }
}

/**
 * A list to choose one thing from. A double click or F2 renames it.
 * @template {Item} T
 * @param {ListOptions<T>} options
 * @returns {Control & {rename_selected: () => void}}
 */
export function selection_list(options) {
  const element = make("ul", { class: "selection-list", "aria-label": options.label });
  /** @type {Map<string | number, Row<T>>} */
  const rows = new Map();
  /** @type {Row<T> | undefined} */
  let selected;

  function refresh() {
    const items = options.items();
    for (const [key, row] of rows) {
      if (items.some((item) => item.key === key)) continue;
      row.element.remove();
      rows.delete(key);
    }
    const was_selected = selected;
    items.forEach((item, index) => {
      const row = rows.get(item.key) ?? new Row(item, options);
      rows.set(item.key, row);
      row.show(item);
      if (item.is_selected) selected = row;
      const occupant = element.children[index] ?? null;
      if (occupant !== row.element) element.insertBefore(row.element, occupant);
    });
    if (was_selected && selected !== was_selected)
      selected?.element.scrollIntoView({ block: "nearest" });
  }

  return { element, refresh, rename_selected: () => selected?.rename() };
}
