// The start page: the server's projects, and the ways to make a new one.

/** @import {Me, ProjectSummary} from "../api/http.js" */
import { may_create, request } from "../api/http.js";
import { hide_token } from "../api/page_urls.js";
import { choices } from "../constants.js";
import { blender_offer } from "../dialogs/blender_offer.js";
import { work_dialog } from "../dialogs/prompts.js";
import { PRIMITIVES } from "../dialogs/source_form.js";
import { with_labels } from "../lib/text.js";
import { button } from "../ui/buttons.js";
import { fill, find, make } from "../ui/dom.js";
import { accept_dropped_files } from "../ui/file_drop.js";
import { icon } from "../ui/icon.js";
import { note } from "../ui/messages.js";
import { Bin } from "./bin.js";
import { LoadError } from "./load_error.js";
import { show_header } from "./page_header.js";
import { load_thumbnail, project_card } from "./project_card.js";
import { COMMANDS, create_dialog, open_example } from "./project_commands.js";

/** Fewer are taken in at a glance. */
const SEARCHABLE_COUNT = 7;
/** The server stores a project's last picture just after its editor has been left. */
const LATE_THUMBNAIL_MS = 1500;

const EXAMPLE_LABELS = { demo: "Mossy boulder", tower: "Brick tower", nine: "Nine objects" };

const start_page = find("#start", HTMLElement);
const load_error = new LoadError(start_page, "The projects cannot be listed", load);
const cards = find("#cards", HTMLElement);
const search = find("#search", HTMLInputElement);
const bin = new Bin(load, focus_card);

/** @type {Me} */
let me = { name: "", role: "guest" };
/** @type {ProjectSummary[]} */
let projects = [];
let latest_load = 0;
let late_timer = 0;

/**
 * Without case and accents.
 * @param {string} text
 */
function folded(text) {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}

/** @param {string} [id] of the project whose card takes the focus */
function focus_card(id) {
  const card = [...cards.querySelectorAll("li")].find(({ dataset }) => dataset.project === id);
  const control = card?.querySelector("a, button");
  (control instanceof HTMLElement ? control : find("#list-title", HTMLElement)).focus();
}

/** @param {ProjectSummary} project */
function card_of(project) {
  const commands = COMMANDS.filter(({ applies }) => applies(project)).map((command) => ({
    ...command,
    async run() {
      const made = await command.run(project);
      await load();
      focus_card(made?.id ?? project.id);
    },
  }));
  return project_card(project, me.name, commands);
}

function show_projects() {
  search.hidden = projects.length < SEARCHABLE_COUNT && !search.value;
  const words = folded(search.value).split(/\s+/);
  const shown = projects.filter(({ name, objects }) => {
    const text = folded([name, ...objects.map((object) => object.name)].join(" "));
    return words.every((word) => text.includes(word));
  });
  fill(cards, ...shown.map(card_of));
  find("#count", HTMLElement).textContent =
    shown.length < projects.length
      ? `${shown.length} of ${projects.length}`
      : `${shown.length || ""}`;

  const blank = find("#no-cards", HTMLElement);
  const first_step = may_create(me)
    ? "Start from a shape above, or drop a mesh anywhere on this page."
    : "Projects show here once they are shared with you.";
  const [title, advice] =
    projects.length === 0
      ? ["No projects yet", first_step]
      : [`Nothing matches “${search.value}”`, "Search looks at the names of projects and objects."];
  blank.hidden = shown.length > 0;
  fill(blank, make("h3", {}, title), note(advice));
}

/** @param {ProjectSummary[]} listed */
function load_thumbnails(listed) {
  for (const card of cards.querySelectorAll("li")) {
    const project = listed.find(({ id }) => id === card.dataset.project);
    if (project && !card.querySelector(".card-fault")) load_thumbnail(card, project);
  }
}

/** The second look changes only pictures, since new cards would close a menu under the pointer. */
function arrive() {
  clearTimeout(late_timer);
  if (document.hidden) return;
  load();
  late_timer = setTimeout(async () => {
    // A failure has been told of by the first look, or will be by the next.
    const reply = start_page.hidden ? null : await request("GET", "projects").catch(() => null);
    if (reply) load_thumbnails(reply.projects);
  }, LATE_THUMBNAIL_MS);
}

async function load() {
  const this_load = ++latest_load;
  try {
    const person = await request("GET", "me");
    const [reply, deleted] = await Promise.all([
      request("GET", "projects"),
      may_create(person) ? request("GET", "bin") : { projects: [] },
    ]);
    if (this_load !== latest_load) return;
    const is_same =
      !start_page.hidden &&
      JSON.stringify([person, reply.projects]) === JSON.stringify([me, projects]);
    [me, projects] = [person, reply.projects];
    load_error.clear();
    bin.show(deleted.projects, me.name);
    if (is_same) return load_thumbnails(projects);
    show_header("projects", me);
    find("#new", HTMLElement).hidden = !may_create(me);
    show_projects();
  } catch (error) {
    if (this_load !== latest_load) return;
    show_header("projects", null);
    load_error.show(error);
  }
}

/** @param {File[] | string} start files, or a primitive */
async function create(start) {
  if (await create_dialog(start)) await load();
}

function show_sources() {
  const files = make(
    "button",
    { class: "source source-files" },
    icon("upload"),
    make(
      "span",
      {},
      make("b", {}, "Import files"),
      make("small", {}, "Drop a mesh and its maps, a scene or a .burin archive"),
    ),
  );
  files.addEventListener("click", () => create([]));
  const shapes = PRIMITIVES.map((shape) => {
    const element = button(shape.label, () => create(shape.name), {
      kind: "plain",
      icon: shape.icon,
    });
    element.className = "source";
    return element;
  });
  const sources = find("#sources", HTMLElement);
  sources.style.setProperty("--shapes", String(shapes.length));
  fill(sources, files, ...shapes);
}

function show_examples() {
  const examples = with_labels(choices.examples, EXAMPLE_LABELS).map(([name, label]) =>
    button(label, () => open_example(name, label), { icon: name === "tower" ? name : undefined }),
  );
  find("#examples", HTMLElement).append(...examples);
}

hide_token();
show_sources();
show_examples();
find("#new", HTMLElement).append(blender_offer());
accept_dropped_files({
  prompt: "Drop to start a new project",
  is_ready: () => !start_page.hidden && may_create(me),
  take: (files) => create(files),
  fail: (error) =>
    work_dialog("New project", "The files could not be taken.", () => Promise.reject(error)),
});
search.addEventListener("input", show_projects);
// Work in another tab, or on the page that Back has just left, changes the list.
document.addEventListener("visibilitychange", arrive);
window.addEventListener("pageshow", ({ persisted }) => persisted && arrive());
arrive();
