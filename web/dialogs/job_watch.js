// Tells of the end of each job that this page has started, whether or not its queue is open.

/** @import {Job, JobPage} from "./job_text.js" */
/** @import {ProjectContext} from "./project_context.js" */
import { request } from "../api/http.js";
import { limits } from "../constants.js";
import { has_ended } from "./job_text.js";

const REFRESH_MS = 2000;

export class JobWatch {
  /** @type {Set<number>} */
  #ids = new Set();
  #context;
  #is_ticking = false;

  /** @param {ProjectContext} context */
  constructor(context) {
    this.#context = context;
  }

  /** @param {Job} job */
  add({ id }) {
    this.#ids.add(id);
    if (!this.#is_ticking) setTimeout(() => this.#tick(), REFRESH_MS);
    this.#is_ticking = true;
  }

  async #tick() {
    // The editor tells of a lost connection, and the next tick tries again.
    if (!document.hidden) await this.#check().catch(() => {});
    this.#is_ticking = this.#ids.size > 0;
    if (this.#is_ticking) setTimeout(() => this.#tick(), REFRESH_MS);
  }

  /** Reads the list, which answers for many jobs at once, and for removed ones without an error. */
  async #check() {
    let unseen = [...this.#ids].sort((a, b) => b - a);
    while (unseen.length > 0) {
      const limit = Math.min(limits.jobs_per_page, unseen[0] - Math.min(...unseen) + 1);
      /** @type {JobPage} */
      const { jobs, next } = await request("GET", `jobs?before=${unseen[0] + 1}&limit=${limit}`);
      for (const id of unseen.filter((id) => id >= (next ?? 0))) {
        const job = jobs.find((listed) => listed.id === id);
        if (!job || has_ended(job)) this.#ids.delete(id);
        if (job?.state === "done") this.#context.show_render(job);
        if (job?.state === "failed")
          this.#context.notify(`Job ${id} failed. Render says why.`, "error");
      }
      unseen = unseen.filter((id) => id < (next ?? 0));
    }
  }
}
