// One job in a queue. It is changed in place, so that polling takes no focus or open menu away.

/** @import {Job} from "./job_text.js" */
import { request } from "../api/http.js";
import { as_sentence, format_date } from "../lib/text.js";
import { button, icon_button } from "../ui/buttons.js";
import { make, set_text } from "../ui/dom.js";
import { set_options } from "../ui/fields.js";
import { icon } from "../ui/icon.js";
import { describe_settings, describe_state, describe_trouble, has_ended } from "./job_text.js";
import { is_one_picture } from "./job_text.js";
import { download_results, preview_url, view_dialog } from "./job_viewer.js";
import { delete_dialog } from "./prompts.js";

/** @type {[number, string][]} */
const PRIORITIES = [
  [10, "High priority"],
  [0, "Normal priority"],
  [-10, "Low priority"],
];

export class JobRow {
  element;

  #job;
  #path;
  #preview = make("img", { alt: "", hidden: true });
  #settings = make("small");
  #state = make("span", { class: "job-state status-dot" });
  #bar = make("progress", { "aria-label": "Progress" });
  #trouble = make("p", { class: "job-trouble" });
  #priority = make("select", { "aria-label": "Priority", title: "Priority among your own jobs" });
  #cancel;
  #retry;
  #view;
  #download;
  #remove;
  #asked_preview = "";

  /**
   * @param {Job} job
   * @param {string} me the name of who is looking
   * @param {(work: () => Promise<unknown>) => void} act reports a failure, and reloads the list
   * @param {(job: Job) => void} retried
   */
  constructor(job, me, act, retried) {
    this.#job = job;
    const path = (this.#path = `jobs/${job.id}`);
    this.#cancel = button("Cancel", () => act(() => request("DELETE", path)));
    this.#retry = button("Retry", () => act(() => request("POST", `${path}/retry`).then(retried)));
    this.#view = button("View", () => view_dialog(this.#job));
    this.#download = button("Download", () => act(() => download_results(this.#job)));
    this.#remove = icon_button("trash", "Remove", () => act(() => this.#ask_to_remove()));
    this.#priority.addEventListener("change", () =>
      act(() => request("PATCH", path, { priority: Number(this.#priority.value) })),
    );
    this.#preview.addEventListener("load", () => (this.#preview.hidden = false));
    this.#preview.addEventListener("click", () => this.#view.hidden || this.#view.click());
    this.#preview.addEventListener("error", () => (this.#preview.hidden = true));

    const title = make(
      "div",
      { class: "job-title" },
      make("b", { class: "one-line", title: job.name, dir: "auto" }, job.name),
      make("small", { class: "one-line" }, `#${job.id}`, job.owner !== me && ` · ${job.owner}`),
    );
    const warnings = job.warnings.map((text) => make("small", {}, as_sentence(text)));
    const facts = [this.#settings, this.#state, this.#bar, this.#trouble, ...warnings];
    const results = [this.#view, this.#download];
    const buttons = [...results, this.#priority, this.#cancel, this.#retry, this.#remove];
    this.element = make(
      "li",
      { class: "job", "aria-label": `Job ${job.id}`, tabindex: -1 },
      make("div", { class: "job-preview" }, icon("image"), this.#preview),
      title,
      make("div", { class: "job-facts" }, ...facts),
      make("div", { class: "job-buttons" }, ...buttons),
    );
  }

  /** @param {Job} job */
  show(job) {
    this.#job = job;
    const focused = this.element.querySelector(":focus");
    this.element.dataset.state = job.state;
    set_text(this.#settings, describe_settings(job));
    set_text(this.#state, describe_state(job));
    set_text(this.#trouble, describe_trouble(job));
    this.#state.title = job.expires ? `Kept until ${format_date(job.expires)}` : "";
    this.#bar.value = job.progress;
    this.#bar.hidden = this.#priority.hidden = this.#cancel.hidden = has_ended(job);
    this.#retry.hidden = !has_ended(job) || job.state === "done";
    this.#view.hidden = this.#download.hidden = job.frames_done === 0;
    set_text(this.#download, is_one_picture(job) ? "Download" : "Download ZIP");
    this.#show_priority(job.priority);
    this.#show_preview(job);
    if (focused instanceof HTMLElement && focused.hidden) this.element.focus();
  }

  /** @param {number} priority which a script may have set to any number */
  #show_priority(priority) {
    const list = this.#priority;
    if (![...list.options].some(({ value }) => value === String(priority))) {
      const levels = new Map([[priority, `Priority ${priority}`], ...PRIORITIES]);
      const sorted = [...levels].sort(([a], [b]) => b - a);
      set_options(list, sorted);
    }
    if (list.value !== String(priority)) list.value = String(priority);
  }

  /**
   * Asks only once there is one, since browsers log each 404, and one question at a time.
   * @param {Job} job
   */
  #show_preview(job) {
    if (!job.has_preview) return;
    const address = preview_url(job);
    if (address === this.#asked_preview || !this.#preview.complete) return;
    this.#preview.src = this.#asked_preview = address;
  }

  #ask_to_remove() {
    const job = this.#job;
    const fate = has_ended(job) ? "The job and" : "The job stops, and";
    return delete_dialog({
      title: `Remove job ${job.id}, “${job.name}”?`,
      consequence: `${fate} its pictures are deleted for good. The project stays as it is.`,
      path: `${this.#path}?remove=1`,
    });
  }
}
