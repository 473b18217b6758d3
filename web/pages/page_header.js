// The header of the start, jobs and admin pages. Its markup is in header.part.html.

/** @import {Me} from "../api/http.js" */
import { may_create } from "../api/http.js";
import { label_of } from "../lib/text.js";
import { fill, find, make } from "../ui/dom.js";
import { avatar } from "../ui/person.js";

/** @param {Me} me */
function describe_me({ name, role }) {
  return [
    avatar(name),
    make("b", { class: "one-line" }, name),
    make("small", {}, role === "guest" ? "by a view-only link" : label_of(role)),
  ];
}

/**
 * Shows who is looking, and the pages that are of use to them.
 * @param {"projects" | "jobs" | "admin"} page the one that is open
 * @param {Me | null} me null while that is not known
 */
export function show_header(page, me) {
  find(`nav [href="${page}.html"]`, HTMLElement).setAttribute("aria-current", "page");
  find("#pages", HTMLElement).hidden = page === "projects" && !(me && may_create(me));
  find("#admin-link", HTMLElement).hidden = page !== "admin" && me?.role !== "admin";
  fill(find("#me", HTMLElement), ...(me ? describe_me(me) : []));
}
