// Colour pickers speak sRGB, and the protocol linear light.

/** @import {Vector} from "../api/protocol.js" */
import { clamp } from "./clamp.js";

/**
 * @param {string} hex as "#rrggbb"
 * @returns {Vector}
 */
export function linear_from_hex(hex) {
  const channel = (/** @type {number} */ start) => {
    const value = parseInt(hex.slice(start, start + 2), 16) / 255;
    return value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
  };
  return [channel(1), channel(3), channel(5)];
}

/** @param {Vector} color clipped to 0 to 1 */
export function hex_from_linear(color) {
  const bytes = color.map((linear) => {
    const value = linear <= 0.0031308 ? linear * 12.92 : 1.055 * linear ** (1 / 2.4) - 0.055;
    return Math.round(255 * clamp(value, 0, 1));
  });
  return `#${bytes.map((byte) => byte.toString(16).padStart(2, "0")).join("")}`;
}
