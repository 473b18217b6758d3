// Remarks and warnings within a form or a page.

/** @import {Child} from "./dom.js" */
import { make } from "./dom.js";
import { icon } from "./icon.js";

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
