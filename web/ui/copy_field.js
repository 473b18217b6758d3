// A link that is shown to be copied.

import { button } from "./buttons.js";
import { make } from "./dom.js";
import { readonly_input } from "./fields.js";

/**
 * Resolves to whether the field's text is on the clipboard. It is left selected.
 * @param {HTMLInputElement} field
 */
async function copy(field) {
  field.select();
  try {
    await navigator.clipboard.writeText(field.value);
    return true;
  } catch {
    // Browsers offer the clipboard only on HTTPS and localhost.
    return document.execCommand("copy");
  }
}

/**
 * A field and its button, for a `field-row`.
 * @param {string} label
 * @param {string} value
 */
export function copy_field(label, value) {
  const input = readonly_input(value);
  input.setAttribute("aria-label", label);
  const copier = button(
    "Copy",
    async () => (copier.textContent = (await copy(input)) ? "Copied" : "Press Ctrl+C"),
    { kind: "primary" },
  );
  return { field: make("div", { class: "labelled" }, input), copier };
}
