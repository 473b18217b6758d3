// The fields that say what to render.

/** @import {Size} from "../api/protocol.js" */
import { choices, defaults, limits } from "../constants.js";
import { label_of, with_labels } from "../lib/text.js";
import { make } from "../ui/dom.js";
import { captioned, labelled, labelled_checkbox, radio_group, select } from "../ui/fields.js";
import { FORMAT_LABELS, PASS_LABELS } from "./job_text.js";

/**
 * @typedef {object} RenderChoice
 * @property {string} kind "view" or "turntable"
 * @property {number} frames of a turntable
 * @property {string} size "view", "custom", or a preset such as "1920x1080"
 * @property {number} width
 * @property {number} height
 * @property {number} samples
 * @property {boolean} denoise
 * @property {boolean} transparent
 * @property {string} format
 * @property {string[]} passes
 */

/** @type {[string, string][]} */
const SIZES = [
  ["view", "As this view"],
  ["1280x720", "HD"],
  ["1920x1080", "Full HD"],
  ["3840x2160", "4K"],
  ["1080x1080", "Square"],
  ["1080x1350", "Portrait"],
  ["custom", "Custom"],
];

/**
 * @param {number} samples the scene's
 * @returns {RenderChoice}
 */
export function first_render_choice(samples) {
  return {
    kind: "view",
    frames: 60,
    size: "view",
    width: 1920,
    height: 1080,
    samples,
    denoise: true,
    transparent: false,
    format: defaults.job.format,
    passes: defaults.job.passes,
  };
}

export class RenderForm {
  element;

  #choice;
  #view;
  #size;
  #numbers;
  #flags;
  #passes;

  /**
   * @param {RenderChoice} choice is changed in place, so that the next dialog starts from it
   * @param {Size} view
   */
  constructor(choice, view) {
    this.#choice = choice;
    this.#view = view;
    this.#size = select(SIZES, choice.size);
    this.#size.addEventListener("change", () => (choice.size = this.#size.value));
    const numbers = (this.#numbers = {
      frames: this.#number_input("frames", limits.frames),
      width: this.#number_input("width", limits.image_side_pixels),
      height: this.#number_input("height", limits.image_side_pixels),
      samples: this.#number_input("samples", limits.samples),
    });
    this.#flags = { denoise: this.#flag("denoise"), transparent: this.#flag("transparent") };
    this.#passes = choices.passes.map((pass) => this.#pass_box(pass));

    const kinds = Object.entries({ view: "This view", turntable: "Turntable" });
    const kind = radio_group("What to render", "choice-row", kinds, choice.kind, (value) => {
      choice.kind = value;
    });
    const formats = with_labels(choices.picture_formats, FORMAT_LABELS);
    const format = radio_group("Format", "choice-row", formats, choice.format, (value) => {
      choice.format = value;
    });
    const passes = this.#passes.map((box) =>
      labelled_checkbox(label_of(box.value, PASS_LABELS), box),
    );
    const flags = [
      labelled_checkbox("Denoise", this.#flags.denoise, "Smooths away the grain that is left"),
      labelled_checkbox("Transparent", this.#flags.transparent, "Leaves out the background"),
    ];
    this.element = make(
      "div",
      { class: "render-form" },
      captioned("Camera", kind),
      labelled("Frames", numbers.frames),
      labelled("Samples", numbers.samples, "More samples take longer and leave less grain"),
      labelled("Size", this.#size),
      labelled("Width", numbers.width),
      labelled("Height", numbers.height),
      captioned("Format", format),
      captioned("Options", make("div", { class: "checkboxes" }, ...flags)),
      make(
        "div",
        { class: "checkboxes passes", role: "group", "aria-label": "Passes" },
        make("span", { title: "Each comes as a file of its own" }, "Passes"),
        ...passes,
      ),
    );
    this.element.addEventListener("change", () => this.#refresh());
    this.#refresh();
  }

  /** The keys of a job that the fields stand for. */
  get request() {
    const { kind, frames, width, height, samples, format, passes } = this.#choice;
    return {
      ...(kind === "turntable" && { turntable: frames }),
      width,
      height,
      samples,
      denoise: this.#flags.denoise.checked,
      transparent: this.#flags.transparent.checked,
      format,
      passes,
    };
  }

  #refresh() {
    const choice = this.#choice;
    if (choice.size !== "custom") {
      const { width, height } = this.#view;
      [choice.width, choice.height] =
        choice.size === "view" ? [width, height] : choice.size.split("x").map(Number);
      this.#numbers.width.value = String(choice.width);
      this.#numbers.height.value = String(choice.height);
    }
    const has_picture = choice.passes.includes("beauty");
    const { denoise, transparent } = this.#flags;
    this.#numbers.frames.disabled = choice.kind !== "turntable";
    this.#numbers.samples.disabled = denoise.disabled = !has_picture;
    transparent.disabled = !has_picture || choice.format === "jpg";
    denoise.checked = choice.denoise && !denoise.disabled;
    transparent.checked = choice.transparent && !transparent.disabled;
    this.#passes[0].setCustomValidity(choice.passes.length > 0 ? "" : "Choose at least one pass.");
  }

  /**
   * @param {"frames" | "width" | "height" | "samples"} key
   * @param {number} max
   */
  #number_input(key, max) {
    const value = this.#choice[key];
    const input = make("input", { type: "number", required: true, min: 1, max, value });
    input.addEventListener("input", () => {
      if (input.validity.valid) this.#choice[key] = input.valueAsNumber;
      if (key === "width" || key === "height") this.#size.value = this.#choice.size = "custom";
    });
    return input;
  }

  /** @param {"denoise" | "transparent"} key */
  #flag(key) {
    const box = make("input", { type: "checkbox" });
    box.addEventListener("change", () => (this.#choice[key] = box.checked));
    return box;
  }

  /** @param {string} pass */
  #pass_box(pass) {
    const checked = this.#choice.passes.includes(pass);
    const box = make("input", { type: "checkbox", value: pass, checked });
    box.addEventListener("change", () => {
      this.#choice.passes = this.#passes.filter((one) => one.checked).map((one) => one.value);
    });
    return box;
  }
}
