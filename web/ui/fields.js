// The fields of a form. They hold their own values, unlike the controls of controls.js.

/** @import {Child} from "./dom.js" */
import { fill, make } from "./dom.js";

/** @typedef {[value: string | number, text: string]} SelectOption */

/**
 * @param {string} text
 * @param {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} control
 * @param {string} [title]
 */
export function labelled(text, control, title) {
  // Otherwise a list's name would include its options.
  control.setAttribute("aria-label", text);
  return make("label", { class: "labelled", title }, make("span", {}, text), control);
}

/**
 * Like `labelled`, for a group of fields that have labels of their own.
 * @param {string} text
 * @param {HTMLElement} content
 */
export function captioned(text, content) {
  return make("div", { class: "labelled" }, make("span", {}, text), content);
}

/**
 * @param {string} text
 * @param {HTMLInputElement} box
 * @param {string} [title]
 */
export function labelled_checkbox(text, box, title) {
  return make("label", { class: "checkbox", title }, box, text);
}

/**
 * Shows or hides a part of a form. A hidden field that is invalid must not hold the form back.
 * @param {HTMLElement} part
 * @param {boolean} is_shown
 */
export function show_fields(part, is_shown) {
  part.hidden = !is_shown;
  for (const input of part.querySelectorAll("input")) input.disabled = !is_shown;
}

/**
 * A value to be copied, which the focus selects.
 * @param {string} value
 */
export function readonly_input(value) {
  const input = make("input", { type: "text", readonly: true, value });
  input.addEventListener("focus", () => input.select());
  return input;
}

/**
 * @param {SelectOption[]} options
 * @param {string | number} [chosen]
 */
export function select(options, chosen) {
  const element = make("select");
  set_options(element, options, chosen);
  return element;
}

/**
 * @param {HTMLSelectElement} element
 * @param {SelectOption[]} options
 * @param {string | number} [chosen]
 */
export function set_options(element, options, chosen) {
  const items = options.map(([value, text]) =>
    make("option", { value, selected: String(value) === String(chosen) }, text),
  );
  fill(element, ...items);
}

/**
 * Radio buttons, drawn as the style sheet's class `look`.
 * @param {string} label also groups the buttons, so it must be unique in the form
 * @param {"choice-tiles" | "choice-list" | "choice-row"} look
 * @param {[value: string, ...content: Child[]][]} options
 * @param {string} chosen
 * @param {(value: string) => void} on_change
 */
export function radio_group(label, look, options, chosen, on_change) {
  const items = options.map(([value, ...content]) => {
    const input = make("input", { type: "radio", name: label, value, checked: value === chosen });
    input.addEventListener("change", () => on_change(value));
    return make("label", {}, input, ...content);
  });
  return make(
    "div",
    { class: `choices ${look}`, role: "radiogroup", "aria-label": label },
    ...items,
  );
}
