// A project's card on the start page, with its menu.

/** @import {ProjectSummary} from "../api/http.js" */
/** @import {MenuItem} from "../ui/menu.js" */
import { api_url, project_path } from "../api/http.js";
import { editor_url } from "../api/page_urls.js";
import { as_sentence, counted, format_bytes, format_date } from "../lib/text.js";
import { find, make } from "../ui/dom.js";
import { icon } from "../ui/icon.js";
import { menu } from "../ui/menu.js";

/** @param {ProjectSummary} project */
function picture(project) {
  if (project.fault) {
    const cause = make("small", {}, as_sentence(project.fault));
    const title = make("b", {}, icon("warning"), "Cannot be opened");
    return make("div", { class: "card-picture card-fault" }, title, cause);
  }
  const caption = !project.thumbnail && make("span", {}, "No preview yet");
  const placeholder = make("small", { class: "card-placeholder" }, icon("contours"), caption);
  const frame = make("div", { class: "card-picture" }, placeholder);
  load_thumbnail(frame, project);
  return frame;
}

/**
 * Fetches a card's picture anew. The old one shows until then.
 * @param {Element} card
 * @param {ProjectSummary} project
 */
export function load_thumbnail(card, { id, thumbnail, fault }) {
  if (!thumbnail || fault) return;
  const placeholder = find(".card-placeholder", HTMLElement, card);
  placeholder.querySelector("span")?.remove();
  const image = card.querySelector("img") ?? make("img", { loading: "lazy", alt: "" });
  image.onerror = () => image.remove();
  // A page keeps an image by its address, whatever the server says about caching.
  image.src = `${api_url(project_path(id, "thumbnail.jpg"))}?at=${Date.now()}`;
  if (!image.parentNode) placeholder.after(image);
}

/**
 * @param {ProjectSummary} project
 * @param {string} own_name
 * @param {MenuItem[]} commands
 */
export function project_card(project, own_name, commands) {
  const { id, name, objects, modified, bytes, fault, owner, right } = project;
  const facts = [
    modified > 0 && format_date(modified),
    bytes > 0 && format_bytes(bytes),
    objects.length > 1 && counted(objects.length, "object"),
  ];
  const href = fault ? undefined : editor_url(id);
  return make(
    "li",
    { class: "card", "data-project": id },
    picture(project),
    !fault &&
      make(
        "div",
        { class: "card-tags" },
        owner && owner !== own_name && make("small", { class: "one-line" }, `By ${owner}`),
        right === "view" && make("small", {}, "View only"),
      ),
    make(
      "div",
      { class: "card-caption" },
      make(fault ? "b" : "a", { class: "one-line", title: name, href }, name),
      make("small", { class: "one-line" }, facts.filter(Boolean).join(" · ")),
    ),
    commands.length > 0 && menu(`Actions for ${name}`, commands),
  );
}
