// The controls of the settings that only some tools have. Each tool's `settings` says which.

/** @import {Brush} from "../../api/protocol.js" */
/** @import {Binding} from "../../ui/controls.js" */
/** @import {Editor} from "../editor.js" */
/** @import {BrushSettings} from "./settings.js" */
import { brush_settings, choices, tools } from "../../constants.js";
import { linear_from_hex } from "../../lib/color.js";
import { label_of, with_labels } from "../../lib/text.js";
import { bound_button, color_well, group, section, segments, toggle } from "../../ui/controls.js";
import { when } from "../../ui/controls.js";
import { slider } from "../../ui/number_controls.js";
import { setting_range } from "./settings.js";
import { stamp_picker } from "./stamp_picker.js";

const SWATCHES = {
  Chalk: "#ece7dc",
  Sand: "#d2b07a",
  Rust: "#a8512a",
  Blood: "#7d1d1d",
  Earth: "#54402c",
  "Moss green": "#597c30",
  Slate: "#4c6a86",
  Soot: "#1d1d20",
};

/**
 * @param {BrushSettings} settings
 * @param {string} key of a setting of the chosen tool
 * @param {string} label
 * @param {string} [title]
 * @returns {Binding<any>}
 */
export function bind_setting(settings, key, label, title) {
  return {
    label,
    title,
    get: () => settings.brush[/** @type {keyof Brush} */ (key)],
    set: (value) => settings.update({ [key]: value }),
  };
}

/** @param {BrushSettings} settings */
function color_control(settings) {
  const swatches = Object.entries(SWATCHES).map(([label, hex]) => {
    const run = () => settings.update({ color: linear_from_hex(hex) });
    const swatch = bound_button({ label, caption: "", run });
    swatch.element.style.setProperty("--swatch", hex);
    return swatch;
  });
  const well = color_well(bind_setting(settings, "color", "Paint colour"));
  return when(() => !settings.brush.cutout, [well, group({ class: "swatches" }, swatches)]);
}

/** @type {Record<string, {label?: string, title?: string, unit?: "%", curve?: number}>} */
const PRESENTATIONS = {
  grain: { title: "The size of the largest bumps, as a share of the radius", unit: "%", curve: 2 },
  height: { title: "Relief that is laid down with the paint", unit: "%" },
  cutout: { label: "Cut holes", title: "Cuts the surface away in place of colouring it" },
};

/**
 * @param {BrushSettings} settings
 * @param {string} key of the colour, or of any switch or number
 */
function setting_control(settings, key) {
  if (key === "color") return color_control(settings);
  const { label = label_of(key), title, unit, curve } = PRESENTATIONS[key] ?? {};
  const binding = bind_setting(settings, key, label, title);
  if (typeof brush_settings[key].default === "boolean") return toggle(binding);
  return slider({ ...binding, unit, curve, allowed: setting_range(key, unit ? 100 : 1) });
}

/**
 * All but the shape, which has a section of its own. Each shows while a tool that has it is chosen.
 * @param {BrushSettings} settings
 */
export function own_settings(settings) {
  const keys = new Set(tools.flatMap((tool) => tool.settings));
  keys.delete("shape");
  return [...keys].map((key) =>
    when(() => settings.tool.settings.includes(key), [setting_control(settings, key)]),
  );
}

/** @param {Editor} editor */
export function shape_section(editor) {
  const { settings } = editor;
  return section("Shape", [
    stamp_picker(editor),
    when(
      () => settings.brush.shape || settings.brush.image,
      [
        segments({
          ...bind_setting(settings, "placement", "Placement"),
          options: with_labels(choices.placements),
        }),
        slider({
          ...bind_setting(settings, "rotation", "Rotation"),
          unit: "°",
          span: [-180, 180],
          allowed: setting_range("rotation"),
        }),
      ],
    ),
  ]);
}
