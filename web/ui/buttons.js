/** @import {Icon} from "./icon.js" */
import { make } from "./dom.js";
import { icon } from "./icon.js";

/**
 * @typedef {object} ButtonOptions
 * @property {"plain" | "secondary" | "primary" | "danger"} [kind] a plain one has no background
 * @property {Icon} [icon]
 * @property {string} [caption] shown in place of the label; empty for the icon alone
 * @property {string} [title]
 */

/**
 * @param {string} label
 * @param {() => unknown} run
 * @param {ButtonOptions} [options]
 */
export function button(label, run, options = {}) {
  const { kind = "secondary", caption = label, title } = options;
  const is_abridged = caption !== label;
  const element = make(
    "button",
    {
      type: "button",
      class: kind === "danger" ? "primary destructive" : kind !== "plain" && kind,
      // A small window hides the caption beside an icon.
      "aria-label": (is_abridged || options.icon !== undefined) && label,
      title: title ?? (is_abridged && label),
    },
    options.icon && icon(options.icon),
    caption && make("span", {}, caption),
  );
  element.addEventListener("click", () => run());
  return element;
}

/**
 * @param {string} name of a symbol in icons.svg
 * @param {string} label
 * @param {() => unknown} run
 */
export function icon_button(name, label, run) {
  return button(label, run, { kind: "plain", icon: name, caption: "" });
}

/**
 * Submits the form that it is in.
 * @param {string} label
 */
export function submit_button(label) {
  return make("button", { type: "submit", class: "primary" }, label);
}
