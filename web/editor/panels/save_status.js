/** @import {Session} from "../session/session.js" */
import { api_url, project_path } from "../../api/http.js";
import { capitalised } from "../../lib/text.js";
import { find, set_text } from "../../ui/dom.js";

const LABELS = { offline: "", saved: "Saved", saving: "Saving…", failed: "Not saved" };

/** Says quietly that the work is safe, and loudly when it is not. */
export class SaveStatus {
  #label = find("#saved", HTMLElement);
  #banner = find("#storage", HTMLElement);
  #reason = find("#storage-reason", HTMLElement);
  #archive = find("#storage-archive", HTMLAnchorElement);
  #is_at_risk = false;

  constructor() {
    window.addEventListener("beforeunload", (event) => {
      if (this.#is_at_risk) event.preventDefault();
    });
  }

  /**
   * @param {Session} session
   * @param {boolean} has_unsent_edits
   */
  show({ inputs: { saves }, is_online, welcome, presence }, has_unsent_edits) {
    const { fault } = saves;
    const progress = saves.is_saved && !has_unsent_edits ? "saved" : "saving";
    const state = !is_online || !presence.may_edit ? "offline" : fault ? "failed" : progress;
    this.#is_at_risk = state === "saving" || state === "failed";
    if (fault && welcome) {
      set_text(this.#reason, capitalised(fault));
      this.#archive.href = api_url(project_path(welcome.project, "archive.burin"));
    }
    if (this.#label.dataset.state === state) return;
    this.#label.dataset.state = state;
    set_text(this.#label, LABELS[state]);
    this.#banner.hidden = state !== "failed";
  }
}
