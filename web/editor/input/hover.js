/** @import {Picked} from "../../api/protocol.js" */

/** Keeps up with what lies under the pointer, with at most one question on its way. */
export class Hover {
  /** @type {Picked | null} */
  picked = null;

  #ask;
  /** @type {number | null} */
  #id_in_flight = null;
  #is_stale = false;

  /** @param {() => number | null} ask sends a pick and returns its id, unless there is no pointer */
  constructor(ask) {
    this.#ask = ask;
  }

  update() {
    this.#is_stale = this.#id_in_flight !== null;
    this.#id_in_flight ??= this.#ask();
  }

  /**
   * @param {Picked} picked
   * @returns {boolean} whether it was the answer awaited
   */
  answer(picked) {
    if (picked.id !== this.#id_in_flight) return false;
    this.#id_in_flight = null;
    this.picked = picked;
    if (this.#is_stale) this.update();
    return true;
  }

  /** For when the connection is gone, and the answer with it. */
  clear() {
    this.#id_in_flight = this.picked = null;
  }
}
