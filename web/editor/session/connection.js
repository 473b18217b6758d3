// A WebSocket that reconnects by itself and finds out why it could not.

/** @import {ServerMessage} from "../../api/protocol.js" */
/** @import {Failure} from "./connection_failure.js" */
import { diagnose, is_final } from "./connection_failure.js";

/**
 * @typedef {object} ConnectionListener
 * @property {() => void} opened
 * @property {(message: ServerMessage) => void} message
 * @property {(message: ArrayBuffer) => void} frame
 * @property {() => void} silent should send something that the server answers
 * @property {() => void} closed
 * @property {(failure: Failure, detail?: string) => void} failed an attempt to connect came to nothing
 */

const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 8000;
/** A page cannot send pings, so it asks a question well before a proxy's usual 60 s idle limit. */
const TICK_MS = 10000;
const SILENT_TICKS_TO_ASK = 2;
const SILENT_TICKS_TO_GIVE_UP = 5;
/** With this much unsent, the link is as good as dead. */
const MAX_UNSENT_BYTES = 4 << 20;

/**
 * Doubles up to a ceiling. The jitter keeps many pages from returning in step after a restart.
 * @param {number} failures in a row, before this one
 * @param {number} jitter 0 to 1
 */
export function retry_delay_ms(failures, jitter) {
  return Math.min(FIRST_RETRY_MS * 2 ** failures, LONGEST_RETRY_MS) * (1 - jitter / 4);
}

/**
 * Relative to the page, so that a proxy's sub-path and TLS carry over.
 * @param {string} page_url
 */
export function socket_url(page_url) {
  const url = new URL("ws", page_url);
  url.protocol = url.protocol === "https:" ? "wss:" : "ws:";
  const project = new URL(page_url).searchParams.get("project");
  if (project) url.searchParams.set("project", project);
  return url;
}

export class Connection {
  #url = socket_url(location.href);
  #listener;
  /** @type {WebSocket | null} */
  #socket = null;
  #delivered_frame = false;
  #failures = 0;
  #silent_ticks = 0;
  #ticker = 0;

  /** @param {ConnectionListener} listener */
  constructor(listener) {
    this.#listener = listener;
  }

  /** Keeps trying until `close`, or until a failure that trying cannot mend. */
  open() {
    if (this.#socket) return;
    const socket = new WebSocket(this.#url);
    socket.binaryType = "arraybuffer";
    socket.onopen = () => this.#listener.opened();
    socket.onmessage = ({ data }) => this.#receive(data);
    socket.onclose = () => this.restart();
    this.#socket = socket;
    this.#delivered_frame = false;
    this.#silent_ticks = 0;
    this.#ticker = setInterval(() => this.#tick(), TICK_MS);
  }

  /**
   * Drops the message while there is no connection.
   * @param {object} message
   */
  send(message) {
    if (this.#socket?.readyState === WebSocket.OPEN) this.#socket.send(JSON.stringify(message));
  }

  close() {
    if (!this.#socket) return;
    clearInterval(this.#ticker);
    // On a dead link the close event can take minutes, so do not wait for it.
    this.#socket.onopen = this.#socket.onmessage = this.#socket.onclose = null;
    this.#socket.close();
    this.#socket = null;
    this.#listener.closed();
  }

  /** @param {{is_explained?: boolean}} [options] whether the server has said what is wrong */
  async restart({ is_explained = false } = {}) {
    if (!this.#socket) return;
    this.close();
    if (this.#delivered_frame) {
      this.#failures = 0;
    } else if (!is_explained) {
      const { failure, detail } = await diagnose(this.#url.searchParams.get("project"));
      if (this.#socket) return; // It has been opened again meanwhile.
      this.#listener.failed(failure, detail);
      if (is_final(failure)) return;
    }
    setTimeout(() => this.open(), retry_delay_ms(this.#failures++, Math.random()));
  }

  /** @param {string | ArrayBuffer} data */
  #receive(data) {
    this.#silent_ticks = 0;
    if (typeof data === "string") {
      this.#listener.message(JSON.parse(data));
    } else {
      this.#delivered_frame = true;
      this.#listener.frame(data);
    }
  }

  #tick() {
    this.#silent_ticks += 1;
    const is_stuck = (this.#socket?.bufferedAmount ?? 0) > MAX_UNSENT_BYTES;
    if (is_stuck || this.#silent_ticks >= SILENT_TICKS_TO_GIVE_UP) this.restart();
    else if (this.#silent_ticks === SILENT_TICKS_TO_ASK) this.#listener.silent();
  }
}
