// Controls of lengths, which are shown and typed in millimetres while their unit is known.

/** @import {Binding} from "./controls.js" */
/** @import {NumberOptions, SliderOptions, Span} from "./number_controls.js" */
import { scale } from "../lib/vector.js";
import { rebuilt } from "./controls.js";
import { slider, vector_fields } from "./number_controls.js";

/** @typedef {() => number | null} Millimeters in one unit of the bound value; null if unknown */

/** @type {(span: Span, factor: number) => Span} */
const scaled_span = ([low, high], factor) => [low * factor, high * factor];

/**
 * @param {Millimeters} millimeters
 * @param {Binding<number> & NumberOptions & SliderOptions & {span: () => Span}} options in the
 *   bound value's units
 */
export function length_slider(millimeters, options) {
  const { get, set, span, allowed } = options;
  return rebuilt(millimeters, (factor) => [
    slider(
      factor === null
        ? options
        : {
            ...options,
            unit: "mm",
            span: () => scaled_span(span(), factor),
            allowed: scaled_span(allowed, factor),
            get: () => get() * factor,
            set: (value, drag) => set(value / factor, drag),
          },
    ),
  ]);
}

/**
 * @param {Millimeters} millimeters
 * @param {Parameters<typeof vector_fields>[0]} options in the bound point's units
 */
export function point_fields(millimeters, options) {
  const { label, get, set, allowed } = options;
  return rebuilt(millimeters, (factor) => [
    vector_fields(
      factor === null
        ? options
        : {
            // Three fields in a row have no room for a unit each.
            label: `${label}, mm`,
            allowed: scaled_span(allowed, factor),
            get: () => scale(get(), factor),
            set: (axis, value) => set(axis, value / factor),
          },
    ),
  ]);
}
