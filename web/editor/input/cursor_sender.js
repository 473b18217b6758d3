/** @import {Point} from "../../api/protocol.js" */
/** @import {BrushSettings} from "../brush/settings.js" */
/** @import {Session} from "../session/session.js" */
/** @import {Gestures} from "./gestures.js" */
import { view_point, view_radius } from "./view_space.js";

/** The server passes cursors on no more often. */
const INTERVAL_MS = 33;
/** One who may only view has no brush, and points with a dot. */
const POINTER_RADIUS_PIXELS = 5;

/** Tells the others where this page's pointer hovers. During a stroke the server knows by itself. */
export class CursorSender {
  #canvas;
  #gestures;
  #session;
  #settings;
  /** @type {Point | null} In the window's pixels. */
  #pointer = null;
  #is_shown = false;
  #timer = 0;

  /**
   * @param {HTMLElement} canvas
   * @param {object} parts
   * @param {Gestures} parts.gestures
   * @param {Session} parts.session
   * @param {BrushSettings} parts.settings
   */
  constructor(canvas, { gestures, session, settings }) {
    this.#canvas = canvas;
    this.#gestures = gestures;
    this.#session = session;
    this.#settings = settings;
    for (const type of /** @type {const} */ (["pointermove", "pointerup"])) {
      canvas.addEventListener(type, (event) => {
        if (!gestures.ignores(event)) this.#move({ x: event.clientX, y: event.clientY });
      });
    }
    canvas.addEventListener("pointerleave", () => this.#move(null));
    window.addEventListener("blur", () => this.#move(null));
  }

  /** Sends it again soon, as after a change of the brush. */
  refresh() {
    if (!this.#timer) this.#timer = setTimeout(() => this.#send(), INTERVAL_MS);
  }

  /** @param {Point | null} pointer */
  #move(pointer) {
    this.#pointer = pointer;
    this.refresh();
  }

  #send() {
    this.#timer = 0;
    const { presence, size } = this.#session;
    const is_wanted = presence.others.length > 0 && !this.#gestures.is_navigating;
    if (is_wanted && this.#pointer) {
      const rect = this.#canvas.getBoundingClientRect();
      const radius = presence.may_edit ? this.#settings.brush.radius : POINTER_RADIUS_PIXELS;
      this.#session.inputs.show_cursor({
        ...view_point(this.#pointer, rect, size),
        radius: view_radius(radius, rect, size),
      });
    } else if (this.#is_shown) {
      this.#session.inputs.show_cursor(null);
    }
    this.#is_shown = is_wanted && this.#pointer !== null;
  }
}
