// Changes to the active layer, for the controls that show it.

/** @import {Layer} from "../../api/protocol.js" */
/** @import {Drag} from "../../ui/controls.js" */
/** @import {Editor} from "../editor.js" */

/**
 * Not for an object without layers.
 * @param {Editor} editor
 */
export function active_layer({ selection }) {
  return /** @type {Layer} */ (selection.layer());
}

/**
 * @param {Editor} editor
 * @param {(layer: Layer) => object} fields of `layer_set`, from the layer as it is by their turn
 * @param {Drag} [drag]
 */
export function change_layer(editor, fields, drag) {
  const { id } = active_layer(editor);
  editor.edit(() => {
    const layers = editor.scene().objects.flatMap((object) => object.layers);
    const layer = layers.find((other) => other.id === id);
    return layer ? { type: "layer_set", layer: id, ...fields(layer) } : null;
  }, drag);
}
