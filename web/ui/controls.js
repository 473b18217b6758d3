// The parts that panels are built from. A control reads its value with `get` when it is refreshed,
// and reports the artist's changes with `set`; it keeps no state of its own.

/** @import {Vector} from "../api/protocol.js" */
/** @import {ButtonOptions} from "./buttons.js" */
import { hex_from_linear, linear_from_hex } from "../lib/color.js";
import { button } from "./buttons.js";
import { make, set_text } from "./dom.js";
import { set_options } from "./fields.js";

/** @typedef {{element: HTMLElement, refresh: () => void}} Control */

/** @typedef {symbol} Drag the same for all the values of one drag, which make one undo step */

/**
 * @template T
 * @typedef {{label: string, title?: string, get: () => T, set: (value: T, drag?: Drag) => void}} Binding
 */

/**
 * @param {Record<string, string>} attributes of the element that holds them
 * @param {Control[]} controls
 * @returns {Control}
 */
export function group(attributes, controls) {
  return {
    element: make("div", attributes, ...controls.map(({ element }) => element)),
    refresh: () => controls.forEach((control) => control.refresh()),
  };
}

/**
 * Shows controls, and reads their values, only while a condition holds.
 * @param {() => unknown} condition
 * @param {Control[]} controls
 * @returns {Control}
 */
export function when(condition, controls) {
  const { element, refresh } = group({ class: "contents" }, controls);
  element.hidden = true;
  return {
    element,
    refresh() {
      element.hidden = !condition();
      if (!element.hidden) refresh();
    },
  };
}

/**
 * Controls that are made anew whenever what they stand for changes.
 * @template T
 * @param {() => T} get_subject is compared as JSON
 * @param {(subject: T) => Control[]} build
 * @returns {Control}
 */
export function rebuilt(get_subject, build) {
  const element = make("div", { class: "contents" });
  let shown = "";
  /** @type {Control[]} */
  let controls = [];
  return {
    element,
    refresh() {
      const subject = get_subject();
      if (JSON.stringify(subject) !== shown) {
        shown = JSON.stringify(subject);
        controls = build(subject);
        element.replaceChildren(...controls.map((control) => control.element));
      }
      for (const control of controls) control.refresh();
    },
  };
}

/**
 * A part of a panel that folds away.
 * @param {string | (() => string)} title
 * @param {Control[]} controls
 * @returns {Control}
 */
export function section(title, controls, { is_open = true } = {}) {
  const heading = text("span", typeof title === "string" ? () => title : title);
  const body = group({ class: "rows" }, controls);
  const element = make("details", {}, make("summary", {}, heading.element), body.element);
  element.open = is_open;
  return { element, refresh: () => [heading, body].forEach((part) => part.refresh()) };
}

/**
 * @param {"p" | "span" | "small"} tag
 * @param {() => string} get
 * @returns {Control}
 */
export function text(tag, get) {
  const element = make(tag);
  return { element, refresh: () => set_text(element, get()) };
}

/**
 * @typedef {object} ButtonBinding
 * @property {string} label
 * @property {() => unknown} run
 * @property {() => unknown} [is_enabled]
 * @property {() => boolean} [is_pressed]
 */

/**
 * A button that follows some state. It is plain unless it is given a kind.
 * @param {ButtonBinding & ButtonOptions} binding
 * @returns {Control}
 */
export function bound_button({ label, run, is_enabled, is_pressed, ...options }) {
  const element = button(label, run, { kind: "plain", ...options });
  return {
    element,
    refresh() {
      if (is_enabled) element.disabled = !is_enabled();
      if (is_pressed) element.setAttribute("aria-pressed", String(is_pressed()));
    },
  };
}

/**
 * Buttons that share a row equally.
 * @param {(ButtonBinding & ButtonOptions)[]} bindings
 * @param {Record<string, string>} [attributes] of the row
 */
export function button_row(bindings, attributes) {
  const buttons = bindings.map((binding) => bound_button({ kind: "secondary", ...binding }));
  return group({ class: "button-row", ...attributes }, buttons);
}

/**
 * The buttons under a list. Those that are given no caption show their icon alone.
 * @param {(ButtonBinding & ButtonOptions)[]} bindings
 */
export function toolbar(bindings) {
  const buttons = bindings.map((binding) =>
    bound_button({ kind: binding.caption ? "secondary" : "plain", caption: "", ...binding }),
  );
  return group({ class: "toolbar" }, buttons);
}

/**
 * A few choices side by side.
 * @template {string} T
 * @param {Binding<T> & {options: [T, string][]}} binding with each value and its caption
 * @returns {Control}
 */
export function segments({ label, get, set, options }) {
  return group(
    { class: "segments", role: "group", "aria-label": label },
    options.map(([value, caption]) =>
      bound_button({ label: caption, run: () => set(value), is_pressed: () => get() === value }),
    ),
  );
}

/**
 * `segments`, with their label before them.
 * @template {string} T
 * @param {Binding<T> & {options: [T, string][]}} binding
 */
export function segments_row(binding) {
  const { label, title = "" } = binding;
  return group({ class: "row", title }, [text("span", () => label), segments(binding)]);
}

/**
 * @param {{label: string, title?: string}} binding
 * @param {HTMLElement} input
 */
function setting_row({ label, title = "" }, input) {
  input.setAttribute("aria-label", label);
  return make("label", { class: "row", title }, make("span", {}, label), input);
}

/**
 * @param {Binding<boolean>} binding
 * @returns {Control}
 */
export function toggle(binding) {
  const input = make("input", { type: "checkbox", role: "switch" });
  input.addEventListener("change", () => binding.set(input.checked));
  const element = setting_row(binding, input);
  element.classList.add("switch");
  return { element, refresh: () => void (input.checked = binding.get()) };
}

/**
 * @param {Binding<string> & {options: () => [string, string][]}} binding
 * @returns {Control}
 */
export function dropdown(binding) {
  const list = make("select");
  list.addEventListener("change", () => binding.set(list.value));
  let shown = "";
  return {
    element: setting_row(binding, list),
    refresh() {
      const options = binding.options();
      // New options would close the list under the pointer.
      if (shown !== JSON.stringify(options)) set_options(list, options);
      shown = JSON.stringify(options);
      if (list.value !== binding.get()) list.value = binding.get();
    },
  };
}

/**
 * @param {Binding<Vector>} binding of a linear colour
 * @returns {Control}
 */
export function color_well(binding) {
  const input = make("input", { type: "color" });
  /** @type {Drag | undefined} */
  let drag;
  input.addEventListener("input", () => {
    drag ??= Symbol();
    binding.set(linear_from_hex(input.value), drag);
  });
  for (const type of ["change", "blur"]) input.addEventListener(type, () => (drag = undefined));
  return {
    element: setting_row(binding, input),
    refresh() {
      if (!drag) input.value = hex_from_linear(binding.get());
    },
  };
}

/**
 * Reports each keystroke. All that is typed before the focus leaves counts as one drag.
 * @param {Binding<string>} binding
 * @returns {Control}
 */
export function text_box(binding) {
  const input = make("textarea", { rows: 2, dir: "auto", spellcheck: "false" });
  /** @type {Drag | undefined} */
  let drag;
  const refresh = () => void (drag || (input.value = binding.get()));
  input.addEventListener("input", () => binding.set(input.value, (drag ??= Symbol())));
  input.addEventListener("blur", () => {
    drag = undefined;
    if (!input.value.trim()) refresh();
  });
  return { element: setting_row(binding, input), refresh };
}
