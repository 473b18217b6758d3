// Reads a binary frame: a 4-byte little-endian length, a JSON header of that length, then a JPEG.

/** @import {FrameHeader} from "../../api/protocol.js" */
import { limits } from "../../constants.js";

/** @typedef {{header: FrameHeader, jpeg: Uint8Array<ArrayBuffer>}} Frame */

const LENGTH_BYTES = 4;
const COUNTS = ["frame", "seq", "x", "y", "samples", "undo", "redo"];
const SIDES = ["width", "height", "view_width", "view_height"];

/**
 * Throws where the header is cut off or malformed. Judging the JPEG is left to its decoder.
 * @param {ArrayBuffer} message
 * @returns {Frame}
 */
export function parse_frame(message) {
  if (message.byteLength < LENGTH_BYTES)
    throw new Error("the frame ends before its header's length");
  const end = LENGTH_BYTES + new DataView(message).getUint32(0, true);
  if (end > message.byteLength) throw new Error("the frame ends inside its header");

  const header = JSON.parse(new TextDecoder().decode(message.slice(LENGTH_BYTES, end)));
  for (const key of [...COUNTS, ...SIDES]) {
    const value = header?.[key];
    const in_range = SIDES.includes(key)
      ? value >= 1 && value <= limits.view_side_pixels
      : value >= 0;
    if (!Number.isInteger(value) || !in_range) throw new Error(`the frame's ${key} is ${value}`);
  }
  return { header, jpeg: new Uint8Array(message, end) };
}

/** @param {FrameHeader} header */
export function covers_view(header) {
  return header.width === header.view_width && header.height === header.view_height;
}
