/** @import {Session, SessionState} from "../session/session.js" */
import { as_sentence } from "../../lib/text.js";
import { find, set_text } from "../../ui/dom.js";
import { token_form } from "../../ui/token_form.js";

/** @typedef {{title: string, text: string, offers_projects?: boolean, reload?: string}} Reason */

/** @type {Reason} */
const NO_ROOM = {
  title: "The server’s graphics memory is full",
  text: "Your work is safe. The picture comes by itself as soon as there is room.",
  offers_projects: true,
};

/** @type {Partial<Record<SessionState, Reason>>} */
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
    text: "Open the link that you were given, or paste it or its token here. An old one may have been withdrawn.",
  },
  forbidden: {
    title: "The server refuses this page",
    text: "Ask whoever runs it to check the proxy in front of it.",
    reload: "Try again",
  },
  throttled: {
    title: "Too many wrong tokens",
    text: "They came from your address, so the server makes it wait a few seconds. This page keeps trying.",
  },
  access_ended: {
    title: "Your access has ended",
    text: "This project is no longer shared with you, or your link or token was withdrawn.",
    offers_projects: true,
  },
  too_many_viewers: {
    title: "Too many views are open",
    text: "Close another Burin tab, or wait until someone leaves. This page keeps trying.",
    offers_projects: true,
  },
  no_room: NO_ROOM,
  out_of_memory: {
    title: "The server is short of memory",
    text: "Try again once other projects have been closed.",
    offers_projects: true,
    reload: "Try again",
  },
  storage_failed: {
    title: "The server cannot write to its disk",
    text: "Ask whoever runs it to make room.",
    offers_projects: true,
    reload: "Try again",
  },
  no_project: {
    title: "There is no such project",
    text: "It may have been deleted or not be shared with you, or the address may be mistyped.",
    offers_projects: true,
  },
  damaged: {
    title: "This project cannot be opened",
    text: "Its files are damaged.",
    offers_projects: true,
  },
  deleted: {
    title: "This project has been deleted",
    text: "Open another one, or start a new one.",
    offers_projects: true,
  },
  refused: {
    title: "The live view could not be opened",
    text: "The server may be full, or a proxy on the way may block live connections (WebSockets). This page keeps trying.",
  },
  outdated: {
    title: "Burin has been updated",
    text: "Reload this page to go on with the new version.",
    reload: "Reload",
  },
};

/** @type {Reason} */
const FIRST_FRAME = { title: "Rendering the first picture…", text: "" };

/** Covers the view, and says why, while there is no live picture to sculpt on. */
export class ConnectionOverlay {
  #element = find("#connection-overlay", HTMLElement);
  #title = find("#connection-overlay-title", HTMLElement);
  #text = find("#connection-overlay-text", HTMLElement);
  #reload = find("#reload", HTMLButtonElement);
  #projects = find("#connection-overlay-projects", HTMLElement);
  #token_form;

  /** @param {() => void} signed_in */
  constructor(signed_in) {
    this.#token_form = token_form(signed_in);
    this.#token_form.hidden = true;
    this.#text.after(this.#token_form);
    this.#reload.addEventListener("click", () => location.reload());
  }

  /** @param {Session} session */
  show({ state, frame, stall, offline_detail }) {
    const reason = REASONS[state] ?? (frame ? null : stall === "no_room" ? NO_ROOM : FIRST_FRAME);
    const was_asking = !this.#token_form.hidden;
    this.#token_form.hidden = state !== "unauthorized";
    this.#element.hidden = !reason;
    if (!reason) return;
    set_text(this.#title, reason.title);
    set_text(this.#text, offline_detail ? as_sentence(offline_detail) : reason.text);
    this.#projects.hidden = !reason.offers_projects;
    this.#reload.hidden = !reason.reload;
    set_text(this.#reload, reason.reload ?? "");
    if (state === "unauthorized" && !was_asking) this.#token_form.querySelector("input")?.focus();
  }
}
