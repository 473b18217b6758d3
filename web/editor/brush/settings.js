/** @import {Brush} from "../../api/protocol.js" */
/** @import {Tool} from "../../constants.js" */
/** @import {Span} from "../../ui/number_controls.js" */
import { brush_settings, image_defaults, shape_defaults, tools } from "../../constants.js";
import { clamp } from "../../lib/clamp.js";
import { recall, remember } from "../../lib/preferences.js";

/** @typedef {{smooth: boolean, invert: boolean}} Modifiers what the held keys ask for */

/**
 * @typedef {Pick<Brush, "symmetry" | "radial" | "radial_axis" | "through_glass" | "straight">} SharedSettings
 */

/** @typedef {Pick<Brush, "shape" | "image" | "tip">} Imprint none of them for a round brush */

/** The copies that radial symmetry is first turned on with. */
const FIRST_RADIAL_COPIES = 6;
const RADIUS_STEP_RATIO = 1.15;
const STRENGTH_STEP_PERCENT = 5;
const SEEDS = 2 ** 31;
/** A built-in shape keeps its edges at this falloff. */
const SHAPE_FALLOFF = 0.25;
/** @type {[string, string]} */
const LAYER_MASK_DIRECTIONS = ["Hide", "Reveal"];

/** What a tool starts with, unless its own defaults say otherwise. An empty name is for none. */
const COMMON_DEFAULTS = /** @type {Brush} */ ({
  ...Object.fromEntries(Object.entries(brush_settings).map(([key, one]) => [key, one.default])),
  shape: "",
  image: "",
  tip: "",
  // The server paints these two only if they are given, so it has no defaults for them.
  roughness: 0.5,
  metallic: 1,
  paints_roughness: false,
  paints_metallic: false,
});

/**
 * The defaults that follow from what shapes the dabs. At a round brush's spacing a shape would
 * smear, a pattern tiles only at its own, and a falloff would cut an image's corners off.
 * @param {Imprint} imprint
 * @returns {Partial<Brush>}
 */
function imprint_defaults({ shape, image, tip }) {
  if (image) return image_defaults;
  if (tip) return { falloff: image_defaults.falloff };
  return shape ? { falloff: SHAPE_FALLOFF, ...shape_defaults[shape] } : {};
}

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
 * The chosen tool, and each tool's settings, with lengths in CSS pixels. The shared ones hold
 * for all tools, or a change of tool would quietly spoil one half of a model.
 */
export class BrushSettings {
  /** @type {Tool} */
  tool = tools[0];
  /** @type {string[]} The project's uploaded stamps. */
  stamps = [];
  /** Counts uploads, since one may replace an image that the browser would not fetch again. */
  stamp_uploads = 0;
  shows_guides = recall("symmetry_guides") !== false;

  /** @type {SharedSettings} */
  #shared = {
    symmetry: [],
    radial: COMMON_DEFAULTS.radial,
    radial_axis: COMMON_DEFAULTS.radial_axis,
    through_glass: false,
    straight: false,
  };
  /** What radial symmetry comes back with when it is turned on again. */
  #radial_copies = FIRST_RADIAL_COPIES;
  /** The selected object's up axis. */
  #up = COMMON_DEFAULTS.radial_axis;
  /** @type {Record<string, Partial<Brush>>} */
  #changes = {};
  #changed;
  #chosen;

  /**
   * @param {() => void} changed
   * @param {() => void} [chosen] the artist has taken up a tool, perhaps the same one again
   */
  constructor(changed, chosen = () => {}) {
    this.#changed = changed;
    this.#chosen = chosen;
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

  /** What the chosen tool does plain, and inverted. */
  get directions() {
    return this.brush.layer_mask ? LAYER_MASK_DIRECTIONS : this.tool.directions;
  }

  get is_symmetric() {
    return this.#shared.symmetry.length > 0 || this.#shared.radial > 1;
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
    const held = smoother
      ? { ...this.#brush_of(smoother), radius: brush.radius, invert }
      : { ...brush, invert: brush.invert !== invert };
    // On its string, the brush would stop short of a straight stroke's end.
    return held.straight ? { ...held, smoothing: 0 } : held;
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
    this.#chosen();
    this.#changed();
  }

  /** @param {Partial<Brush>} change to the chosen tool */
  update(change) {
    this.#store({ ...this.#changes[this.tool.name], ...change });
  }

  /**
   * Keeps the artist's own spacing and falloff, unless the new imprint usually has others.
   * @param {Imprint} imprint
   */
  set_imprint({ shape, image = "", tip = "" }) {
    const old = imprint_defaults(this.brush);
    const usual = imprint_defaults({ shape, image, tip });
    const changes = { ...this.#changes[this.tool.name], image, tip };
    // The shape stays under an image, for the projects that lack the image.
    if (!image) changes.shape = shape ?? "";
    for (const key of /** @type {const} */ (["spacing", "falloff"]))
      if (usual[key] !== old[key]) delete changes[key];
    this.#store(changes);
  }

  reset() {
    this.#store({});
  }

  /** @param {Partial<SharedSettings>} change to all tools */
  share(change) {
    Object.assign(this.#shared, change);
    if (this.#shared.radial > 1) this.#radial_copies = this.#shared.radial;
    this.#changed();
  }

  /** @param {"through_glass" | "straight"} key */
  toggle(key) {
    this.share({ [key]: !this.#shared[key] });
  }

  /** @param {string} axis */
  toggle_symmetry(axis) {
    const { symmetry } = this.#shared;
    const others = symmetry.filter((other) => other !== axis);
    this.share({ symmetry: symmetry.includes(axis) ? others : [...others, axis] });
  }

  /**
   * Keeps radial copies turning about the up axis, unless the artist has chosen another.
   * @param {string} up of the selected object
   */
  follow_up_axis(up) {
    if (this.#shared.radial_axis === this.#up) this.#shared.radial_axis = up;
    this.#up = up;
  }

  toggle_radial() {
    this.share({ radial: this.#shared.radial > 1 ? 1 : this.#radial_copies });
  }

  /** @param {boolean} is_on */
  show_guides(is_on) {
    this.shows_guides = is_on;
    remember("symmetry_guides", is_on);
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
    const changes = this.#changes[tool.name];
    const usual = { ...COMMON_DEFAULTS, ...tool.defaults };
    const chosen = { ...usual, ...changes };
    // A remembered image may belong to another project, or have been removed.
    const [image, tip] = [chosen.image, chosen.tip].map((name) =>
      this.stamps.find((stamp) => stamp === name),
    );
    const imprint = { image, tip, shape: image ? undefined : chosen.shape || undefined };
    const own = { ...usual, ...imprint_defaults(imprint), ...changes, ...imprint };
    return { ...own, ...this.#shared, tool: tool.name };
  }
}
