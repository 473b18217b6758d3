/** @import {Viewer, ViewerState} from "./viewer.js" */
import { find, set_text } from "./elements.js";

/** @typedef {{title: string, text: string, leads_away?: boolean}} Reason */

/** @type {Partial<Record<ViewerState, Reason>>} */
const REASONS = {
  connecting: { title: "Connecting…", text: "" },
  reconnecting: {
    title: "Reconnecting…",
    text: "The connection was lost. Your view and brush are kept.",
  },
  unreachable: {
    title: "The server does not answer",
    text: "Check that it is running. This page keeps trying.",
  },
  unauthorized: {
    title: "This page needs its access link",
    text: "Open the link that the server printed when it started, with the ?token=… at its end.",
  },
  no_project: {
    title: "There is no such project",
    text: "It may have been deleted, or the address may be mistyped.",
    leads_away: true,
  },
  damaged: {
    title: "This project cannot be opened",
    text: "Its files are damaged.",
    leads_away: true,
  },
  deleted: {
    title: "This project has been deleted",
    text: "Open another one, or start a new one.",
    leads_away: true,
  },
  refused: {
    title: "The live view could not be opened",
    text: "The server may be full, or a proxy on the way may not pass WebSockets. This page keeps trying.",
  },
  outdated: {
    title: "Burin has been updated",
    text: "Reload this page to go on with the new version.",
  },
};

/** @type {Reason} */
const FIRST_FRAME = { title: "Rendering the first frame…", text: "" };

/** Covers the view, and says why, while there is no live picture to sculpt on. */
export class Curtain {
  #curtain = find("#curtain", HTMLElement);
  #title = find("#curtain-title", HTMLElement);
  #text = find("#curtain-text", HTMLElement);
  #reload = find("#reload", HTMLButtonElement);
  #projects = find("#curtain-projects", HTMLElement);

  constructor() {
    this.#reload.addEventListener("click", () => location.reload());
  }

  /** @param {Viewer} viewer */
  show({ state, frame, offline_detail }) {
    const reason = REASONS[state] ?? (frame ? null : FIRST_FRAME);
    this.#curtain.hidden = !reason;
    if (!reason) return;
    set_text(this.#title, reason.title);
    set_text(this.#text, offline_detail || reason.text);
    this.#projects.hidden = !reason.leads_away;
    this.#reload.hidden = state !== "outdated";
  }
}
