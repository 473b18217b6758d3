// Tells the artist when the files that `burin serve FILE` made the project from have changed.

/** @import {ProjectContext} from "../../dialogs/project_context.js" */
/** @import {Session} from "../session/session.js" */
import { project_path, request } from "../../api/http.js";
import { show_import_warnings } from "../../dialogs/import.js";
import { work_dialog } from "../../dialogs/prompts.js";
import { forget, recall, remember } from "../../lib/preferences.js";
import { button } from "../../ui/buttons.js";
import { make } from "../../ui/dom.js";
import { find_card, line_list, show_card } from "./notices.js";

/** @typedef {{file: string | null, changed: string[], missing: string[]}} Source */

export class SourceNotice {
  #session;
  #context;
  /** The card's lines at the last look, as JSON. */
  #news = "";
  #is_dismissed = false;
  #latest_check = 0;

  /**
   * @param {Session} session
   * @param {ProjectContext} context
   */
  constructor(session, context) {
    this.#session = session;
    this.#context = context;
    // The artist comes back from the program that wrote the files.
    window.addEventListener("focus", () => this.check());
  }

  async check() {
    const this_check = ++this.#latest_check;
    if (!this.#session.is_online) return;
    if (!this.#session.presence.may_edit) return find_card("source")?.remove();
    // The editor tells of a lost connection, and the next look tries again.
    const source = await request("GET", this.#path()).catch(() => null);
    if (source && this_check === this.#latest_check) this.#show(source);
  }

  /** @param {Source} source */
  #show(source) {
    const { changed, missing } = source;
    const lines = [
      ...changed.map((name) => `${name} has changed.`),
      ...missing.map((name) => `${name} is missing.`),
    ];
    const news = JSON.stringify(lines);
    const key = `source.${this.#context.project_id()}`;
    if (news !== this.#news) {
      this.#news = news;
      this.#is_dismissed = recall(key) === news;
      if (!this.#is_dismissed) forget(key);
      find_card("source")?.remove();
    }
    if (lines.length === 0 || this.#is_dismissed || find_card("source")) return;

    const can_reload = changed.length > 0;
    const title = can_reload ? "Source files have changed" : "Source files are missing";
    const offer = can_reload && button("Reload and keep the layers", () => this.#reload(source));
    show_card("source", title, make("div", {}, line_list(lines), offer), () => {
      this.#is_dismissed = true;
      // Only this card offers to reload, so that offer returns with the next visit.
      if (!can_reload) remember(key, news);
    });
  }

  /** @param {Source} source */
  async #reload({ file }) {
    await work_dialog("Reload the source files", file ?? "", async (task, dialog) => {
      await task.catch_up(this.#context.settled());
      task.wait("Reloading…");
      const { warnings } = await request("POST", this.#path("reload"));
      this.#context.notify("The source files are reloaded. You can undo this.");
      if (warnings.length === 0) return dialog.close();
      show_import_warnings(dialog, warnings, () => dialog.close());
      dialog.set_title("Reloaded, with warnings");
    });
    await this.check();
  }

  /** @param {...string} parts */
  #path(...parts) {
    return project_path(this.#context.project_id(), "source", ...parts);
  }
}
