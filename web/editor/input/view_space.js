// Maps the page's CSS pixels to the pixels of the view that the server renders.

/** @import {Brush, Point, Size} from "../../api/protocol.js" */
import { limits } from "../../constants.js";
import { clamp } from "../../lib/clamp.js";

/** A collapsed element still gets a picture. */
const MIN_VIEW_PIXELS = 16;

/**
 * One view pixel per CSS pixel, whatever the screen's density; a larger element keeps its shape.
 * @param {Size} element
 * @returns {Size}
 */
export function view_size(element) {
  const shrink = Math.min(1, limits.view_side_pixels / Math.max(element.width, element.height));
  const side = (/** @type {number} */ pixels) =>
    Math.max(MIN_VIEW_PIXELS, Math.round(pixels * shrink));
  return { width: side(element.width), height: side(element.height) };
}

/**
 * @param {Point} client as in `PointerEvent.clientX` and `clientY`
 * @param {Point & Size} element the rectangle over which the view is stretched
 * @param {Size} view
 * @returns {Point}
 */
export function view_point(client, element, view) {
  const limit = (/** @type {number} */ pixels) =>
    clamp(pixels, -limits.pointer_pixels, limits.pointer_pixels);
  return {
    x: limit(((client.x - element.x) * view.width) / element.width),
    y: limit(((client.y - element.y) * view.height) / element.height),
  };
}

/**
 * @param {number} radius in CSS pixels
 * @param {Size} element
 * @param {Size} view
 */
export function view_radius(radius, element, view) {
  return clamp(
    (radius * view.height) / element.height,
    limits.min_brush_radius_pixels,
    limits.max_brush_radius_pixels,
  );
}

/**
 * @param {Brush} brush with its lengths in CSS pixels
 * @param {Size} element
 * @param {Size} view
 * @returns {Brush}
 */
export function view_brush(brush, element, view) {
  return {
    ...brush,
    radius: view_radius(brush.radius, element, view),
    smoothing: brush.smoothing * Math.min(1, view.height / element.height),
  };
}
