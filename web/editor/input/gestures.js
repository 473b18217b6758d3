// Sorts the pointer events on the view into presses, orbits, pans and pinches.

/** @import {Brush, Point, StrokePoint} from "../../api/protocol.js" */
/** @import {Modifiers} from "../brush/settings.js" */
/** @import {Session} from "../session/session.js" */
/** @import {Navigation} from "./navigation.js" */
/** @import {PressQueue} from "./press_queue.js" */
import { clamp } from "../../lib/clamp.js";
import { view_brush, view_point } from "./view_space.js";

/** @typedef {"press" | "pan" | "dolly" | "pinch"} Gesture */

/** Values of `PointerEvent.button`. */
const BUTTON = { left: 0, middle: 1, right: 2, eraser: 5 };
/** A touch this soon after a pen was seen, even hovering, is the hand that holds it. */
const PALM_GUARD_MS = 400;
/** Fingers closer than this give no usable ratio. */
const MIN_PINCH_PIXELS = 10;
/** Pixels per unit of `WheelEvent.deltaY`, by `deltaMode`: pixels, lines, pages. */
const WHEEL_UNIT_PIXELS = [1, 33, 400];
const MAX_WHEEL_PIXELS = 400;
const ZOOM_PER_WHEEL_PIXEL = 0.0015;
/** A trackpad's pinch arrives as Ctrl + wheel, in much smaller steps than a wheel's. */
const TRACKPAD_PINCH_GAIN = 5;
const ZOOM_PER_VIEW_HEIGHT = 4;

/**
 * An orbit is a press too, since it turns about the point that the server finds under it.
 * @param {PointerEvent} event
 * @param {boolean} navigates whatever lies under the pointer
 * @returns {Gesture | null}
 */
function gesture_for(event, navigates) {
  if (event.button === BUTTON.middle) return event.ctrlKey ? "dolly" : "pan";
  if (![BUTTON.left, BUTTON.right, BUTTON.eraser].includes(event.button)) return null;
  if (!navigates) return "press";
  return event.shiftKey ? "pan" : event.ctrlKey ? "dolly" : "press";
}

/**
 * @param {PointerEvent | KeyboardEvent} event
 * @returns {Modifiers}
 */
export function modifiers_of(event) {
  const is_eraser = "buttons" in event && (event.buttons & (1 << BUTTON.eraser)) !== 0;
  return { smooth: event.shiftKey, invert: event.ctrlKey || event.metaKey || is_eraser };
}

export class Gestures {
  #canvas;
  #session;
  #presses;
  #navigation;
  #brush;
  /** @type {Gesture | null} */
  #gesture = null;
  #pointer_type = "";
  /** @type {Map<number, Point>} Where the gesture's pointers are, by id: one, or two in a pinch. */
  #pointers = new Map();
  #pen_seen_ms = -Infinity;

  /**
   * @param {HTMLElement} canvas
   * @param {object} parts
   * @param {Session} parts.session
   * @param {PressQueue} parts.presses
   * @param {Navigation} parts.navigation
   * @param {(modifiers: Modifiers) => Brush | null} parts.brush with its lengths in CSS pixels;
   *   null while a press is not to sculpt
   */
  constructor(canvas, { session, presses, navigation, brush }) {
    this.#canvas = canvas;
    this.#session = session;
    this.#presses = presses;
    this.#navigation = navigation;
    this.#brush = brush;

    canvas.addEventListener("pointerdown", (event) => this.#down(event));
    canvas.addEventListener("pointermove", (event) => this.#move(event));
    canvas.addEventListener("pointerup", (event) => this.#up(event));
    canvas.addEventListener("pointercancel", (event) => this.#lose(event));
    canvas.addEventListener("lostpointercapture", (event) => this.#lose(event));
    canvas.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
    canvas.addEventListener("contextmenu", (event) => event.preventDefault());
    // Safari takes quick pen taps for text selection unless their touch events are claimed too.
    canvas.addEventListener("touchstart", (event) => event.preventDefault(), { passive: false });
    window.addEventListener("blur", () => this.cancel());
  }

  get is_navigating() {
    return this.#gesture === "press" ? this.#presses.role === "orbit" : this.#gesture !== null;
  }

  get is_active() {
    return this.#gesture !== null;
  }

  /**
   * Whether the event belongs to a hand or a second device that the gesture ignores.
   * @param {PointerEvent} event
   */
  ignores(event) {
    return (
      (this.is_active || event.pointerType === "touch") && !this.#pointers.has(event.pointerId)
    );
  }

  /** Ends the gesture. Its pointers do nothing more until they are pressed again. */
  cancel() {
    this.#gesture = null;
    this.#pointers.clear();
    this.#presses.cancel();
  }

  /** @param {PointerEvent} event */
  #down(event) {
    if (!this.#session.is_online) return;
    const is_finger = event.pointerType === "touch";
    if (is_finger && event.timeStamp - this.#pen_seen_ms < PALM_GUARD_MS) return;

    if (this.#gesture) {
      // Only fingers give way: to a second finger, or to the pen whose palm they were.
      if (this.#pointer_type !== "touch") return;
      if (is_finger) {
        if (this.#pointers.size === 1) this.#begin_pinch(event);
        return;
      }
      this.cancel();
    }

    this.#gesture = gesture_for(event, this.#navigates(event));
    if (!this.#gesture) return;
    this.#pointer_type = event.pointerType;
    this.#follow(event);
    if (this.#gesture === "press") this.#begin_press(event);
  }

  /** @param {PointerEvent} event */
  #navigates(event) {
    return event.altKey || event.button === BUTTON.right || !this.#session.presence.may_edit;
  }

  /** @param {PointerEvent} event */
  #begin_press(event) {
    const rect = this.#canvas.getBoundingClientRect();
    const held = this.#navigates(event) ? null : this.#brush(modifiers_of(event));
    const brush = held && view_brush(held, rect, this.#session.size);
    this.#presses.press(this.#sample(event, rect), event.pointerType, brush);
  }

  /** @param {PointerEvent} event */
  #begin_pinch(event) {
    this.#presses.cancel();
    this.#gesture = "pinch";
    this.#follow(event);
  }

  /** @param {PointerEvent} event */
  #follow(event) {
    this.#pointers.set(event.pointerId, this.#sample(event, this.#canvas.getBoundingClientRect()));
    // Capture brings the release even when it happens outside the window.
    this.#canvas.setPointerCapture(event.pointerId);
    this.#canvas.focus({ preventScroll: true });
  }

  /** @param {PointerEvent} event */
  #move(event) {
    if (event.pointerType === "pen") this.#pen_seen_ms = event.timeStamp;
    const from = this.#pointers.get(event.pointerId);
    if (!from) return;
    // The release went elsewhere, to a system dialog for one.
    if (event.buttons === 0) return this.cancel();

    const rect = this.#canvas.getBoundingClientRect();
    const to = this.#sample(event, rect);
    this.#pointers.set(event.pointerId, to);
    if (this.#gesture === "press") {
      // Browsers offer the samples between two events only on HTTPS and localhost.
      const samples = event.getCoalescedEvents?.() ?? [];
      this.#presses.move(
        samples.length > 0 ? samples.map((sample) => this.#sample(sample, rect)) : [to],
      );
    } else if (this.#presses.is_idle) {
      // A press that still waits was aimed with the present camera, which must hold until it lands.
      if (this.#gesture === "pan") this.#navigation.pan(from, to);
      else if (this.#gesture === "dolly")
        this.#navigation.zoom(
          Math.exp((ZOOM_PER_VIEW_HEIGHT * (to.y - from.y)) / this.#session.size.height),
        );
      else this.#pinch(event.pointerId, from, to);
    }
  }

  /**
   * @param {number} moved_id
   * @param {Point} from
   * @param {Point} to
   */
  #pinch(moved_id, from, to) {
    const other = [...this.#pointers].find(([id]) => id !== moved_id)?.[1];
    if (!other) return;
    const middle = (/** @type {Point} */ { x, y }) => ({
      x: (x + other.x) / 2,
      y: (y + other.y) / 2,
    });
    const spread = (/** @type {Point} */ { x, y }) =>
      Math.max(MIN_PINCH_PIXELS, Math.hypot(x - other.x, y - other.y));
    this.#navigation.pan(middle(from), middle(to));
    this.#navigation.zoom(spread(from) / spread(to));
  }

  /** @param {PointerEvent} event */
  #up(event) {
    if (event.pointerType === "pen") this.#pen_seen_ms = event.timeStamp;
    if (!this.#pointers.delete(event.pointerId)) return;
    // The finger that outlasts a pinch stays part of it, or it would start to sculpt.
    if (this.#pointers.size > 0) return;
    this.#gesture = null;
    this.#presses.release();
  }

  /** @param {PointerEvent} event */
  #lose(event) {
    if (this.#pointers.has(event.pointerId)) this.cancel();
  }

  /** @param {WheelEvent} event */
  #wheel(event) {
    event.preventDefault();
    if (!this.#presses.is_idle || event.deltaY === 0) return;
    const pixels =
      event.deltaY * WHEEL_UNIT_PIXELS[event.deltaMode] * (event.ctrlKey ? TRACKPAD_PINCH_GAIN : 1);
    this.#navigation.zoom_at_pointer(
      Math.exp(clamp(pixels, -MAX_WHEEL_PIXELS, MAX_WHEEL_PIXELS) * ZOOM_PER_WHEEL_PIXEL),
    );
  }

  /**
   * @param {PointerEvent} event
   * @param {DOMRect} rect
   * @returns {StrokePoint}
   */
  #sample(event, rect) {
    return {
      ...view_point({ x: event.clientX, y: event.clientY }, rect, this.#session.size),
      pressure: event.pressure,
    };
  }
}
