/** @import {FrameHeader} from "../../api/protocol.js" */
/** @import {FrameCanvas} from "./frame_canvas.js" */
/** @import {Frame} from "./frame_parser.js" */
import { parse_frame } from "./frame_parser.js";

/**
 * @typedef {object} FrameListener
 * @property {(header: FrameHeader) => void} drawn also if it could not be decoded
 * @property {(message: string) => void} error
 * @property {() => void} broken a frame's credit cannot be returned, so a new connection is needed
 */

/** Takes binary messages to the canvas. */
export class FrameReceiver {
  #canvas;
  #listener;
  /** Counts closed connections, so that a frame of an old one is not acknowledged on a new one. */
  #epoch = 0;

  /**
   * @param {FrameCanvas} canvas
   * @param {FrameListener} listener
   */
  constructor(canvas, listener) {
    this.#canvas = canvas;
    this.#listener = listener;
  }

  /** @param {ArrayBuffer} message */
  receive(message) {
    try {
      if (this.#canvas.is_full) throw new Error("frames arrive faster than they are acknowledged");
      this.#draw(parse_frame(message));
    } catch (error) {
      const { message: cause } = /** @type {Error} */ (error);
      this.#listener.error(`The picture was interrupted, so the page reconnects (${cause}).`);
      this.#listener.broken();
    }
  }

  /** For when the connection is gone. */
  forget() {
    this.#epoch += 1;
  }

  /** @param {Frame} frame */
  async #draw(frame) {
    const epoch = this.#epoch;
    const was_painted = await this.#canvas.paint(frame);
    if (epoch !== this.#epoch) return;
    if (!was_painted)
      this.#listener.error(
        "Part of the picture could not be shown. Move the view to get a new one.",
      );
    this.#listener.drawn(frame.header);
  }
}
