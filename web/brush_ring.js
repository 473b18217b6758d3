/** @import {Gestures} from "./gestures.js" */
/** @import {Brush, Point} from "./protocol.js" */
import { find } from "./elements.js";

/** How long the ring shows in mid-view after a change made with the pointer elsewhere. */
const PREVIEW_MS = 900;

/** The brush's outline. The browser moves it, so it never lags with the link. */
export class BrushRing {
  #ring = find("#ring", HTMLElement);
  #surface;
  #gestures;
  #brush;
  /** @type {Point | null} */
  #pointer = null;
  #is_ctrl_held = false;
  #preview_timer = 0;

  /**
   * @param {HTMLElement} surface
   * @param {Gestures} gestures must be made first, to see each event before the ring does
   * @param {Brush} brush
   */
  constructor(surface, gestures, brush) {
    this.#surface = surface;
    this.#gestures = gestures;
    this.#brush = brush;
    for (const type of /** @type {const} */ (["pointerdown", "pointermove", "pointerup"])) {
      surface.addEventListener(type, (event) => this.#follow(event));
    }
    surface.addEventListener("pointerleave", () => {
      this.#pointer = null;
      this.#show();
    });
    for (const type of /** @type {const} */ (["keydown", "keyup"])) {
      window.addEventListener(type, (event) => {
        this.#is_ctrl_held = event.ctrlKey;
        this.#show();
      });
    }
  }

  /** @param {Brush} brush */
  set_brush(brush) {
    if (brush.radius !== this.#brush.radius && !this.#pointer) {
      clearTimeout(this.#preview_timer);
      this.#preview_timer = setTimeout(() => {
        this.#preview_timer = 0;
        this.#show();
      }, PREVIEW_MS);
    }
    this.#brush = brush;
    this.#show();
  }

  /** @param {PointerEvent} event */
  #follow(event) {
    if (this.#gestures.ignores(event)) return;
    this.#pointer = { x: event.clientX, y: event.clientY };
    this.#is_ctrl_held = event.ctrlKey;
    this.#show();
  }

  #show() {
    const { radius, invert } = this.#brush;
    const center =
      this.#pointer ?? (this.#preview_timer ? { x: innerWidth / 2, y: innerHeight / 2 } : null);
    this.#surface.classList.toggle("navigating", this.#gestures.is_navigating);
    this.#ring.hidden = !center || this.#gestures.is_navigating;
    if (!center) return;
    this.#ring.classList.toggle("lowering", invert !== this.#is_ctrl_held);
    this.#ring.style.width = this.#ring.style.height = `${2 * radius}px`;
    this.#ring.style.transform = `translate(${center.x - radius}px, ${center.y - radius}px)`;
  }
}
