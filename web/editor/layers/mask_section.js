/** @import {Editor} from "../editor.js" */
import { choices, limits, tools } from "../../constants.js";
import { up_vector } from "../../lib/object_space.js";
import { label_of } from "../../lib/text.js";
import { bound_button, button_row, group, rebuilt, section } from "../../ui/controls.js";
import { text, when } from "../../ui/controls.js";
import { menu } from "../../ui/menu.js";
import { region_mask_controls } from "../input/region_mask.js";
import { active_layer, change_layer } from "./layer_edits.js";
import { MASK_PLACES, mask_card } from "./mask_card.js";

/**
 * The active layer's smart masks, and its painted one.
 * @param {Editor} editor
 */
export function mask_section(editor) {
  const { settings, mask_view, actions } = editor;
  const layer = () => active_layer(editor);

  /** @param {string} type */
  function add(type) {
    if (type === "image") return void actions.upload_layer_map(layer().id, "mask");
    const { up } = editor.selection.object;
    const upward = { facing: { direction: up_vector(up) }, altitude: { axis: up } }[type];
    change_layer(editor, ({ masks }) => ({ masks: [...masks, { type, ...upward }] }));
  }
  const kinds = choices.mask_types.map((type) => ({
    name: label_of(type),
    about: MASK_PLACES[type],
    run: () => add(type),
  }));
  const adder = { element: menu("Add mask", kinds, { icon: "plus" }), refresh() {} };

  const mask_tool = tools.find((tool) => tool.settings.includes("layer_mask")) ?? tools[0];
  const is_painting = () => settings.brush.layer_mask;
  function toggle_painting() {
    if (is_painting()) {
      settings.update({ layer_mask: false });
      return settings.choose(tools[0]);
    }
    settings.choose(mask_tool);
    settings.update({ layer_mask: true });
    editor.make_room();
  }

  const set_painted = (/** @type {string} */ painted_mask) => () =>
    change_layer(editor, () => ({ painted_mask }));
  const has_painted = () => layer().painted_mask;
  const painted = group({ class: "mask-card", role: "group", "aria-label": "Painted mask" }, [
    group({ class: "heading" }, [
      text("span", () => "Painted"),
      bound_button({
        label: "Invert painted mask",
        caption: "",
        icon: "invert",
        run: set_painted("invert"),
        is_enabled: has_painted,
      }),
      bound_button({
        label: "Remove painted mask",
        caption: "",
        icon: "trash",
        run: set_painted("show"),
        is_enabled: has_painted,
      }),
    ]),
    button_row([
      {
        label: "Paint mask",
        title: "Then drag on the model to hide the layer, or with Ctrl to reveal it",
        run: toggle_painting,
        is_pressed: is_painting,
      },
      {
        label: "Hide all",
        title: "Then reveal the layer only where you want it",
        run: set_painted("hide"),
      },
    ]),
    region_mask_controls(editor, "layer"),
  ]);

  return section("Masks", [
    group({ class: "button-row" }, [
      when(() => layer().masks.length < limits.layer_masks, [adder]),
      bound_button({
        label: "Show on model",
        title: "Show all of the layer’s masks together, in grey",
        kind: "secondary",
        icon: "eye",
        run: () => mask_view.toggle(),
        is_pressed: () => mask_view.layer !== null,
      }),
    ]),
    rebuilt(
      () => ({ id: layer().id, types: layer().masks.map(({ type }) => type) }),
      ({ types }) => types.map((type, index) => mask_card(editor, type, index)),
    ),
    painted,
  ]);
}
