// The selected object's layers, the top one first, with the buttons that add and arrange them.

/** @import {Layer} from "../../api/protocol.js" */
/** @import {ButtonOptions} from "../../ui/buttons.js" */
/** @import {ButtonBinding, Control} from "../../ui/controls.js" */
/** @import {Editor} from "../editor.js" */
import { limits } from "../../constants.js";
import { button_row, section, text, toolbar, when } from "../../ui/controls.js";
import { slider } from "../../ui/number_controls.js";
import { selection_list } from "../../ui/selection_list.js";
import { is_decal } from "./decal_placement.js";
import { active_layer, change_layer } from "./layer_edits.js";

const MAX_PERCENT = 100 * limits.layer_strength;

/** @param {Layer} layer */
function icon_of(layer) {
  if (is_decal(layer)) return layer.fill?.text ? "text" : "decal";
  return layer.fill ? "fill" : "brush";
}

/** @param {Layer} layer */
function detail_of({ strength, opacity, masks, painted_mask }) {
  const percent = `${Math.round(100 * strength * opacity)}%`;
  return masks.length > 0 || painted_mask ? `masked · ${percent}` : percent;
}

/** @param {Editor} editor */
export function amount_slider(editor) {
  return slider({
    label: "Amount",
    title: `Multiplies the layer’s height. Type a value for up to ±${MAX_PERCENT}%`,
    unit: "%",
    span: [-100, 200],
    allowed: [-MAX_PERCENT, MAX_PERCENT],
    get: () => active_layer(editor).strength,
    set: (strength, drag) => change_layer(editor, () => ({ strength }), drag),
  });
}

/**
 * @param {Editor} editor
 * @param {{above?: Control[], below?: Control[]}} extras around the list's toolbar
 */
function stack_section(editor, { above = [], below = [] }) {
  const { selection, scene, edit, placement } = editor;
  const layers = () => selection.object.layers;
  const place = () => layers().indexOf(active_layer(editor));
  /** @type {(type: string, fields?: object, layer?: Layer) => void} */
  const change = (type, fields, { id } = active_layer(editor)) =>
    edit(() => ({ type, layer: id, ...fields }));

  const list = selection_list({
    label: "Layers",
    items: () =>
      layers()
        .map((layer) => ({
          ...layer,
          key: layer.id,
          icon: icon_of(layer),
          detail: detail_of(layer),
          is_selected: layer === selection.layer(),
        }))
        .reverse(),
    select(layer) {
      selection.activate(layer.id);
      if (is_decal(layer)) placement.begin();
      else placement.end();
    },
    rename: (layer, name) => change("layer_set", { name }, layer),
    set_visible: (layer, visible) => change("layer_set", { visible }, layer),
  });

  function add() {
    const object = selection.object.name;
    edit(() => ({ type: "layer_add", object }));
  }

  /** @type {(ButtonBinding & ButtonOptions)[]} */
  const buttons = [
    {
      label: "Add layer",
      caption: "Add",
      title: "Add a layer to sculpt and paint on",
      icon: "plus",
      run: add,
    },
    { label: "Rename layer", icon: "rename", run: list.rename_selected },
    {
      label: "Move layer up",
      icon: "up",
      run: () => change("layer_move", { index: place() + 1 }),
      is_enabled: () => place() > 0 && place() < layers().length - 1,
    },
    {
      label: "Move layer down",
      icon: "down",
      run: () => change("layer_move", { index: place() - 1 }),
      is_enabled: () => place() > 1,
    },
    {
      label: "Merge layer down",
      icon: "merge",
      run: () => change("layer_merge"),
      is_enabled: () => place() > 0,
    },
    {
      label: "Remove layer",
      icon: "trash",
      run: () => change("layer_remove"),
      is_enabled: () => place() > 0,
    },
  ];

  return section(
    () => (scene().objects.length > 1 ? `Layers of ${selection.object.name}` : "Layers"),
    [
      when(() => selection.layer(), [list, ...above, toolbar(buttons), ...below]),
      when(
        () => !selection.layer(),
        [text("p", () => "This object has no height map. Give it one with Maps, under Object.")],
      ),
    ],
  );
}

/**
 * The stack as the Brush tab has it, for sculpting.
 * @param {Editor} editor
 */
export function layers_footer(editor) {
  return stack_section(editor, { above: [amount_slider(editor)] });
}

/**
 * The stack as the Layers tab has it.
 * @param {Editor} editor
 */
export function layer_stack(editor) {
  const { new_layers } = editor;
  const adders = button_row([
    {
      label: "Add fill",
      caption: "Fill…",
      title: "Cover the object with a pattern, a material or wear",
      icon: "fill",
      run: () => new_layers.add_fill(),
    },
    {
      label: "Add text",
      caption: "Text…",
      title: "Emboss or engrave some words",
      icon: "text",
      run: () => new_layers.add_text(),
    },
    {
      label: "Add logo",
      caption: "Logo…",
      title: "Put an image on the object, as a decal",
      icon: "decal",
      run: () => new_layers.add_logo(),
    },
  ]);
  return stack_section(editor, { below: [adders] });
}
