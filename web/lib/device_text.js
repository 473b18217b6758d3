// What the server renders with, in plain words.

import { label_of } from "./text.js";

/** @type {Record<string, string | undefined>} By the server's `traversal`. */
const METHODS = {
  native: "Traces on the processor",
  compute: "Traces with Vulkan, without ray-tracing hardware",
  hardware: "Traces with Vulkan, on ray-tracing hardware",
};

/** @param {string} traversal */
export function describe_method(traversal) {
  return METHODS[traversal] ?? label_of(traversal);
}
