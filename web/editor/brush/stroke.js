// Makes a stroke of a press that has landed on the model.

/** @import {Editor} from "../editor.js" */
/** @import {PressTarget} from "../input/press_queue.js" */
/** @import {EditQueue} from "../session/edit_queue.js" */
/** @import {InputSender} from "../session/input_sender.js" */

/**
 * @param {Editor} editor
 * @param {object} parts
 * @param {InputSender} parts.inputs
 * @param {EditQueue} parts.edits
 * @param {() => void} parts.began
 * @param {() => void} parts.ended
 * @returns {Pick<PressTarget, "begin_stroke" | "extend_stroke" | "end_stroke">}
 */
export function stroke_target({ selection, mirror_center }, { inputs, edits, began, ended }) {
  return {
    begin_stroke(brush, picked) {
      began();
      edits.flush();
      selection.select(picked.object);
      const symmetry_center = mirror_center.of(selection.object);
      const layer = selection.layer()?.id;
      inputs.begin_stroke({ ...brush, straight: undefined, layer, symmetry_center });
    },
    extend_stroke: (points) => inputs.extend_stroke(points),
    end_stroke() {
      inputs.end_stroke();
      ended();
    },
  };
}
