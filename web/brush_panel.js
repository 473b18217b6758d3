/** @import {Brush} from "./protocol.js" */
import { clamp } from "./clamp.js";
import { find } from "./elements.js";
import { MAX_RADIUS_PIXELS, MIN_RADIUS_PIXELS } from "./protocol.js";

const RADIUS_STEP_RATIO = 1.15;

/** The brush's settings and their controls. The radius is in CSS pixels. */
export class BrushPanel {
  /** @type {Brush} */
  brush = { tool: "draw", radius: 40, strength: 0.5, invert: false };

  #changed;
  #raise = find("#raise", HTMLButtonElement);
  #lower = find("#lower", HTMLButtonElement);
  /** Holds the radius's base-2 logarithm, to give small brushes as much travel as large ones. */
  #radius_slider = find("#radius-slider", HTMLInputElement);
  #radius_field = find("#radius", HTMLInputElement);
  #strength_slider = find("#strength-slider", HTMLInputElement);
  #strength_field = find("#strength", HTMLInputElement);

  /** @param {(brush: Brush) => void} changed */
  constructor(changed) {
    this.#changed = changed;
    this.#raise.addEventListener("click", () => this.#update({ invert: false }));
    this.#lower.addEventListener("click", () => this.#update({ invert: true }));
    this.#radius_slider.addEventListener("input", () =>
      this.#set_radius(2 ** this.#radius_slider.valueAsNumber),
    );
    this.#radius_slider.addEventListener("keydown", (event) => this.#step_radius_by_key(event));
    this.#radius_field.addEventListener("change", () =>
      this.#set_radius(this.#radius_field.valueAsNumber),
    );
    this.#strength_slider.addEventListener("input", () =>
      this.#set_strength(this.#strength_slider.valueAsNumber),
    );
    this.#strength_field.addEventListener("change", () =>
      this.#set_strength(this.#strength_field.valueAsNumber),
    );
    this.#show();
  }

  /** @param {1 | -1} direction */
  step_radius(direction) {
    const { radius } = this.brush;
    this.#set_radius(
      radius + direction * Math.max(1, Math.abs(radius * RADIUS_STEP_RATIO ** direction - radius)),
    );
  }

  /**
   * The slider's own step is less than a pixel at its low end, and would be rounded away.
   * @param {KeyboardEvent} event
   */
  #step_radius_by_key(event) {
    if (!event.key.startsWith("Arrow")) return;
    event.preventDefault();
    this.step_radius(event.key === "ArrowRight" || event.key === "ArrowUp" ? 1 : -1);
  }

  /** @param {number} pixels NaN from an emptied field, which then gets its old value back */
  #set_radius(pixels) {
    this.#update(
      Number.isNaN(pixels)
        ? {}
        : { radius: clamp(Math.round(pixels), MIN_RADIUS_PIXELS, MAX_RADIUS_PIXELS) },
    );
  }

  /** @param {number} percent NaN as above */
  #set_strength(percent) {
    this.#update(
      Number.isNaN(percent) ? {} : { strength: clamp(Math.round(percent), 0, 100) / 100 },
    );
  }

  /** @param {Partial<Brush>} change */
  #update(change) {
    this.brush = { ...this.brush, ...change };
    this.#show();
    this.#changed(this.brush);
  }

  #show() {
    const { radius, strength, invert } = this.brush;
    this.#raise.setAttribute("aria-pressed", String(!invert));
    this.#lower.setAttribute("aria-pressed", String(invert));
    this.#radius_field.valueAsNumber = radius;
    this.#radius_slider.valueAsNumber = Math.log2(radius);
    this.#radius_slider.setAttribute("aria-valuetext", `${radius} pixels`);
    this.#radius_slider.style.setProperty(
      "--fill",
      String(Math.log2(radius) / Math.log2(MAX_RADIUS_PIXELS)),
    );
    this.#strength_field.valueAsNumber = this.#strength_slider.valueAsNumber = Math.round(
      strength * 100,
    );
    this.#strength_slider.style.setProperty("--fill", String(strength));
  }
}
