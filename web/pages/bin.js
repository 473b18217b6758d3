// The bin on the start page: deleted projects, while they can still be restored.

/** @import {BinEntry, ProjectSummary} from "../api/http.js" */
import { request } from "../api/http.js";
import { delete_dialog, work_dialog } from "../dialogs/prompts.js";
import { forget_project } from "../lib/project_memory.js";
import { counted, format_bytes, format_date, format_days } from "../lib/text.js";
import { button } from "../ui/buttons.js";
import { fill, find, make, set_text } from "../ui/dom.js";
import { list_row, row_list } from "../ui/row_list.js";

/** @param {BinEntry[]} entries */
function size_of(entries) {
  return format_bytes(entries.reduce((sum, { bytes }) => sum + bytes, 0));
}

/** @param {BinEntry} entry */
function path_of({ id }) {
  return `bin/${encodeURIComponent(id)}`;
}

export class Bin {
  #section = find("#bin", HTMLElement);
  #title = find("#bin-title", HTMLElement);
  #sum = find("#bin-sum", HTMLElement);
  #list = find("#bin-list", HTMLElement);
  /** @type {BinEntry[]} */
  #entries = [];
  #own_name = "";
  #reload;
  #focus_card;

  /**
   * @param {() => Promise<void>} reload
   * @param {(id?: string) => void} focus_card
   */
  constructor(reload, focus_card) {
    this.#reload = reload;
    this.#focus_card = focus_card;
    this.#sum.after(button("Empty the bin", () => this.#empty()));
  }

  /**
   * @param {BinEntry[]} entries
   * @param {string} own_name
   */
  show(entries, own_name) {
    // New rows would take the focus away.
    if (JSON.stringify([entries, own_name]) === JSON.stringify([this.#entries, this.#own_name]))
      return;
    this.#entries = entries;
    this.#own_name = own_name;
    this.#section.hidden = entries.length === 0;
    set_text(this.#sum, `${counted(entries.length, "project")}, ${size_of(entries)}`);
    fill(this.#list, row_list("Deleted projects", ...entries.map((entry) => this.#row(entry))));
  }

  /** @param {BinEntry} entry */
  #row(entry) {
    const { name, owner, bytes, deleted, expires } = entry;
    const facts = [
      this.#is_foreign(entry) && `By ${owner}`,
      format_bytes(bytes),
      `Deleted ${format_date(deleted).replace(/^\D/, (letter) => letter.toLowerCase())}`,
      `${format_days(expires - Date.now() / 1000)} left`,
    ];
    return list_row(
      { name, details: facts.filter(Boolean).join(" · ") },
      make(
        "span",
        { class: "button-row" },
        button(`Restore ${name}`, () => this.#restore(entry), { caption: "Restore" }),
        button(`Delete for good: ${name}`, () => this.#delete(entry), {
          kind: "plain",
          caption: "Delete for good",
        }),
      ),
    );
  }

  /** @param {BinEntry} entry */
  #is_foreign({ owner }) {
    return owner !== "" && owner !== this.#own_name;
  }

  /** @param {BinEntry} entry */
  async #restore(entry) {
    const restored = await work_dialog("Restore project", entry.name, async (task, dialog) => {
      task.wait("Restoring…");
      /** @type {ProjectSummary} */
      const project = await request("POST", `${path_of(entry)}/restore`);
      if (project.id !== entry.id) forget_project(project.id);
      dialog.close();
      return project;
    });
    await this.#reload();
    if (restored) this.#focus_card(restored.id);
  }

  /** @param {BinEntry} entry */
  #delete(entry) {
    return this.#confirm({
      title: `Delete “${entry.name}” for good?`,
      consequence:
        "Its sculpting and all its versions are lost. " +
        `This frees ${format_bytes(entry.bytes)} of disk, and cannot be undone.`,
      path: path_of(entry),
      verb: "Delete for good",
    });
  }

  /** The server deletes what is in the bin now, which may be more than this page has shown. */
  async #empty() {
    await this.#reload();
    const entries = this.#entries;
    if (entries.length === 0) return this.#focus_card();
    const foreign = entries.filter((entry) => this.#is_foreign(entry)).length;
    const of_others = foreign > 0 ? `, including ${foreign} that other people own` : "";
    await this.#confirm({
      title: "Empty the bin?",
      consequence:
        `This deletes ${counted(entries.length, "project")} for good${of_others}. ` +
        `It frees ${size_of(entries)} of disk, and cannot be undone.`,
      path: "bin",
      verb: "Empty the bin",
    });
  }

  /** @param {Parameters<typeof delete_dialog>[0]} what */
  async #confirm(what) {
    const is_deleted = await delete_dialog(what);
    await this.#reload();
    if (this.#section.hidden) this.#focus_card();
    else if (is_deleted) this.#title.focus();
  }
}
