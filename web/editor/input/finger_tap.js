/** @import {Point} from "../../api/protocol.js" */

/** From the first finger's landing to the last one's lifting. */
export const TAP_MS = 400;
/** A finger that travels less than this has not moved. */
export const FINGER_SLOP_PIXELS = 8;

/** Tells a tap with several fingers from a drag or a rest. */
export class FingerTap {
  /** @type {Map<number, Point>} Where each finger landed, by id, while it may still be a tap. */
  #landings = new Map();
  #start_ms = 0;

  get is_possible() {
    return this.#landings.size > 0;
  }

  /**
   * @param {number} id of the first finger
   * @param {Point} point
   * @param {number} time_ms
   */
  begin(id, point, time_ms) {
    this.#landings = new Map([[id, point]]);
    this.#start_ms = time_ms;
  }

  /**
   * @param {number} id of another finger
   * @param {Point} point
   */
  join(id, point) {
    if (this.is_possible) this.#landings.set(id, point);
  }

  /**
   * @param {number} id
   * @param {Point} point
   */
  move(id, { x, y }) {
    const landing = this.#landings.get(id);
    if (landing && Math.hypot(x - landing.x, y - landing.y) >= FINGER_SLOP_PIXELS) this.cancel();
  }

  cancel() {
    this.#landings.clear();
  }

  /**
   * @param {number} time_ms at which the last finger lifted
   * @returns {number} how many fingers tapped, or 0 if it was no tap
   */
  end(time_ms) {
    const fingers = time_ms - this.#start_ms <= TAP_MS ? this.#landings.size : 0;
    this.cancel();
    return fingers;
  }
}
