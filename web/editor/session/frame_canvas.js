/** @import {FrameHeader} from "../../api/protocol.js" */
/** @import {Frame} from "./frame_parser.js" */

/** Far above any credit that a server grants. */
const MAX_QUEUED_FRAMES = 64;

/**
 * The canvas that frames are painted on. Nothing here waits for an animation frame: a hidden tab
 * gets none, and must still return its credit.
 */
export class FrameCanvas {
  #canvas;
  #context;
  #last_painted = Promise.resolve();
  #queued = 0;

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.#canvas = canvas;
    this.#context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  }

  get is_full() {
    return this.#queued >= MAX_QUEUED_FRAMES;
  }

  /**
   * Frames decode side by side but are painted in order, since a region patches what came before.
   * @param {Frame} frame
   * @returns {Promise<boolean>} whether the JPEG could be decoded
   */
  paint({ header, jpeg }) {
    this.#queued += 1;
    const decoded = createImageBitmap(new Blob([jpeg], { type: "image/jpeg" })).catch(() => null);
    const painted = this.#last_painted.then(async () => {
      const bitmap = await decoded;
      this.#queued -= 1;
      if (!bitmap) return false;
      this.#fit(header);
      this.#context.drawImage(bitmap, header.x, header.y, header.width, header.height);
      bitmap.close();
      return true;
    });
    this.#last_painted = painted.then(
      () => {},
      () => {},
    );
    return painted;
  }

  /**
   * Resizing a canvas clears it, so carry the old picture over, stretched.
   * @param {FrameHeader} header
   */
  #fit({ view_width, view_height }) {
    if (this.#canvas.width === view_width && this.#canvas.height === view_height) return;
    const old = document.createElement("canvas");
    old.width = this.#canvas.width;
    old.height = this.#canvas.height;
    old.getContext("2d")?.drawImage(this.#canvas, 0, 0);
    this.#canvas.width = view_width;
    this.#canvas.height = view_height;
    this.#context.drawImage(old, 0, 0, view_width, view_height);
  }
}
