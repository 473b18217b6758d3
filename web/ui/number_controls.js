// Fields and sliders. None of them is refreshed while the artist is typing in it or dragging it.

/** @import {Vector} from "../api/protocol.js" */
/** @import {Binding, Control, Drag} from "./controls.js" */
import { clamp } from "../lib/clamp.js";
import { group } from "./controls.js";
import { make } from "./dom.js";

/** @typedef {[number, number]} Span */

/**
 * @typedef {object} NumberOptions all in the units shown
 * @property {"px" | "%" | "°" | "EV" | "mm" | ""} [unit] with "%", the bound value is a fraction
 * @property {number} [decimals] without it, as many as the value's size calls for
 * @property {Span} allowed what may be typed
 */

const UNIT_NAMES = {
  px: "in pixels",
  "%": "in percent",
  "°": "in degrees",
  EV: "in stops",
  mm: "in millimetres",
  "": "value",
};
const SIGNIFICANT_DIGITS = { typed: 6, dragged: 3 };
/** A field has room for this many, in its smaller type. A longer number gets an exponent. */
const MAX_CHARACTERS = 7;
/** Presses of an arrow key from one end of a slider to the other. */
const KEY_STEPS = 50;
/** @type {Record<string, number | undefined>} */
const ARROWS = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 };

/**
 * @param {number} value
 * @param {number | undefined} decimals
 * @param {number} digits
 */
function rounded(value, decimals, digits) {
  return Number(decimals === undefined ? value.toPrecision(digits) : value.toFixed(decimals));
}

/**
 * @param {Binding<number> & NumberOptions} options
 * @returns {Control & {show: (shown: number) => void}}
 */
function number_field({ label, get, set, unit = "", decimals, allowed }) {
  const factor = unit === "%" ? 100 : 1;
  const input = make("input", { type: "number", step: "any", "aria-label": label });
  let is_typing = false;
  const show = (/** @type {number} */ shown) => {
    // Leading zeros take room from the digits.
    const value = rounded(shown, decimals, Math.abs(shown) < 1 ? 3 : 4);
    input.value = String(value).length > MAX_CHARACTERS ? value.toExponential() : String(value);
    input.classList.toggle("long", input.value.length >= MAX_CHARACTERS - 1);
  };
  const refresh = () => void (is_typing || show(get() * factor));

  input.addEventListener("focus", () => input.select());
  // WebKit would put the caret where the press lands, and so undo the selection.
  input.addEventListener("mousedown", (event) => {
    if (document.activeElement === input) return;
    event.preventDefault();
    input.focus();
  });
  input.addEventListener("input", () => (is_typing = true));
  input.addEventListener("change", () => {
    is_typing = false;
    if (Number.isNaN(input.valueAsNumber)) return refresh();
    const shown = clamp(
      rounded(input.valueAsNumber, decimals, SIGNIFICANT_DIGITS.typed),
      ...allowed,
    );
    show(shown);
    set(shown / factor);
  });
  input.addEventListener("blur", () => (is_typing = false));
  input.addEventListener("keydown", ({ key }) => {
    if (key === "Escape") show(get() * factor);
    // Leaving the field gives the keys back to the tools.
    if (key === "Escape" || key === "Enter") input.blur();
  });
  const element = make("span", { class: "field", "data-unit": unit }, input, unit);
  return { element, refresh, show };
}

/**
 * @typedef {object} SliderOptions
 * @property {Span | (() => Span)} [span] from end to end, where that is less than is allowed
 * @property {number} [curve] above 1, it gives small values more of the travel
 */

/**
 * A slider with a field for exact values.
 * @param {Binding<number> & NumberOptions & SliderOptions} options
 * @returns {Control}
 */
export function slider(options) {
  const { label, title = "", get, set, unit = "", allowed, span = allowed, curve = 1 } = options;
  const { decimals = ["", "EV", "mm"].includes(unit) ? undefined : 0 } = options;
  const factor = unit === "%" ? 100 : 1;
  const range = make("input", {
    type: "range",
    min: "0",
    max: "1",
    step: "any",
    "aria-label": label,
  });
  const field = number_field({
    ...options,
    decimals,
    label: `${label} ${UNIT_NAMES[unit]}`,
  });
  let [low, high, current] = [0, 1, 0];
  /** @type {Drag | undefined} */
  let drag;
  let is_pressed = false;

  const value_at = (/** @type {number} */ place) =>
    rounded(low + (high - low) * clamp(place, 0, 1) ** curve, decimals, SIGNIFICANT_DIGITS.dragged);
  const place_of = (/** @type {number} */ shown) =>
    clamp((shown - low) / (high - low), 0, 1) ** (1 / curve);
  const show = (/** @type {number} */ shown) => {
    const place = place_of(shown);
    current = shown;
    range.valueAsNumber = place;
    range.style.setProperty("--fill", String(Math.max(place, place_of(0))));
    range.style.setProperty("--from", String(Math.min(place, place_of(0))));
    range.setAttribute("aria-valuetext", `${rounded(shown, decimals, 4)} ${unit}`);
  };
  const change = (/** @type {number} */ shown) => {
    show(shown);
    field.show(shown);
    range.classList.toggle("dragged", is_pressed);
    set(shown / factor, drag);
  };

  range.addEventListener("pointerdown", (press) => {
    drag = Symbol();
    is_pressed = true;
    const dragging = new AbortController();
    // Chromium's own slider can ignore a pen, so follow it here.
    if (press.pointerType === "pen") {
      const follow = (/** @type {PointerEvent} */ { clientX }) => {
        const { x, width } = range.getBoundingClientRect();
        const thumb = parseFloat(getComputedStyle(range).getPropertyValue("--thumb"));
        change(value_at((clientX - x - thumb / 2) / (width - thumb)));
      };
      range.setPointerCapture(press.pointerId);
      range.addEventListener("pointermove", follow, { signal: dragging.signal });
      follow(press);
    }
    const release = () => {
      dragging.abort();
      is_pressed = false;
      range.classList.remove("dragged");
      // A tap's value can come just after its release.
      const ended = drag;
      setTimeout(() => drag === ended && (drag = undefined));
    };
    for (const type of ["pointerup", "pointercancel"])
      window.addEventListener(type, release, { signal: dragging.signal });
  });
  range.addEventListener("input", () => change(value_at(range.valueAsNumber)));
  range.addEventListener("keydown", (event) => {
    const direction = ARROWS[event.key];
    if (!direction) return;
    event.preventDefault();
    const next = value_at(range.valueAsNumber + direction / KEY_STEPS);
    // At the low end of a curve, a step can be too small to survive rounding.
    const least = decimals === undefined ? 0 : direction * 10 ** -decimals;
    change(next === current ? clamp(current + least, low, high) : next);
  });

  return {
    element: make(
      "div",
      { class: "row slider", title },
      make("span", {}, label),
      range,
      field.element,
    ),
    refresh() {
      if (drag) return;
      [low, high] = typeof span === "function" ? span() : span;
      show(get() * factor);
      field.refresh();
    },
  };
}

/**
 * Three fields for X, Y and Z.
 * @param {{label: string, get: () => Vector, set: (axis: number, value: number) => void}
 *   & NumberOptions} options
 * @returns {Control}
 */
export function vector_fields(options) {
  const { label, get, set } = options;
  const row = group(
    { class: "row vector" },
    ["X", "Y", "Z"].map((name, axis) =>
      number_field({
        ...options,
        label: `${label} ${name}`,
        get: () => get()[axis],
        set: (value) => set(axis, value),
      }),
    ),
  );
  row.element.prepend(make("span", {}, label));
  return row;
}
