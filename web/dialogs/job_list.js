// A queue of render jobs, a page at a time. It keeps itself up to date while it can be seen.

/** @import {Job, JobPage} from "./job_text.js" */
import { request } from "../api/http.js";
import { error_text } from "../lib/text.js";
import { button } from "../ui/buttons.js";
import { fill, make } from "../ui/dom.js";
import { callout } from "../ui/messages.js";
import { JobRow } from "./job_row.js";
import { has_ended } from "./job_text.js";

const BUSY_REFRESH_MS = 1000;
const IDLE_REFRESH_MS = 5000;

/**
 * @typedef {object} JobListOptions
 * @property {string} me the name of who is looking
 * @property {string} [project] whose jobs alone are listed
 * @property {number} page_size
 * @property {string} blank shown in place of an empty list
 * @property {(job: Job) => void} [retried]
 */

export class JobList {
  element;

  #options;
  #list = make("ul", { class: "job-list", "aria-label": "Jobs", tabindex: -1, hidden: true });
  #blank;
  #load_failure = make("div");
  #action_failure = make("div");
  #newer = button("Newer", () => this.#turn(this.#cursors.slice(0, -1)));
  #older = button("Older", () => this.#next && this.#turn([...this.#cursors, this.#next]));
  #pager = make("div", { class: "button-row", hidden: true }, this.#newer, this.#older);
  /** @type {Map<number, JobRow>} By job. */
  #rows = new Map();
  /** @type {number[]} The `before` of each page that was turned to. */
  #cursors = [];
  /** @type {number | null} */
  #next = null;
  #latest_load = 0;
  #timer = 0;
  #life = new AbortController();

  /** @param {JobListOptions} options */
  constructor(options) {
    this.#options = options;
    this.#blank = make("p", { class: "no-jobs", hidden: true }, options.blank);
    const parts = [this.#load_failure, this.#action_failure, this.#list, this.#blank, this.#pager];
    this.element = make("div", { class: "job-queue" }, ...parts);
    const { signal } = this.#life;
    document.addEventListener("visibilitychange", () => this.#load(), { signal });
  }

  show_newest() {
    return this.#turn([]);
  }

  stop() {
    this.#life.abort();
  }

  /** @param {number[]} cursors */
  #turn(cursors) {
    this.#cursors = cursors;
    this.#next = null;
    return this.#load();
  }

  /** @returns {Promise<void>} */
  async #load() {
    clearTimeout(this.#timer);
    if (document.hidden || this.#life.signal.aborted) return;
    const this_load = ++this.#latest_load;
    const { project, page_size } = this.#options;
    const query = new URLSearchParams({ limit: String(page_size), ...(project && { project }) });
    if (this.#cursors.length > 0) query.set("before", String(this.#cursors.at(-1)));

    let pause_ms = IDLE_REFRESH_MS;
    try {
      /** @type {JobPage} */
      const page = await request("GET", `jobs?${query}`);
      if (this_load !== this.#latest_load) return;
      if (page.jobs.length === 0 && this.#cursors.length > 0)
        return this.#turn(this.#cursors.slice(0, -1));
      fill(this.#load_failure);
      this.#show(page);
      if (!page.jobs.every(has_ended)) pause_ms = BUSY_REFRESH_MS;
    } catch (error) {
      if (this_load !== this.#latest_load) return;
      // The same alert would be read aloud again.
      if (this.#load_failure.textContent !== error_text(error))
        fill(this.#load_failure, callout("error", error_text(error)));
    }
    this.#timer = setTimeout(() => this.#load(), pause_ms);
  }

  /** @param {JobPage} page */
  #show({ jobs, next }) {
    this.#list.hidden = jobs.length === 0;
    this.#blank.hidden = jobs.length > 0;
    for (const [id, { element }] of this.#rows) {
      if (jobs.some((job) => job.id === id)) continue;
      if (element.contains(document.activeElement)) this.#list.focus();
      element.remove();
      this.#rows.delete(id);
    }
    jobs.forEach((job, index) => {
      const row = this.#rows.get(job.id) ?? this.#add_row(job, index);
      row.show(job);
    });
    this.#next = next;
    this.#newer.disabled = this.#cursors.length === 0;
    this.#older.disabled = next === null;
    this.#pager.hidden = this.#newer.disabled && this.#older.disabled;
  }

  /**
   * @param {Job} job
   * @param {number} index
   */
  #add_row(job, index) {
    const { me, retried = () => {} } = this.#options;
    const row = new JobRow(job, me, (work) => this.#act(work), retried);
    this.#rows.set(job.id, row);
    this.#list.insertBefore(row.element, this.#list.children[index] ?? null);
    return row;
  }

  /** @param {() => Promise<unknown>} work */
  async #act(work) {
    fill(this.#action_failure);
    try {
      await work();
    } catch (error) {
      fill(this.#action_failure, callout("error", error_text(error)));
      this.#action_failure.scrollIntoView({ block: "nearest" });
    }
    await this.#load();
  }
}
