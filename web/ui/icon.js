// Icons are outlines in a 24 by 24 box, in the colour of the text around them.

import { make_svg } from "./dom.js";

const SHADE_OPACITY = "0.22";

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
