/** @import {Editor} from "../editor.js" */
import { choices } from "../../constants.js";
import { with_labels } from "../../lib/text.js";
import { section, segments_row, text, when } from "../../ui/controls.js";
import { slider } from "../../ui/number_controls.js";
import { fill_sections } from "./fill_sections.js";
import { active_layer, change_layer } from "./layer_edits.js";
import { mask_section } from "./mask_section.js";
import { amount_slider } from "./stack.js";

/** @type {Record<string, string | undefined>} */
const BLEND_EFFECTS = {
  higher: "It shows only where it stands above the layers below, as moss fills joints.",
  lower: "It shows only where it cuts into the layers below.",
};

/**
 * The active layer's settings.
 * @param {Editor} editor
 */
export function layer_settings(editor) {
  const { selection } = editor;
  const layer = () => active_layer(editor);
  const blend_effect = () => BLEND_EFFECTS[layer().blend] ?? "";

  const blending = section("Blending", [
    slider({
      label: "Opacity",
      title: "Fades the layer’s height, colour, roughness and metallic together",
      unit: "%",
      allowed: [0, 100],
      get: () => layer().opacity,
      set: (opacity, drag) => change_layer(editor, () => ({ opacity }), drag),
    }),
    // A fill has its depth for this.
    when(() => !layer().fill || layer().strength !== 1, [amount_slider(editor)]),
    when(
      () => layer() !== selection.object.layers[0],
      [
        segments_row({
          label: "Blend",
          title: "How the layer’s height meets the layers below",
          options: with_labels(choices.blends),
          get: () => layer().blend,
          set: (blend) => change_layer(editor, () => ({ blend })),
        }),
        when(blend_effect, [text("p", blend_effect)]),
      ],
    ),
  ]);

  const settings = when(
    () => selection.layer(),
    [when(() => layer().fill, fill_sections(editor)), blending, mask_section(editor)],
  );
  // The scroll hints watch its size, so it needs a box of its own.
  settings.element.className = "";
  return settings;
}
