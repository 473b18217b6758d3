// A list in a dialog whose rows each name a thing, and offer what can be done to it.

/** @import {Child} from "./dom.js" */
import { make } from "./dom.js";

/**
 * @param {string | undefined} label
 * @param {...Child} rows
 */
export function row_list(label, ...rows) {
  return make("ul", { class: "row-list", "aria-label": label }, ...rows);
}

/**
 * @param {{name: string, details?: string, picture?: Node}} subject
 * @param {...Child} controls
 */
export function list_row({ name, details, picture }, ...controls) {
  const title = make("b", { class: "one-line", title: name }, name);
  const text = make("div", {}, title, details && make("small", {}, details));
  return make("li", {}, picture, text, ...controls);
}
