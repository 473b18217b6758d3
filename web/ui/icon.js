// Icons are outlines in a 24 by 24 box, in the colour of the text around them.

const SHADE_OPACITY = "0.22";

/**
 * @param {string} tag
 * @param {Record<string, string>} attributes
 * @param {...SVGElement} children
 */
function make_svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

/** @typedef {string | {line: string, shade: string}} Icon a symbol of icons.svg, or SVG paths */

/** @param {Icon} source */
export function icon(source) {
  const parts =
    typeof source === "string"
      ? [make_svg("use", { href: `ui/icons.svg#${source}` })]
      : [
          make_svg("path", {
            d: source.shade,
            fill: "currentColor",
            "fill-opacity": SHADE_OPACITY,
            stroke: "none",
          }),
          make_svg("path", { d: source.line }),
        ];
  return make_svg("svg", { class: "icon", viewBox: "0 0 24 24", "aria-hidden": "true" }, ...parts);
}
