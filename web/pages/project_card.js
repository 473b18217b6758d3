// A project's card on the start page, with its menu.

/** @import {ProjectSummary} from "../api/http.js" */
/** @import {Command} from "./project_commands.js" */
import { api_url, project_path } from "../api/http.js";
import { editor_url } from "../api/page_urls.js";
import { as_sentence, counted, format_bytes, format_date } from "../lib/text.js";
import { icon, make } from "../ui/elements.js";
import { icon_button } from "../ui/project_dom.js";

/** @param {ProjectSummary} project */
function picture({ id, modified, thumbnail, fault }) {
  if (fault) {
    const cause = make("small", {}, as_sentence(fault));
    const title = make("b", {}, icon("warning"), "Cannot be opened");
    return make("div", { class: "card-picture card-fault" }, title, cause);
  }
  const placeholder = make("small", { class: "card-placeholder" }, icon("relief"));
  const frame = make("div", { class: "card-picture" }, placeholder);
  if (!thumbnail) placeholder.append("No preview yet");
  if (!thumbnail) return frame;
  // A page keeps an image by its address, whatever the server says about caching.
  const src = `${api_url(project_path(id, "thumbnail.jpg"))}?at=${modified}`;
  const image = frame.appendChild(make("img", { loading: "lazy", alt: "", src }));
  image.addEventListener("error", () => image.remove());
  return frame;
}

/**
 * @param {string} label
 * @param {Command[]} commands
 * @param {(command: Command) => unknown} on_choice
 */
function menu(label, commands, on_choice) {
  const items = commands.map((command) => {
    const item = make(
      "button",
      { role: "menuitem", tabindex: -1 },
      icon(command.icon),
      command.name,
    );
    item.addEventListener("click", () => {
      opener.focus();
      set_open(false);
      on_choice(command);
    });
    return item;
  });
  const list = make("div", { class: "panel", role: "menu", "aria-label": label }, ...items);
  const opener = icon_button("more", label, () => set_open(list.hidden));
  opener.setAttribute("aria-haspopup", "menu");
  const holder = make("div", { class: "card-menu" }, opener, list);

  /** @param {boolean} is_open */
  function set_open(is_open) {
    list.hidden = !is_open;
    opener.setAttribute("aria-expanded", String(is_open));
    if (!is_open) return;
    items[0].focus();
    list.scrollIntoView({ block: "nearest" });
  }
  set_open(false);

  // Safari gives a pressed button no focus, so the menu would close before the click.
  holder.addEventListener("mousedown", (event) => event.preventDefault());
  holder.addEventListener("focusout", ({ relatedTarget }) => {
    if (!(relatedTarget instanceof Node && holder.contains(relatedTarget))) set_open(false);
  });
  list.addEventListener("keydown", (event) => {
    const at = items.findIndex((item) => item === event.target);
    const next = { ArrowDown: (at + 1) % items.length, ArrowUp: at - 1, Home: 0, End: -1 }[
      event.key
    ];
    if (event.key === "Escape") {
      opener.focus();
      set_open(false);
    } else if (next !== undefined) {
      event.preventDefault();
      items.at(next)?.focus();
    }
  });
  return holder;
}

/**
 * @param {ProjectSummary} project
 * @param {string} own_name
 * @param {Command[]} commands
 * @param {(command: Command) => unknown} on_choice
 */
export function project_card(project, own_name, commands, on_choice) {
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
    commands.length > 0 && menu(`Actions for ${name}`, commands, on_choice),
  );
}
