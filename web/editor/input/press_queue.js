// Whether a press sculpts or orbits depends on what lies under it, which only the server knows.
// Presses wait here, in order, for its answer, so that a slow link delays them but loses nothing.

/** @import {Brush, Picked, Point, StrokePoint} from "../../api/protocol.js" */
import { FINGER_SLOP_PIXELS } from "./finger_tap.js";
import { PressureReader } from "./pressure.js";

/**
 * @typedef {object} PressTarget
 * @property {(point: Point, brush: Brush | null) => number} pick asks what lies under the point;
 *   returns the pick's id
 * @property {(picked: Picked) => void} landed a press is about to sculpt or orbit
 * @property {(brush: Brush, picked: Picked) => void} begin_stroke
 * @property {(points: StrokePoint[]) => void} extend_stroke
 * @property {() => void} end_stroke
 * @property {(from: Point, to: Point) => void} orbit
 * @property {() => void} changed `is_idle` may have
 */

/**
 * @typedef {object} Press
 * @property {number} pick_id
 * @property {Picked | null} picked null until the server has answered
 * @property {Brush | null} brush null where the press orbits
 * @property {PressureReader} pressure
 * @property {StrokePoint[]} points those not yet passed on
 * @property {Point} last the last point passed on, or else the first of the press
 * @property {boolean} is_tentative a finger that has not travelled, and may be half of a pinch
 * @property {boolean} has_begun
 * @property {boolean} is_released
 */

/** Presses and deferred actions together; more are ignored. */
export const MAX_QUEUED = 64;
/** Half a minute of a fast pen; a press that holds more is ended. */
export const MAX_HELD_POINTS = 8192;

/**
 * A pen lands and lifts lightly, so both ends get the most pressure that there was between them.
 * @param {StrokePoint[]} points
 */
function line_ends(points) {
  const pressure = Math.max(...points.map((point) => point.pressure));
  return [points[0], points[points.length - 1]].map((point) => ({ ...point, pressure }));
}

export class PressQueue {
  #target;
  /** @type {(Press | (() => void))[]} */
  #queue = [];
  /** @type {Press | null} The press whose pointer is still down. */
  #open = null;

  /** @param {PressTarget} target */
  constructor(target) {
    this.#target = target;
  }

  get is_idle() {
    return this.#queue.length === 0;
  }

  /** What the pointer that is down does, once that is known. */
  get role() {
    if (!this.#open) return null;
    if (!this.#open.brush) return "orbit";
    return this.#open.picked ? "sculpt" : null;
  }

  /**
   * @param {StrokePoint} point with the pressure as reported
   * @param {string} pointer_type
   * @param {Brush | null} brush null to orbit, whatever lies under the point
   */
  press(point, pointer_type, brush) {
    this.release();
    if (this.#queue.length >= MAX_QUEUED) return;
    this.#open = {
      pick_id: this.#target.pick(point, brush),
      picked: null,
      brush,
      pressure: new PressureReader(pointer_type),
      points: [point],
      last: point,
      is_tentative: pointer_type === "touch",
      has_begun: false,
      is_released: false,
    };
    this.#queue.push(this.#open);
    this.#target.changed();
  }

  /** @param {StrokePoint[]} points */
  move(points) {
    const press = this.#open;
    if (!press) return;
    press.points.push(...points);
    if (press.brush?.straight) press.points = line_ends(press.points);
    press.is_tentative &&= points.every(
      ({ x, y }) => Math.hypot(x - press.last.x, y - press.last.y) < FINGER_SLOP_PIXELS,
    );
    if (press.points.length >= MAX_HELD_POINTS) this.cancel();
    else this.#advance();
  }

  release() {
    if (!this.#open) return;
    this.#open.is_tentative = false;
    this.#open.is_released = true;
    this.#open = null;
    this.#advance();
  }

  /** Like `release`, except that a straight stroke, or a finger at rest, is dropped. */
  cancel() {
    if (this.#open?.is_tentative || this.#open?.brush?.straight)
      this.#queue = this.#queue.filter((entry) => entry !== this.#open);
    this.release();
  }

  /** @param {Picked} picked */
  answer(picked) {
    for (const entry of this.#queue) {
      if (typeof entry === "function" || entry.pick_id !== picked.id) continue;
      entry.picked = picked;
      if (!picked.sculptable) entry.brush = null;
      this.#advance();
      return;
    }
  }

  /**
   * Runs an action that must not fall inside a stroke, once the presses before it are over.
   * @param {() => void} action
   */
  defer(action) {
    if (this.#queue.length < MAX_QUEUED) this.#queue.push(action);
    this.#advance();
  }

  /**
   * Forgets everything, for when the connection is gone.
   * @returns {boolean} whether a stroke, or what may have become one, was cut
   */
  clear() {
    const was_cut = this.#queue.some((entry) => typeof entry !== "function" && entry.brush);
    this.#queue = [];
    this.#open = null;
    return was_cut;
  }

  #advance() {
    while (this.#queue.length > 0) {
      const entry = this.#queue[0];
      if (typeof entry === "function") {
        this.#queue.shift();
        entry();
        continue;
      }
      if (!entry.picked || entry.is_tentative) break;
      if (entry.brush?.straight && !entry.is_released) break;
      this.#pass_on_points(entry, entry.picked);
      if (!entry.is_released) break;
      this.#queue.shift();
      if (entry.brush) this.#target.end_stroke();
    }
    this.#target.changed();
  }

  /**
   * @param {Press} press
   * @param {Picked} picked
   */
  #pass_on_points(press, picked) {
    const points = press.points.splice(0);
    const last = points.at(-1);
    if (!last) return;
    if (!press.has_begun) {
      press.has_begun = true;
      this.#target.landed(picked);
      if (press.brush) this.#target.begin_stroke(press.brush, picked);
    }
    if (press.brush) {
      this.#target.extend_stroke(press.pressure.read(points));
    } else if (last.x !== press.last.x || last.y !== press.last.y) {
      this.#target.orbit(press.last, last);
    }
    press.last = last;
  }
}
