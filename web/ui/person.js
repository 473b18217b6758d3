// How people are shown.

import { make } from "./dom.js";

/** Light enough for dark letters, and unlike the colours of one's own brush. */
const COLORS = [
  "#6cc5f0",
  "#f58fb4",
  "#8fd673",
  "#b9a0fa",
  "#f2d35e",
  "#5fd6c0",
  "#fa9673",
  "#c9d4e3",
];

/** @param {number} id of a connection, so that every page gives it the same colour */
export function peer_color(id) {
  return COLORS[id % COLORS.length];
}

/**
 * The first letters of the first two words.
 * @param {string} name
 */
export function initials(name) {
  const words = name.match(/[\p{L}\p{N}][\p{L}\p{N}\p{M}]*/gu) ?? [name];
  const letters = words.slice(0, 2).map((word) => [...word][0]);
  return letters.join("").toUpperCase();
}

/**
 * @param {string} name
 * @param {string} [color] grey without one
 */
export function avatar(name, color) {
  const element = make("i", { class: "avatar", "aria-hidden": "true" });
  // The letters are a picture, and no part of the words by which a button is called.
  element.dataset.initials = initials(name);
  if (color) element.style.setProperty("--peer", color);
  return element;
}
