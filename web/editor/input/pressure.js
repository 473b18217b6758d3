// Decides what the pressure that a browser reports is worth.

/** @import {StrokePoint} from "../../api/protocol.js" */
import { clamp } from "../../lib/clamp.js";

/** What browsers report for a pressed device that has no sensor. */
const PLACEHOLDERS = [0, 0.5];

/** Follows one stroke. Some pen drivers pose as a mouse, and only their values give them away. */
export class PressureReader {
  #is_finger;
  #has_sensor;

  /** @param {string} pointer_type as in `PointerEvent.pointerType` */
  constructor(pointer_type) {
    // A touch screen's "pressure" is usually the contact's area, which the artist does not control.
    this.#is_finger = pointer_type === "touch";
    this.#has_sensor = pointer_type === "pen";
  }

  /**
   * Judges a batch as a whole, so that a disguised pen's first 0 does not land at full pressure.
   * @param {StrokePoint[]} points with pressures as reported
   * @returns {StrokePoint[]} with pressures to sculpt with
   */
  read(points) {
    this.#has_sensor ||=
      !this.#is_finger && points.some((point) => !PLACEHOLDERS.includes(point.pressure));
    return points.map((point) => ({
      ...point,
      pressure: this.#has_sensor ? clamp(point.pressure, 0, 1) : 1,
    }));
  }
}
