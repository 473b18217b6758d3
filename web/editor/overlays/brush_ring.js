/** @import {Picked, Point} from "../../api/protocol.js" */
/** @import {BrushSettings, Modifiers} from "../brush/settings.js" */
/** @import {Gestures} from "../input/gestures.js" */
/** @import {Session} from "../session/session.js" */
/** @import {MirrorGuides} from "./mirror_guides.js" */
import { find } from "../../ui/dom.js";
import { modifiers_of } from "../input/gestures.js";
import { Hover } from "../input/hover.js";
import { view_brush, view_point } from "../input/view_space.js";
import { foreshorten, trail } from "./ring_shape.js";
import { StampPreview } from "./stamp_preview.js";
import { StraightGuide } from "./straight_guide.js";

/** How long the ring shows in mid-view after a change made with the pointer elsewhere. */
const PREVIEW_MS = 900;
/** The length of the line that stands on the surface, in radii. */
const NORMAL_LENGTH = 0.5;
/** A change of these is previewed. */
const SHOWN_SETTINGS = /** @type {const} */ ([
  "radius",
  "falloff",
  "rotation",
  "image",
  "tip",
  "invert_image",
  "image_colors",
]);
const FACING = { squash: 1, angle: 0 };

/**
 * The brush's outline, and the string that it trails on. The browser moves it, so it never lags
 * with the link; only its tilt comes from the server.
 */
export class BrushRing {
  hover = new Hover(() => this.#pick());

  #ring = find("#ring", HTMLElement);
  #outline = find("#ring-outline", SVGElement);
  #core = find("#ring-core", SVGElement);
  #normal = find("#ring-normal", SVGElement);
  #smoothing_line = find("#smoothing-line", HTMLElement);
  #straight_guide = new StraightGuide();
  #stamp_preview;
  #is_brush_held;
  #canvas;
  #gestures;
  #session;
  #settings;
  #mirror_guides;
  /** @type {Point | null} In the window's pixels. */
  #pointer = null;
  /** @type {Point | null} Where the brush is during a stroke. */
  #tip = null;
  /** @type {Point | null} Where a straight stroke began. */
  #anchor = null;
  /** @type {Modifiers} */
  #modifiers = { smooth: false, invert: false };
  #shown_brush;
  #preview_timer = 0;

  /**
   * @param {HTMLElement} canvas
   * @param {object} parts
   * @param {Gestures} parts.gestures must be made first, to see each event before the ring does
   * @param {Session} parts.session
   * @param {BrushSettings} parts.settings
   * @param {MirrorGuides} parts.mirror_guides
   * @param {() => boolean} parts.is_brush_held false while a press is for something else
   */
  constructor(canvas, { gestures, session, settings, mirror_guides, is_brush_held }) {
    this.#stamp_preview = new StampPreview(session, settings);
    this.#is_brush_held = is_brush_held;
    this.#canvas = canvas;
    this.#gestures = gestures;
    this.#session = session;
    this.#settings = settings;
    this.#mirror_guides = mirror_guides;
    this.#shown_brush = settings.brush;
    for (const type of /** @type {const} */ (["pointerdown", "pointermove", "pointerup"])) {
      canvas.addEventListener(type, (event) => this.#follow(event));
    }
    canvas.addEventListener("pointerleave", ({ pointerType, clientX, clientY }) => {
      // WebKit also sends this when a drag ends, with the mouse still over the view.
      if (pointerType === "mouse" && document.elementFromPoint(clientX, clientY) === canvas) return;
      this.#pointer = this.#tip = null;
      this.#show();
    });
    for (const type of /** @type {const} */ (["keydown", "keyup"])) {
      window.addEventListener(type, (event) => {
        if (!this.#tip) this.#modifiers = modifiers_of(event);
        this.#show();
      });
    }
  }

  /** Follows a change of the settings. */
  refresh() {
    const [old, brush] = [this.#shown_brush, this.#settings.brush];
    const is_reshaped = SHOWN_SETTINGS.some((key) => brush[key] !== old[key]);
    if (is_reshaped && brush.tool === old.tool && !this.#pointer) {
      clearTimeout(this.#preview_timer);
      this.#preview_timer = setTimeout(() => {
        this.#preview_timer = 0;
        this.#show();
      }, PREVIEW_MS);
    }
    this.#shown_brush = brush;
    this.hover.update();
    this.#show();
  }

  /** @param {Picked} picked */
  answer(picked) {
    if (this.hover.answer(picked)) this.#show();
  }

  #pick() {
    const center = this.#tip ?? this.#pointer;
    if (!center || !this.#session.is_online || this.#gestures.is_navigating) return null;
    const rect = this.#canvas.getBoundingClientRect();
    const { size } = this.#session;
    const brush = view_brush(this.#settings.held(this.#modifiers), rect, size);
    return this.#session.inputs.pick(view_point(center, rect, size), brush);
  }

  /** @param {PointerEvent} event */
  #follow(event) {
    if (this.#gestures.ignores(event)) return;
    const pointer = { x: event.clientX, y: event.clientY };
    this.#pointer = pointer;
    if (!this.#gestures.is_active) this.#tip = null;
    // A stroke keeps the brush that it began with.
    if (!this.#tip) this.#modifiers = modifiers_of(event);
    if (this.#gestures.is_active) {
      const { smoothing, straight } = this.#settings.held(this.#modifiers);
      if (!this.#tip) this.#anchor = straight ? pointer : null;
      this.#tip = trail(this.#tip ?? pointer, pointer, smoothing);
    }
    this.hover.update();
    this.#show();
  }

  #show() {
    const { is_active, is_navigating } = this.#gestures;
    const center = this.#is_brush_held()
      ? (this.#tip ?? this.#pointer ?? this.#preview_center())
      : null;
    this.#canvas.classList.toggle("navigating", is_navigating);
    this.#ring.hidden = !center || is_navigating;
    this.#show_smoothing_line(is_navigating || !center ? null : this.#tip, this.#pointer);
    const brush = this.#settings.held(this.#modifiers);
    const { tool, radius, falloff, invert } = brush;
    const picked = this.#pointer && this.hover.picked;
    // During a stroke the picture shows the real thing.
    this.#stamp_preview.show(is_active ? null : center, brush, picked);
    if (center && is_active && !is_navigating && this.#anchor && this.#tip)
      this.#straight_guide.show(this.#anchor, this.#tip, radius);
    else this.#straight_guide.hide();
    if (!center || is_navigating) return this.#mirror_guides.follow(null);

    this.#mirror_guides.follow(picked && { picked, radius });
    const { camera } = this.#session;
    const { squash, angle } =
      camera && picked?.sculptable && picked.position && picked.tilt
        ? foreshorten(camera, picked.position, picked.tilt)
        : FACING;
    this.#ring.dataset.tool = tool;
    this.#ring.classList.toggle("inverted", invert);
    this.#ring.classList.toggle("off-model", picked?.sculptable === false);
    this.#ring.style.transform = `translate(${center.x}px, ${center.y}px) rotate(${angle}rad)`;
    for (const [ellipse, size] of /** @type {const} */ ([
      [this.#outline, radius],
      [this.#core, radius * (1 - falloff)],
    ])) {
      ellipse.setAttribute("rx", String(size * squash));
      ellipse.setAttribute("ry", String(size));
    }
    this.#normal.setAttribute("x2", String(NORMAL_LENGTH * radius * Math.sqrt(1 - squash ** 2)));
  }

  #preview_center() {
    if (!this.#preview_timer) return null;
    const { x, y, width, height } = this.#canvas.getBoundingClientRect();
    return { x: x + width / 2, y: y + height / 2 };
  }

  /**
   * @param {Point | null} from
   * @param {Point | null} to
   */
  #show_smoothing_line(from, to) {
    const [dx, dy] = from && to ? [to.x - from.x, to.y - from.y] : [0, 0];
    this.#smoothing_line.hidden = dx === 0 && dy === 0;
    if (!from || this.#smoothing_line.hidden) return;
    this.#smoothing_line.style.transform = `translate(${from.x}px, ${from.y}px) rotate(${Math.atan2(dy, dx)}rad) scaleX(${Math.hypot(dx, dy)})`;
  }
}
