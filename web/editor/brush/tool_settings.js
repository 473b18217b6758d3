// The controls of the settings that only some tools have. Each tool's `settings` says which.

/** @import {Brush} from "../../api/protocol.js" */
/** @import {Binding} from "../../ui/controls.js" */
/** @import {Editor} from "../editor.js" */
/** @import {BrushSettings} from "./settings.js" */
import { brush_settings, choices, tools } from "../../constants.js";
import { label_of, with_labels } from "../../lib/text.js";
import { section, segments, toggle, when } from "../../ui/controls.js";
import { slider } from "../../ui/number_controls.js";
import { paint_controls } from "./paint_controls.js";
import { setting_range } from "./settings.js";
import { stamp_picker } from "./stamp_picker.js";

/** The settings that are shown with the colour or with the shape, and not by themselves. */
export const GROUPED_SETTINGS = [
  ...["paints_color", "roughness", "metallic"],
  ...["shape", "tip", "image_colors", "invert_image"],
];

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

/** @type {Record<string, {label?: string, title?: string, unit?: "%", curve?: number}>} */
const PRESENTATIONS = {
  grain: { title: "The size of the largest bumps, as a share of the radius", unit: "%", curve: 2 },
  height: { title: "Relief that is laid down with the paint", unit: "%" },
  cutout: { label: "Cut holes", title: "Cuts the surface away in place of colouring it" },
  layer_mask: {
    label: "Paint the layer’s mask",
    title: "Hides and reveals the active layer, in place of protecting the surface",
  },
};

/**
 * @param {Editor} editor
 * @param {string} key of the colour, or of any switch or number
 */
function setting_control(editor, key) {
  const { settings } = editor;
  if (key === "color") return when(() => !settings.brush.cutout, paint_controls(editor));
  const { label = label_of(key), title, unit, curve } = PRESENTATIONS[key] ?? {};
  const binding = bind_setting(settings, key, label, title);
  if (typeof brush_settings[key].default === "boolean") return toggle(binding);
  return slider({ ...binding, unit, curve, allowed: setting_range(key, unit ? 100 : 1) });
}

/**
 * All but the shape, which has a section of its own. Each shows while a tool that has it is chosen.
 * @param {Editor} editor
 */
export function own_settings(editor) {
  const keys = new Set(tools.flatMap((tool) => tool.settings));
  return [...keys]
    .filter((key) => !GROUPED_SETTINGS.includes(key))
    .map((key) =>
      when(() => editor.settings.tool.settings.includes(key), [setting_control(editor, key)]),
    );
}

/**
 * What a tool stamps, or for the other tools the tip that shapes their dabs.
 * @param {Editor} editor
 */
export function shape_section(editor) {
  const { settings } = editor;
  const has_image = () => settings.brush.image || settings.brush.tip;
  const own_colors = "Lays down the image’s own colours";
  return section(
    () => (settings.tool.settings.includes("shape") ? "Shape" : "Tip"),
    [
      stamp_picker(editor),
      when(has_image, [
        toggle(bind_setting(settings, "invert_image", "Invert image", "Swaps shape and ground")),
      ]),
      when(
        () => settings.brush.image,
        [toggle(bind_setting(settings, "image_colors", "Image’s own colours", own_colors))],
      ),
      when(
        () => settings.brush.shape || has_image(),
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
    ],
  );
}
