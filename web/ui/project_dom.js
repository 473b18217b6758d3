// Builds the controls of the start page and the project dialogs. Strings only ever become text.

/** @typedef {Node | string | false | null | undefined} Child */

const SVG = "http://www.w3.org/2000/svg";

/** Outlines on a grid of 20. */
const ICONS = {
  close: "m6 6 8 8m0-8-8 8",
  more: "M4.5 10a.5.5 0 1 0 0 .01M10.5 10a.5.5 0 1 0 0 .01M16.5 10a.5.5 0 1 0 0 .01",
  upload: "M10 13V3.5M6 7l4-4 4 4M4 13v3.5h12V13",
  download: "M10 3v9.5M6 9l4 4 4-4M4 16.5h12",
  rename: "m4 16 .8-3.6 8.7-8.7 2.8 2.8-8.7 8.7ZM11.5 5.7l2.8 2.8",
  duplicate: "M7.5 7.5h9v9h-9ZM12.5 5V3.5h-9v9H5",
  delete: "M4 6h12M8 6V3.5h4V6M5.5 6l.7 10.5h7.6L14.5 6",
  people:
    "M7.5 4a2.7 2.7 0 1 0 .01 0M2.5 16c0-5.3 10-5.3 10 0M12.7 4.2a2.7 2.7 0 0 1 0 5M14.5 12.3c1.8.5 3 1.7 3 3.7",
  warning: "M10 3.2 17.5 16.3h-15ZM10 8.2v3.6m0 2.2v.1",
  done: "m4.5 10.5 3.5 3.5 7.5-8",
  file: "M5 3h6.5L15 6.5V17H5ZM11 3v4h4",
  image: "M3.5 4h13v12h-13ZM3.5 13.5 8 9l4 4 2-2 2.5 2.5M13 7.3v.1",
  relief:
    "M1.5 12.5h2c3.2 0 3-8 6.5-8s3.3 8 6.5 8h2M1.5 14.5h3c3 0 3-5 5.5-5s2.5 5 5.5 5h3M1.5 16.5h4.5c2 0 2.3-2 4-2s2 2 4 2h4.5",
  sphere: "M10 2.5a7.5 7.5 0 1 0 .01 0M2.5 10c1.5 3.4 13.5 3.4 15 0",
  cube: "m10 2.5 6.5 3.6v7.8L10 17.5l-6.5-3.6V6.1ZM3.5 6.1 10 9.7l6.5-3.6M10 9.7v7.8",
  torus: "M10 4.5a8.5 5.5 0 1 0 .01 0M6 8.8c1.5 2.7 6.5 2.7 8 0M7.2 10c1.3-1.5 4.3-1.5 5.6 0",
  cylinder: "M10 2.7a5.5 2.3 0 1 0 .01 0M4.5 5v10a5.5 2.3 0 0 0 11 0V5",
  plane: "m10 5.5 8.5 4.5-8.5 4.5L1.5 10ZM5.75 7.75l8.5 4.5m0-4.5-8.5 4.5",
};

/** @typedef {keyof typeof ICONS} IconName */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number | boolean | undefined>} [attributes]
 * @param {...Child} children
 */
export function make(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== false && value !== undefined)
      element.setAttribute(name, value === true ? "" : String(value));
  }
  fill(element, ...children);
  return element;
}

/**
 * @param {Element} element
 * @param {...Child} children
 */
export function fill(element, ...children) {
  element.replaceChildren(...children.flatMap((child) => (child ? [child] : [])));
}

/** @param {IconName} name */
export function icon(name) {
  const svg = document.createElementNS(SVG, "svg");
  svg.setAttribute("class", "glyph");
  svg.setAttribute("viewBox", "0 0 20 20");
  svg.setAttribute("aria-hidden", "true");
  svg.appendChild(document.createElementNS(SVG, "path")).setAttribute("d", ICONS[name]);
  return svg;
}

/**
 * @param {string} text
 * @param {() => unknown} on_click
 * @param {{kind?: "primary" | "secondary" | "danger", label?: string}} [options]
 */
export function button(text, on_click, { kind = "secondary", label } = {}) {
  const classes = kind === "danger" ? "primary destructive" : kind;
  const element = make("button", { type: "button", class: classes, "aria-label": label }, text);
  element.addEventListener("click", on_click);
  return element;
}

/**
 * @param {IconName} name
 * @param {string} label
 * @param {() => unknown} on_click
 */
export function icon_button(name, label, on_click) {
  const element = make("button", { type: "button", "aria-label": label, title: label }, icon(name));
  element.addEventListener("click", on_click);
  return element;
}

/**
 * @param {string} text
 * @param {HTMLInputElement | HTMLSelectElement} control
 */
export function labelled(text, control) {
  // Otherwise a list's name would include its options.
  control.setAttribute("aria-label", text);
  return make("label", { class: "labelled" }, make("span", {}, text), control);
}

/**
 * @param {[value: string | number, text: string][]} options
 * @param {string | number} [chosen]
 */
export function select(options, chosen) {
  const is_chosen = (/** @type {string | number} */ value) => String(value) === String(chosen);
  const items = options.map(([value, text]) =>
    make("option", { value, selected: is_chosen(value) }, text),
  );
  return make("select", {}, ...items);
}

/**
 * Radio buttons, drawn as the style sheet's class `look`.
 * @param {string} label also groups the buttons, so it must be unique in the form
 * @param {"choice-tiles" | "choice-list" | "choice-row"} look
 * @param {[value: string, ...content: Child[]][]} options
 * @param {string} chosen
 * @param {(value: string) => void} on_change
 */
export function choices(label, look, options, chosen, on_change) {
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

/**
 * @param {"warning" | "error" | "done"} kind
 * @param {...Child} children
 */
export function callout(kind, ...children) {
  return make(
    "div",
    { class: "callout", "data-kind": kind, role: kind === "error" ? "alert" : "status" },
    icon(kind === "done" ? "done" : "warning"),
    make("div", {}, ...children),
  );
}

/** @param {...Child} children */
export function note(...children) {
  return make("p", { class: "note" }, ...children);
}
