// The parts of the admin page.

/** @import {Child} from "../ui/dom.js" */
/** @import {ProjectStatus, Resources, usage} from "./admin_usage.js" */
import { editor_url } from "../api/page_urls.js";
import { describe_method } from "../lib/device_text.js";
import { as_sentence, counted, format_bytes, format_duration, label_of } from "../lib/text.js";
import { make } from "../ui/dom.js";
import { callout, note } from "../ui/messages.js";
import { avatar, peer_color } from "../ui/person.js";

/** @typedef {ReturnType<typeof usage>} Usage */

export const UNKNOWN = "–";

/** @param {number | null} share */
export function percent(share) {
  return share === null ? UNKNOWN : `${Math.round(100 * Math.min(1, share))}%`;
}

/**
 * @param {string[]} words the headings of the columns that hold words
 * @param {string[]} numbers and of those after them, which are set to the right
 * @param {Child[][]} rows
 */
function table(words, numbers, rows) {
  /** @type {(tag: "th" | "td", cells: Child[]) => Node} */
  const line = (tag, cells) =>
    make(
      "tr",
      {},
      ...cells.map((cell, at) => make(tag, { class: at >= words.length && "number" }, cell)),
    );
  return make(
    "table",
    {},
    make("thead", {}, line("th", [...words, ...numbers])),
    make("tbody", {}, ...rows.map((cells) => line("td", cells))),
  );
}

/**
 * @param {string} name
 * @param {string} [color]
 */
export function person(name, color) {
  const text = make("b", { class: "one-line", title: name }, name);
  return make("div", { class: "person" }, avatar(name, color), text);
}

/** @param {{id: string, name: string}} project */
function project_link({ id, name }) {
  return make("a", { class: "one-line", href: editor_url(id), title: name }, name);
}

/**
 * @param {string} label
 * @param {number | null} share
 * @param {string} text
 */
function gauge(label, share, text) {
  const bar = make("progress", { value: Math.min(1, share || 0), "aria-label": label });
  return make("div", { class: "gauge" }, make("small", {}, label), make("span", {}, text), bar);
}

/** @param {Resources} resources */
export function server_card({ memory, disk }) {
  const [used, budget] = [memory.used_bytes, memory.budget_bytes].map(format_bytes);
  const [free, reserve] = [disk.free_bytes, disk.reserve_bytes].map(format_bytes);
  const rule = "Jobs, uploads and new projects stop when the free space is down to the reserve.";
  return make(
    "article",
    { class: "table-box" },
    make(
      "header",
      {},
      make(
        "div",
        {},
        make("h3", {}, `${free} of disk free, with a reserve of ${reserve}`),
        make("small", {}, rule),
      ),
      gauge("Memory", memory.used_bytes / memory.budget_bytes, `${used} of ${budget}`),
    ),
    disk.free_bytes <= disk.reserve_bytes &&
      callout("warning", "The disk is down to its reserve. Empty the bin, or delete old jobs."),
  );
}

/** @param {ProjectStatus} project */
function fault_warning({ name, unsaved, storage_fault }) {
  if (!storage_fault) return null;
  const risk = unsaved > 0 && ` Stopping the server now would lose ${counted(unsaved, "change")}.`;
  return callout("warning", `“${name}” cannot be saved: ${as_sentence(storage_fault)}`, risk);
}

/** @param {Usage["devices"][number]} device */
export function device_card({
  name,
  traversal,
  answers,
  warning,
  used_bytes,
  memory_bytes,
  load,
  projects,
}) {
  const memory = `${format_bytes(used_bytes)} of ${format_bytes(memory_bytes)}`;
  const rows = projects.map((project) => [
    project_link(project),
    String(project.viewers.length),
    format_bytes(project.device_bytes),
    project.unsaved > 0 ? counted(project.unsaved, "change") : "None",
  ]);
  return make(
    "article",
    { class: "device table-box" },
    make(
      "header",
      {},
      make("div", {}, make("h3", {}, name), make("small", {}, describe_method(traversal))),
      gauge("Memory", used_bytes / memory_bytes, memory),
      gauge("Load", load, percent(load)),
    ),
    !answers && callout("warning", "This device does not answer."),
    warning !== null && callout("warning", `No GPU is in use: ${warning}.`),
    ...projects.map(fault_warning),
    rows.length > 0
      ? table(["Project"], ["Open views", "Memory", "Unsaved"], rows)
      : note("No project is on this device."),
  );
}

/** @param {Usage["viewers"]} viewers */
export function viewer_table(viewers) {
  if (viewers.length === 0) return note("Nobody has a project open.");
  return table(
    ["Person", "Project", "Access", "Doing", "Address"],
    ["View", "Frames/s", "Load", "Waiting inputs", "On for"],
    viewers.map((viewer) => [
      person(viewer.name, peer_color(viewer.id)),
      project_link(viewer.project),
      label_of(viewer.right),
      viewer.sculpting ? "Sculpting" : viewer.frames_per_ms ? "Viewing" : "Idle",
      viewer.address,
      `${viewer.width} × ${viewer.height}`,
      viewer.frames_per_ms === null ? UNKNOWN : (1000 * viewer.frames_per_ms).toFixed(1),
      percent(viewer.load),
      String(viewer.queued_inputs),
      format_duration(viewer.seconds),
    ]),
  );
}
