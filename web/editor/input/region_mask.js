// The controls that mask a whole face of the model with one click.

/** @import {Control} from "../../ui/controls.js" */
/** @import {Editor} from "../editor.js" */
/** @import {PointRequest} from "./point_prompt.js" */
import { choices } from "../../constants.js";
import { with_labels } from "../../lib/text.js";
import { button_row, group, segments_row } from "../../ui/controls.js";

/** @typedef {{action: string, label: string, purpose: string}} RegionAction of `mask_region` */

/** @type {Record<"brush" | "layer", RegionAction[]>} */
const ACTIONS = {
  brush: [
    { action: "mask", label: "Protect", purpose: "to protect it from the brushes." },
    { action: "unmask", label: "Free", purpose: "to free it for the brushes." },
    { action: "only", label: "Free only", purpose: "to protect everything else." },
  ],
  layer: [
    { action: "mask", label: "Hide here", purpose: "to hide the layer there." },
    { action: "unmask", label: "Show here", purpose: "to show the layer there." },
    { action: "only", label: "Only here", purpose: "to show the layer there alone." },
  ],
};

/**
 * @param {Editor} editor
 * @param {"brush" | "layer"} target the object's brush mask, or the active layer's painted mask
 * @returns {Control}
 */
export function region_mask_controls(editor, target) {
  const { selection, point_prompt } = editor;
  let region = choices.mask_regions[0];

  /** @type {(action: RegionAction) => PointRequest} */
  const request_for = ({ action, purpose }) => ({
    action: "Click a face",
    purpose,
    take({ object, sculptable, position, normal }) {
      if (!sculptable || !position || !normal) return false;
      if (target === "layer" && object !== selection.object.name) return false;
      selection.select(object);
      const layer = target === "layer" ? selection.layer()?.id : undefined;
      const edit = { type: "mask_region", object, position, normal, region, action, layer };
      // The queue that an edit waits in is still passing this press on.
      queueMicrotask(() => editor.edit(() => edit));
      return true;
    },
  });

  const buttons = ACTIONS[target].map((action) => {
    const request = request_for(action);
    return {
      label: `${action.label}: click a face`,
      caption: action.label,
      title: `Then click a face ${action.purpose}`,
      run() {
        editor.placement.end();
        point_prompt.toggle(request);
        if (point_prompt.request) editor.make_room();
      },
      is_pressed: () => point_prompt.request === request,
    };
  });

  return group({ class: "contents" }, [
    segments_row({
      label: "Click a face",
      title: "Flat takes the plane that you click. Smooth follows curves as far as a sharp edge",
      options: with_labels(choices.mask_regions),
      get: () => region,
      set(chosen) {
        region = chosen;
        editor.refresh();
      },
    }),
    button_row(buttons),
  ]);
}
