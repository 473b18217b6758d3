/** @import {BrushSettings} from "./settings.js" */
import { tools } from "../../constants.js";
import { bound_button, group } from "../../ui/controls.js";

/** @param {BrushSettings} settings */
export function tool_rail(settings) {
  const buttons = tools.map((tool) => {
    const key = tool.key.toUpperCase();
    const control = bound_button({
      label: tool.label,
      icon: tool.icon,
      title: `${tool.label}${key && ` (${key})`}\n${tool.purpose}`,
      run: () => settings.choose(tool),
      is_pressed: () => settings.tool === tool,
    });
    if (key) control.element.setAttribute("aria-keyshortcuts", key);
    return control;
  });
  return group({ class: "tool-list" }, buttons);
}
