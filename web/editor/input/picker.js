/** @import {Picked, Point} from "../../api/protocol.js" */
/** @import {Session} from "../session/session.js" */
import { view_point } from "./view_space.js";

/** Asks the server what lies under a pixel, for code that waits for the answer. */
export class Picker {
  #session;
  #canvas;
  /** @type {Map<number, (picked: Picked | null) => void>} By the pick's id. */
  #waiting = new Map();

  /**
   * @param {Session} session
   * @param {HTMLElement} canvas
   */
  constructor(session, canvas) {
    this.#session = session;
    this.#canvas = canvas;
  }

  /** @param {Point} client in the window's pixels */
  ask(client) {
    const rect = this.#canvas.getBoundingClientRect();
    return this.ask_in_view(view_point(client, rect, this.#session.size));
  }

  /**
   * @param {Point} pixel of the view
   * @returns {Promise<Picked | null>} null if the connection is gone
   */
  async ask_in_view(pixel) {
    if (!this.#session.is_online) return null;
    return new Promise((resolve) => this.#waiting.set(this.#session.inputs.pick(pixel), resolve));
  }

  /** @param {Picked} picked */
  answer(picked) {
    this.#waiting.get(picked.id)?.(picked);
    this.#waiting.delete(picked.id);
  }

  /** For when the connection is gone. */
  clear() {
    for (const resolve of this.#waiting.values()) resolve(null);
    this.#waiting.clear();
  }
}
