/** @import {Layer} from "../../api/protocol.js" */
/** @import {Drag} from "../../ui/controls.js" */
/** @import {Editor} from "../editor.js" */
import { limits } from "../../constants.js";
import { section, text, toolbar, when } from "../../ui/controls.js";
import { slider } from "../../ui/number_controls.js";
import { selection_list } from "../../ui/selection_list.js";

const MAX_PERCENT = 100 * limits.layer_strength;

/**
 * The selected object's layers, the top one first.
 * @param {Editor} editor
 */
export function layers_section({ selection, scene, edit }) {
  const layers = () => selection.object.layers;
  const active = () => /** @type {Layer} */ (selection.layer());
  const place = () => layers().indexOf(active());
  /** @type {(type: string, layer: Layer, fields?: object, drag?: Drag) => void} */
  const change = (type, { id }, fields, drag) => edit(() => ({ type, layer: id, ...fields }), drag);

  const list = selection_list({
    label: "Layers",
    items: () =>
      layers()
        .map((layer) => ({
          ...layer,
          key: layer.id,
          detail: `${Math.round(100 * layer.strength)}%`,
          is_selected: layer === active(),
        }))
        .reverse(),
    select: ({ id }) => selection.activate(id),
    rename: (layer, name) => change("layer_set", layer, { name }),
    set_visible: (layer, visible) => change("layer_set", layer, { visible }),
  });

  function add() {
    const object = selection.object.name;
    edit(() => ({ type: "layer_add", object }));
  }

  const move = (/** @type {number} */ step) =>
    change("layer_move", active(), { index: place() + step });

  const controls = [
    list,
    slider({
      label: "Amount",
      title: `The layer’s strength. Type a value for up to ±${MAX_PERCENT}%`,
      unit: "%",
      span: [-100, 200],
      allowed: [-MAX_PERCENT, MAX_PERCENT],
      get: () => active().strength,
      set: (strength, drag) => change("layer_set", active(), { strength }, drag),
    }),
    toolbar([
      { label: "Add layer", caption: "Add", icon: "plus", run: add },
      { label: "Rename layer", icon: "rename", run: list.rename_selected },
      {
        label: "Move layer up",
        icon: "up",
        run: () => move(1),
        is_enabled: () => place() > 0 && place() < layers().length - 1,
      },
      {
        label: "Move layer down",
        icon: "down",
        run: () => move(-1),
        is_enabled: () => place() > 1,
      },
      {
        label: "Merge layer down",
        icon: "merge",
        run: () => change("layer_merge", active()),
        is_enabled: () => place() > 0,
      },
      {
        label: "Remove layer",
        icon: "trash",
        run: () => change("layer_remove", active()),
        is_enabled: () => place() > 0,
      },
    ]),
  ];

  return section(
    () => (scene().objects.length > 1 ? `Layers of ${selection.object.name}` : "Layers"),
    [
      when(() => selection.layer(), controls),
      when(
        () => !selection.layer(),
        [text("p", () => "This object has no height map. Give it one with Maps, under Object.")],
      ),
    ],
  );
}
