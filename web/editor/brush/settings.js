/** @import {Brush} from "../../api/protocol.js" */
/** @import {Tool} from "../../constants.js" */
/** @import {Span} from "../../ui/number_controls.js" */
import { brush_settings, tools } from "../../constants.js";
import { clamp } from "../../lib/clamp.js";
import { recall, remember } from "../../lib/preferences.js";

/** @typedef {{smooth: boolean, invert: boolean}} Modifiers what the held keys ask for */

const RADIUS_STEP_RATIO = 1.15;
const STRENGTH_STEP_PERCENT = 5;
const SEEDS = 2 ** 31;

/** What a tool starts with, unless its own defaults say otherwise. An empty name is for none. */
const COMMON_DEFAULTS = /** @type {Brush} */ ({
  ...Object.fromEntries(Object.entries(brush_settings).map(([key, one]) => [key, one.default])),
  shape: "",
  image: "",
});

/**
 * The range of a brush's number.
 * @param {string} key
 * @param {number} [factor] 100 gives it in percent
 * @returns {Span}
 */
export function setting_range(key, factor = 1) {
  const { min = 0, max = 1 } = brush_settings[key];
  return [factor * min, factor * max];
}

/**
 * The chosen tool, and each tool's settings, with lengths in CSS pixels. Symmetry and glass hold
 * for all tools, or a change of tool would quietly spoil one half of a model.
 */
export class BrushSettings {
  /** @type {Tool} */
  tool = tools[0];
  /** @type {string[]} The project's uploaded stamps. */
  stamps = [];

  /** @type {Pick<Brush, "symmetry" | "through_glass">} */
  #shared = { symmetry: [], through_glass: false };
  /** @type {Record<string, Partial<Brush>>} */
  #changes = {};
  #changed;

  /** @param {() => void} changed */
  constructor(changed) {
    this.#changed = changed;
    const stored = recall("brushes");
    for (const { name } of tools) {
      const usable = Object.entries(COMMON_DEFAULTS).flatMap(([key, usual]) => {
        const value = stored?.[name]?.[key];
        return value !== null && typeof value === typeof usual ? [[key, value]] : [];
      });
      this.#changes[name] = Object.fromEntries(usable);
    }
  }

  get brush() {
    return this.#brush_of(this.tool);
  }

  /** The chosen tool's settings before the artist changed any. */
  get tool_defaults() {
    return { ...COMMON_DEFAULTS, ...this.tool.defaults };
  }

  /**
   * The brush that a press would use now.
   * @param {Modifiers} modifiers
   * @returns {Brush}
   */
  held({ smooth, invert }) {
    const { brush } = this;
    const smoother = smooth && tools.find(({ name }) => name === "smooth");
    // Shift keeps the ring's size, so that it smooths just what it was about to sculpt.
    if (smoother) return { ...this.#brush_of(smoother), radius: brush.radius, invert };
    return { ...brush, invert: brush.invert !== invert };
  }

  /**
   * @param {Modifiers} modifiers
   * @returns {Brush}
   */
  for_stroke(modifiers) {
    return { ...this.held(modifiers), seed: Math.floor(Math.random() * SEEDS) };
  }

  /** @param {Tool} tool */
  choose(tool) {
    this.tool = tool;
    this.#changed();
  }

  /** @param {Partial<Brush>} change to the chosen tool */
  update(change) {
    this.#store({ ...this.#changes[this.tool.name], ...change });
  }

  reset() {
    this.#store({});
  }

  /** @param {string} axis */
  toggle_symmetry(axis) {
    const { symmetry } = this.#shared;
    this.#shared.symmetry = symmetry.includes(axis)
      ? symmetry.filter((other) => other !== axis)
      : [...symmetry, axis];
    this.#changed();
  }

  /** @param {boolean} is_on */
  set_through_glass(is_on) {
    this.#shared.through_glass = is_on;
    this.#changed();
  }

  /** @param {1 | -1} direction */
  step_radius(direction) {
    const { radius } = this.brush;
    const step = Math.max(1, Math.abs(radius * RADIUS_STEP_RATIO ** direction - radius));
    this.update({
      radius: clamp(Math.round(radius + direction * step), ...setting_range("radius")),
    });
  }

  /** @param {1 | -1} direction */
  step_strength(direction) {
    const percent = Math.round(100 * this.brush.strength) + direction * STRENGTH_STEP_PERCENT;
    this.update({ strength: clamp(percent, ...setting_range("strength", 100)) / 100 });
  }

  /** @param {Partial<Brush>} changes */
  #store(changes) {
    this.#changes[this.tool.name] = changes;
    remember("brushes", this.#changes);
    this.#changed();
  }

  /**
   * @param {Tool} tool
   * @returns {Brush}
   */
  #brush_of(tool) {
    const { name } = tool;
    const brush = { ...COMMON_DEFAULTS, ...tool.defaults, ...this.#changes[name], ...this.#shared };
    // A remembered image may belong to another project, or have been removed.
    const image = brush.image && this.stamps.includes(brush.image) ? brush.image : undefined;
    return { ...brush, tool: name, image, shape: image ? undefined : brush.shape || undefined };
  }
}
