/** @import {Binding} from "../../ui/controls.js" */
/** @import {Editor} from "../editor.js" */
import { button_row, group, section, text, toggle, when } from "../../ui/controls.js";
import { slider } from "../../ui/number_controls.js";
import { region_mask_controls } from "../input/region_mask.js";
import { setting_range } from "./settings.js";
import { symmetry_section } from "./symmetry_section.js";
import { bind_setting, own_settings, shape_section } from "./tool_settings.js";

/**
 * The chosen tool's settings, but for those in the brush bar.
 * @param {Editor} editor
 */
export function brush_panel(editor) {
  const { settings, selection } = editor;
  /** @type {(key: string, label: string, title?: string) => Binding<any>} */
  const bind = (key, label, title) => bind_setting(settings, key, label, title);

  const stroke = section("Stroke", [
    slider({
      ...bind("falloff", "Falloff", "How much of the radius fades out towards the brush’s edge"),
      unit: "%",
      allowed: setting_range("falloff", 100),
    }),
    slider({
      ...bind(
        "spacing",
        "Spacing",
        "How far the brush moves between imprints, as a share of the radius",
      ),
      unit: "%",
      allowed: setting_range("spacing", 100),
      curve: 2,
    }),
    slider({
      ...bind(
        "smoothing",
        "Smoothing",
        "Steadies a stroke: the brush trails on a string this long",
      ),
      unit: "px",
      allowed: setting_range("smoothing"),
      curve: 2,
    }),
    toggle(bind("pressure_strength", "Pressure sets strength")),
    toggle(bind("pressure_size", "Pressure sets size")),
    toggle({
      ...bind("through_glass", "Sculpt through glass", "Reaches what is seen behind glass (G)"),
      set: (through_glass) => settings.share({ through_glass }),
    }),
    button_row([{ label: "Reset this tool", run: () => settings.reset() }]),
  ]);

  const is_masking = () => settings.tool.name === "mask" && !settings.brush.layer_mask;
  const layer_mask_purpose = () => `Hides parts of “${selection.layer()?.name ?? "a layer"}”.`;
  const change_mask = (/** @type {string} */ action) => {
    const object = selection.object.name;
    editor.edit(() => ({ type: "mask", object, action }));
  };
  const mask = button_row([
    {
      label: "Clear mask",
      run: () => change_mask("clear"),
      is_enabled: () => selection.object.masked,
    },
    {
      label: "Invert mask",
      run: () => change_mask("invert"),
      is_enabled: () => selection.object.sculptable,
    },
  ]);

  return group({}, [
    section(
      () => settings.tool.label,
      [
        text("p", () => (settings.brush.layer_mask ? layer_mask_purpose() : settings.tool.purpose)),
        ...own_settings(editor),
        // A forgotten mask looks like a broken brush, so its buttons stay with every tool.
        when(
          () => !is_masking() && selection.object.masked,
          [text("p", () => "This object has a mask.")],
        ),
        when(() => is_masking() || selection.object.masked, [mask]),
        when(is_masking, [region_mask_controls(editor, "brush")]),
      ],
    ),
    when(() => settings.is_symmetric, [symmetry_section(editor)]),
    shape_section(editor),
    stroke,
  ]);
}
