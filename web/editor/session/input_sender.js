// The messages that go to the server. Those that change the picture are inputs: each gets a number,
// `seq`, by which a later frame says that it shows the input.

/** @import {Brush, Camera, Edit, Point, StrokePoint} from "../../api/protocol.js" */
/** @import {Connection} from "./connection.js" */
import { limits } from "../../constants.js";
import { InputLog } from "./input_log.js";
import { SaveLog } from "./save_log.js";

/**
 * @typedef {object} SessionFacts
 * @property {boolean} is_online nothing is sent while it is false
 * @property {Camera | null} camera
 * @property {string | null} stall
 */

export class InputSender {
  saves = new SaveLog();

  #connection;
  #session;
  #changed;
  #seq = 0;
  #pick_id = 0;
  #log = new InputLog();
  /** The animation frame in which the camera will be sent, or 0. */
  #camera_request = 0;

  /**
   * @param {Connection} connection
   * @param {SessionFacts} session
   * @param {() => void} changed an input has been sent
   */
  constructor(connection, session, changed) {
    this.#connection = connection;
    this.#session = session;
    this.#changed = changed;
  }

  get latency_ms() {
    return this.#log.latency_ms;
  }

  /** Whether every input has been shown or refused. */
  get is_idle() {
    return !this.#camera_request && this.#log.is_empty;
  }

  /** @param {object} input */
  send(input) {
    if (!this.#session.is_online) return;
    this.#connection.send({ ...input, seq: ++this.#seq });
    this.#log.sent(this.#seq, performance.now());
    this.#changed();
  }

  /** Only the newest camera of each animation frame is sent. */
  send_camera_soon() {
    this.#camera_request ||= requestAnimationFrame(() => this.flush_camera());
  }

  /** Sends a camera that waits, since what follows was aimed with it. */
  flush_camera() {
    if (!this.#camera_request) return;
    cancelAnimationFrame(this.#camera_request);
    this.#camera_request = 0;
    this.send({ type: "camera", ...this.#session.camera });
  }

  /** @param {(Point & {radius: number}) | null} cursor for the others to see */
  show_cursor(cursor) {
    this.flush_camera();
    if (this.#session.is_online) this.#connection.send({ type: "cursor", ...cursor });
  }

  /**
   * @param {Point} point
   * @param {Partial<Brush> | null} [brush] to see the scene as it does
   * @returns {number} the id that the answer will carry
   */
  pick({ x, y }, brush) {
    this.flush_camera();
    const id = ++this.#pick_id;
    const { radius, through_glass, cutout } = brush ?? {};
    if (this.#session.is_online)
      this.#connection.send({ type: "pick", id, x, y, radius, through_glass, cutout });
    return id;
  }

  /** @param {Brush} brush */
  begin_stroke(brush) {
    this.flush_camera();
    if (!this.#session.is_online) return;
    this.saves.begin_stroke();
    // The one input that gets no frame, so it stays out of the log.
    this.#connection.send({ type: "stroke_begin", seq: ++this.#seq, brush });
  }

  /** @param {StrokePoint[]} points */
  extend_stroke(points) {
    for (let first = 0; first < points.length; first += limits.points_per_message) {
      this.send({
        type: "stroke_move",
        points: points.slice(first, first + limits.points_per_message),
      });
    }
  }

  end_stroke() {
    this.edit({ type: "stroke_end" });
  }

  /**
   * Sends an input that the server will save.
   * @param {Edit} edit
   * @returns {number} its `seq`
   */
  edit(edit) {
    const seq = this.#seq + 1;
    if (this.#session.is_online) this.saves.sent(seq);
    this.send(edit);
    return seq;
  }

  /**
   * Whether the input is still to be shown or refused.
   * @param {number} seq
   */
  awaits(seq) {
    return this.#session.stall ? this.saves.awaits(seq) : this.#log.awaits(seq);
  }

  /** @param {number} seq of the frame just drawn */
  drawn(seq) {
    this.#log.drawn(seq, performance.now());
  }

  /** @param {number} seq */
  refused(seq) {
    this.#log.refused(seq);
    this.saves.answered(seq);
  }

  /** For when the connection is gone. */
  forget() {
    this.saves = new SaveLog();
    this.#log = new InputLog();
  }
}
