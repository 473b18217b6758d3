// Sorts the pointer events on the view into presses, orbits, pans, pinches and taps.

/** @import {Brush, Point, StrokePoint} from "../../api/protocol.js" */
/** @import {Modifiers} from "../brush/settings.js" */
/** @import {Session} from "../session/session.js" */
/** @import {Navigation} from "./navigation.js" */
/** @import {PressQueue} from "./press_queue.js" */
import { clamp } from "../../lib/clamp.js";
import { recall, remember } from "../../lib/preferences.js";
import { FingerTap } from "./finger_tap.js";
import { view_brush, view_point } from "./view_space.js";

/** @typedef {"press" | "pan" | "dolly" | "fingers"} Gesture */

/** Values of `PointerEvent.button`. */
const BUTTON = { left: 0, middle: 1, right: 2, eraser: 5 };
/** A touch this soon after a pen was seen, even hovering, is the hand that holds it. */
const PALM_GUARD_MS = 400;
/** Two fingers pan and zoom, and this many orbit. More are ignored. */
const ORBIT_FINGERS = 3;
/** @type {Record<number, "undo" | "redo" | undefined>} By the number of fingers. */
const TAPS = { 2: "undo", 3: "redo" };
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

/** @type {(event: PointerEvent) => Point} */
const client_point = (event) => ({ x: event.clientX, y: event.clientY });

/**
 * @param {PointerEvent | KeyboardEvent} event
 * @returns {Modifiers}
 */
export function modifiers_of(event) {
  const is_eraser = "buttons" in event && (event.buttons & (1 << BUTTON.eraser)) !== 0;
  return { smooth: event.shiftKey, invert: event.ctrlKey || event.metaKey || is_eraser };
}

export class Gestures {
  /** Whether a finger orbits on the model too, and leaves the sculpting to the pen. */
  finger_orbits = recall("finger_orbits") === true;

  #canvas;
  #session;
  #presses;
  #navigation;
  #brush;
  #step_history;
  #tap = new FingerTap();
  /** @type {Gesture | null} */
  #gesture = null;
  #pointer_type = "";
  /** @type {Map<number, Point>} Where the gesture's pointers are, by id. Only fingers come in numbers. */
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
   * @param {(type: "undo" | "redo") => void} parts.step_history
   */
  constructor(canvas, { session, presses, navigation, brush, step_history }) {
    this.#canvas = canvas;
    this.#session = session;
    this.#presses = presses;
    this.#navigation = navigation;
    this.#brush = brush;
    this.#step_history = step_history;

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
    window.addEventListener("keydown", (event) => event.key === "Escape" && this.cancel());
  }

  /** @param {boolean} is_on */
  set_finger_orbits(is_on) {
    this.finger_orbits = is_on;
    remember("finger_orbits", is_on);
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
    this.#tap.cancel();
    this.#presses.cancel();
  }

  /** @param {PointerEvent} event */
  #down(event) {
    if (!this.#session.is_online) return;
    const is_finger = event.pointerType === "touch";
    if (is_finger && event.timeStamp - this.#pen_seen_ms < PALM_GUARD_MS) return;

    if (this.#gesture) {
      // Only fingers give way: to more fingers, or to the pen whose palm they were.
      if (this.#pointer_type !== "touch") return;
      if (is_finger) {
        if (this.#pointers.size < ORBIT_FINGERS) this.#add_finger(event);
        else this.#tap.cancel();
        return;
      }
      this.cancel();
    }

    this.#gesture = gesture_for(event, this.#navigates(event));
    if (!this.#gesture) return;
    this.#pointer_type = event.pointerType;
    this.#follow(event);
    if (is_finger) this.#tap.begin(event.pointerId, client_point(event), event.timeStamp);
    if (this.#gesture === "press") this.#begin_press(event);
  }

  /** @param {PointerEvent} event */
  #navigates(event) {
    if (event.pointerType === "touch" && this.finger_orbits) return true;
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
  #add_finger(event) {
    this.#presses.cancel();
    this.#gesture = "fingers";
    this.#tap.join(event.pointerId, client_point(event));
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
    this.#tap.move(event.pointerId, client_point(event));
    // The tremor of a tap must not move the camera. If it is no tap, the next move catches up.
    if (this.#gesture === "fingers" && this.#tap.is_possible) return;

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
      else if (this.#pointers.size === ORBIT_FINGERS) this.#orbit_with_fingers(from, to);
      else this.#pinch(event.pointerId, from, to);
    }
  }

  /**
   * The fingers' middle leads, so each does its share of the turn.
   * @param {Point} from
   * @param {Point} to
   */
  #orbit_with_fingers(from, to) {
    const share = { x: (to.x - from.x) / ORBIT_FINGERS, y: (to.y - from.y) / ORBIT_FINGERS };
    this.#navigation.orbit({ x: 0, y: 0 }, share);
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
    const step = TAPS[this.#tap.end(event.timeStamp)];
    if (step) this.#step_history(step);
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
      ...view_point(client_point(event), rect, this.#session.size),
      pressure: event.pressure,
    };
  }
}
