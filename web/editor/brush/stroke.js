// Makes a stroke of a press that has landed on the model.

/** @import {Brush} from "../../api/protocol.js" */
/** @import {Editor} from "../editor.js" */
/** @import {PressTarget} from "../input/press_queue.js" */
/** @import {EditQueue} from "../session/edit_queue.js" */
/** @import {InputSender} from "../session/input_sender.js" */
import { route_stroke } from "../layers/stroke_layer.js";

/** @typedef {Pick<PressTarget, "begin_stroke" | "extend_stroke" | "end_stroke">} StrokeTarget */

/**
 * Without the settings that only the page knows, or that they switch off.
 * @param {Brush} brush
 * @returns {Brush}
 */
function as_sent({ paints_roughness, paints_metallic, roughness, metallic, ...brush }) {
  return {
    ...brush,
    straight: undefined,
    ...(paints_roughness && { roughness }),
    ...(paints_metallic && { metallic }),
  };
}

/**
 * @param {Editor} editor
 * @param {object} parts
 * @param {InputSender} parts.inputs
 * @param {EditQueue} parts.edits
 * @param {() => void} parts.began
 * @param {() => void} parts.ended
 * @returns {StrokeTarget}
 */
export function stroke_target(editor, { inputs, edits, began, ended }) {
  const { selection, mirror_center, notify } = editor;
  let is_open = false;
  /** @type {string | undefined} A notice is not repeated for each stroke. */
  let last_notice;

  return {
    begin_stroke(brush, picked) {
      selection.select(picked.object);
      const { object } = selection;
      const active = selection.layer();
      const routing = active && route_stroke(object.layers, active, brush);
      is_open = Boolean(routing?.layer);
      if (!routing) return;
      const { layer, notice } = routing;
      if (!layer) return notify(notice ?? "", "error");
      if (notice && notice !== last_notice) notify(notice);
      last_notice = notice;

      began();
      if (layer === "new")
        edits.push(() => ({ type: "layer_add", object: object.name, name: "Paint" }));
      else if (routing.activates) selection.activate(layer.id);
      edits.flush();
      inputs.begin_stroke({
        ...as_sent(brush),
        ...routing.brush,
        // The new layer's id is not known yet, but a stroke that names none goes to the top one.
        layer: layer === "new" ? undefined : layer.id,
        symmetry_center: mirror_center.of(object),
      });
    },
    extend_stroke: (points) => void (is_open && inputs.extend_stroke(points)),
    end_stroke() {
      if (!is_open) return;
      inputs.end_stroke();
      ended();
    },
  };
}
