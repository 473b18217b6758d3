// Puts the panels and bars in their places on the page.

/** @import {Control} from "../ui/controls.js" */
/** @import {Editor} from "./editor.js" */
/** @import {ViewResolution} from "./panels/view_resolution.js" */
import { find } from "../ui/dom.js";
import { add_scroll_hints } from "../ui/scroll_hints.js";
import { brush_bar } from "./brush/bar.js";
import { brush_panel } from "./brush/panel.js";
import { tool_rail } from "./brush/tool_rail.js";
import { layer_settings } from "./layers/panel.js";
import { layer_stack, layers_footer } from "./layers/stack.js";
import { lighting_panel } from "./panels/lighting.js";
import { objects_panel } from "./panels/objects.js";
import { SidePanel } from "./panels/side_panel.js";

/**
 * @param {Editor} editor
 * @param {ViewResolution} resolution
 * @returns {{side_panel: SidePanel, bars: Control[]}} the bars show the brush's settings
 */
export function place_panels(editor, resolution) {
  const side_panel = new SidePanel([
    { label: "Brush", icon: "brush", content: brush_panel(editor), footer: layers_footer(editor) },
    {
      label: "Layers",
      icon: "layers",
      header: layer_stack(editor),
      content: layer_settings(editor),
    },
    { label: "Object", icon: "cube", content: objects_panel(editor) },
    { label: "Light", icon: "sun", content: lighting_panel(editor, resolution.make_control()) },
  ]);
  const bars = [
    place("#tools", tool_rail(editor.settings)),
    place("#brush", brush_bar(editor.settings)),
  ];
  add_scroll_hints(find("#tools", HTMLElement));
  // One who may only view has no side panel.
  place("#view-only", resolution.make_control());
  place("#status-resolution", resolution.make_control("View resolution"));
  return { side_panel, bars };
}

/**
 * @param {string} selector
 * @param {Control} control
 */
function place(selector, control) {
  find(selector, HTMLElement).append(control.element);
  return control;
}
