// The start page: the server's projects, and the ways to make a new one.

/** @import {ProjectSummary} from "./api.js" */
import { ApiError, request } from "./api.js";
import { find } from "./elements.js";
import { fill, icon, make, note } from "./project_dom.js";
import { dropped_files } from "./project_files.js";
import { work_dialog } from "./project_prompts.js";
import { PRIMITIVES } from "./project_source.js";
import { project_card } from "./projects_card.js";
import { COMMANDS, create_dialog } from "./projects_commands.js";
import { explain_failure, token_form } from "./projects_obstacles.js";

/** Fewer are taken in at a glance. */
const SEARCHABLE_COUNT = 7;
const RETRY_MS = 3000;

const library = find("#library", HTMLElement);
const obstacle = find("#obstacle", HTMLElement);
const cards = find("#cards", HTMLElement);
const search = find("#search", HTMLInputElement);

/** @type {ProjectSummary[]} */
let projects = [];
let latest_load = 0;
let retry_timer = 0;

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
  const commands = COMMANDS.filter(({ applies }) => applies(project));
  return project_card(project, commands, async (command) => {
    const made = await command.run(project);
    await load();
    focus_card(made?.id ?? project.id);
  });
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
  const [title, advice] =
    projects.length === 0
      ? ["No projects yet", "Start from a shape above, or drop a mesh anywhere on this page."]
      : [`Nothing matches “${search.value}”`, "Search looks at the names of projects and objects."];
  blank.hidden = shown.length > 0;
  fill(blank, make("h3", {}, title), note(advice));
}

/** @param {unknown} error */
function show_obstacle(error) {
  const code = error instanceof ApiError ? error.code : "failed";
  const needs_token = code === "unauthorized";
  if (!needs_token) retry_timer = setTimeout(load, RETRY_MS);
  // Building it anew would drop what was typed, and be read aloud again.
  if (obstacle.dataset.code === code) return;
  obstacle.dataset.code = code;
  fill(obstacle, ...(needs_token ? token_form(load) : explain_failure(error, load)));
  library.hidden = true;
  obstacle.hidden = false;
  obstacle.querySelector("input")?.focus();
}

async function load() {
  const this_load = ++latest_load;
  clearTimeout(retry_timer);
  try {
    const reply = await request("GET", "projects");
    if (this_load !== latest_load) return;
    const is_same = !library.hidden && JSON.stringify(reply.projects) === JSON.stringify(projects);
    projects = reply.projects;
    delete obstacle.dataset.code;
    obstacle.hidden = true;
    library.hidden = false;
    if (!is_same) show_projects();
  } catch (error) {
    if (this_load === latest_load) show_obstacle(error);
  }
}

/** @param {File[] | string} start files, or a primitive */
async function create(start) {
  if (await create_dialog(start)) await load();
}

function show_starters() {
  const files = make(
    "button",
    { class: "starter starter-files" },
    icon("upload"),
    make(
      "span",
      {},
      make("b", {}, "Import files"),
      make("small", {}, "Drop a mesh and its maps, a scene or a .burin archive"),
    ),
  );
  files.addEventListener("click", () => create([]));
  const shapes = PRIMITIVES.map(([primitive, name]) => {
    const shape = make("button", { class: "starter" }, icon(primitive), name);
    shape.addEventListener("click", () => create(primitive));
    return shape;
  });
  fill(find("#starters", HTMLElement), files, ...shapes);
}

function take_drops() {
  const veil = find("#drop-veil", HTMLElement);
  window.addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    veil.hidden = library.hidden;
  });
  veil.addEventListener("dragleave", () => (veil.hidden = true));
  window.addEventListener("drop", async (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    veil.hidden = true;
    if (library.hidden) return;
    await dropped_files(event.dataTransfer).then(create, (error) =>
      work_dialog("New project", "The files could not be taken.", () => Promise.reject(error)),
    );
  });
}

/** The server has set the cookie, and an address gets bookmarked and passed on. */
function hide_token() {
  const url = new URL(location.href);
  url.searchParams.delete("token");
  history.replaceState(null, "", url);
}

hide_token();
show_starters();
take_drops();
search.addEventListener("input", show_projects);
// Work in another tab, or on the page that Back has just left, changes the list.
document.addEventListener("visibilitychange", () => document.hidden || load());
load();
