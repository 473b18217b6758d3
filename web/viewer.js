// The client's side of the protocol: numbered inputs go up, frames come back and are acknowledged.

/** @import {Failure} from "./connection.js" */
/** @import {Frame} from "./frame.js" */
/** @import {Picture} from "./picture.js" */
/** @import {Brush, Camera, FrameHeader, Point, ServerMessage, Size, StrokePoint, Welcome} from "./protocol.js" */
import { Connection } from "./connection.js";
import { covers_view, parse_frame } from "./frame.js";
import { InputLog } from "./input_log.js";
import { MAX_POINTS_PER_MESSAGE, PROTOCOL } from "./protocol.js";

/** @typedef {"connecting" | "reconnecting" | "outdated" | Failure} OfflineState */
/** @typedef {OfflineState | "updating" | "refining" | "converged"} ViewerState */

/**
 * @typedef {object} ViewerListener
 * @property {(welcome: Welcome, is_new_project: boolean) => void} welcomed
 * @property {(id: number, sculptable: boolean) => void} picked
 * @property {() => void} disconnected
 * @property {(message: string) => void} error
 * @property {() => void} changed the state, or one of the public fields
 */

/** The weight of a new reading in the latency shown, which would otherwise flicker. */
const LATENCY_SMOOTHING = 0.25;

export class Viewer {
  /** @type {Welcome | null} */
  welcome = null;
  /** @type {FrameHeader | null} The last frame drawn on this connection. */
  frame = null;
  /** @type {number | null} From sending an input to drawing it. */
  latency_ms = null;
  /** Per pixel, in the last frame of the whole view. */
  samples = 0;
  /** @type {Size} The size that the server knows, or will be told on connecting. */
  size;

  #picture;
  #listener;
  #connection;
  /** @type {OfflineState | null} */
  #offline = "connecting";
  /** Counts closed connections, so that a frame of an old one is not acknowledged on a new one. */
  #epoch = 0;
  #seq = 0;
  #pick_id = 0;
  #inputs = new InputLog();
  /** @type {Camera | null} */
  #camera = null;
  /** The animation frame in which the camera will be sent, or 0. */
  #camera_request = 0;
  /** @type {Size | null} */
  #greeted_size = null;

  /**
   * @param {Picture} picture
   * @param {Size} size
   * @param {ViewerListener} listener
   */
  constructor(picture, size, listener) {
    this.size = size;
    this.#picture = picture;
    this.#listener = listener;
    this.#connection = new Connection({
      opened: () => this.#greet(),
      message: (message) => this.#receive(message),
      frame: (message) => this.#receive_frame(message),
      silent: () => this.pick({ x: 0, y: 0 }),
      closed: () => this.#forget_connection(),
      failed: (failure) => this.#set_offline(failure),
    });
    this.#connection.open();
  }

  get is_online() {
    return this.#offline === null;
  }

  /** @returns {ViewerState} */
  get state() {
    if (this.#offline) return this.#offline;
    if (!this.frame || this.#camera_request || !this.#inputs.is_empty) return "updating";
    return this.frame.final ? "converged" : "refining";
  }

  /**
   * Only the newest camera of each animation frame is sent.
   * @param {(camera: Camera, welcome: Welcome) => Camera} move
   */
  move_camera(move) {
    if (!this.is_online || !this.#camera || !this.welcome) return;
    this.#camera = move(this.#camera, this.welcome);
    this.#camera_request ||= requestAnimationFrame(() => this.#flush_camera());
    this.#listener.changed();
  }

  /** @param {Size} size */
  resize(size) {
    if (size.width === this.size.width && size.height === this.size.height) return;
    this.size = size;
    this.#send_input({ type: "resize", ...size });
  }

  /**
   * @param {Point} point
   * @returns {number} the id that the answer will carry
   */
  pick({ x, y }) {
    this.#flush_camera();
    const id = ++this.#pick_id;
    if (this.is_online) this.#connection.send({ type: "pick", id, x, y });
    return id;
  }

  /** @param {Brush} brush */
  begin_stroke(brush) {
    this.#flush_camera();
    // The one input that gets no frame, so it stays out of the log.
    if (this.is_online) this.#connection.send({ type: "stroke_begin", seq: ++this.#seq, brush });
  }

  /** @param {StrokePoint[]} points */
  extend_stroke(points) {
    for (let first = 0; first < points.length; first += MAX_POINTS_PER_MESSAGE) {
      this.#send_input({
        type: "stroke_move",
        points: points.slice(first, first + MAX_POINTS_PER_MESSAGE),
      });
    }
  }

  end_stroke() {
    this.#send_input({ type: "stroke_end" });
  }

  /** @param {"undo" | "redo"} type */
  step_history(type) {
    // While inputs are in flight the counts are stale, and the server must decide.
    if (this.frame?.[type] || !this.#inputs.is_empty) this.#send_input({ type });
  }

  /** @param {object} input */
  #send_input(input) {
    if (!this.is_online) return;
    this.#connection.send({ ...input, seq: ++this.#seq });
    this.#inputs.sent(this.#seq, performance.now());
    this.#listener.changed();
  }

  #flush_camera() {
    if (!this.#camera_request) return;
    cancelAnimationFrame(this.#camera_request);
    this.#camera_request = 0;
    this.#send_input({ type: "camera", ...this.#camera });
  }

  #greet() {
    this.#greeted_size = this.size;
    this.#connection.send({ type: "hello", protocol: PROTOCOL, ...this.size });
  }

  /** @param {ServerMessage} message */
  #receive(message) {
    if (message.type === "welcome") {
      this.#receive_welcome(message);
    } else if (message.type === "picked") {
      this.#listener.picked(message.id, message.sculptable);
    } else if (message.type === "error") {
      if (message.seq !== undefined) this.#inputs.refused(message.seq);
      this.#listener.error(message.message);
      this.#listener.changed();
    }
  }

  /** @param {Welcome} welcome */
  #receive_welcome(welcome) {
    // This page's code came from the server that first welcomed it, and may not suit another.
    if (
      welcome.protocol !== PROTOCOL ||
      (this.welcome && this.welcome.version !== welcome.version)
    ) {
      this.#connection.close();
      this.#set_offline("outdated");
      return;
    }

    const is_new_project = this.welcome?.project !== welcome.project;
    this.welcome = welcome;
    this.#offline = null;
    if (this.size !== this.#greeted_size) this.#send_input({ type: "resize", ...this.size });
    if (is_new_project) this.#camera = welcome.camera;
    else this.#send_input({ type: "camera", ...this.#camera });
    this.#listener.welcomed(welcome, is_new_project);
    this.#listener.changed();
  }

  /** @param {ArrayBuffer} message */
  #receive_frame(message) {
    try {
      if (this.#picture.is_full) throw new Error("frames arrive faster than they are acknowledged");
      this.#draw(parse_frame(message));
    } catch (error) {
      // The frame's credit cannot be returned; a new connection starts with all of it.
      this.#listener.error(`The picture was interrupted: ${/** @type {Error} */ (error).message}.`);
      this.#connection.restart();
    }
  }

  /** @param {Frame} frame */
  async #draw(frame) {
    const { header } = frame;
    const epoch = this.#epoch;
    const was_painted = await this.#picture.paint(frame);
    if (epoch !== this.#epoch) return;
    this.#connection.send({ type: "ack", frame: header.frame });
    if (!was_painted)
      this.#listener.error("A frame could not be decoded. Move the view to get a new one.");

    this.frame = header;
    if (covers_view(header)) this.samples = header.samples;
    const reading_ms = this.#inputs.drawn(header.seq, performance.now());
    if (reading_ms !== null) {
      this.latency_ms ??= reading_ms;
      this.latency_ms += (reading_ms - this.latency_ms) * LATENCY_SMOOTHING;
    }
    this.#listener.changed();
  }

  #forget_connection() {
    this.#epoch += 1;
    this.#inputs = new InputLog();
    this.frame = null;
    this.latency_ms = null;
    this.samples = 0;
    if (!this.is_online) return;
    this.#set_offline("reconnecting");
    this.#listener.disconnected();
  }

  /** @param {OfflineState} state */
  #set_offline(state) {
    // An absent server is what reconnecting expects, and no news.
    this.#offline = state === "unreachable" && this.welcome ? "reconnecting" : state;
    this.#listener.changed();
  }
}
