/** @import {BrushSettings} from "./settings.js" */
import { bound_button, group } from "../../ui/controls.js";
import { make } from "../../ui/dom.js";
import { TOOLS } from "./tools.js";

/** @param {BrushSettings} settings */
export function tool_rail(settings) {
  const buttons = TOOLS.map((tool) => {
    const control = bound_button({
      label: tool.label,
      icon: tool.name,
      title: `${tool.label} (${tool.key})\n${tool.purpose}`,
      run: () => settings.choose(tool),
      is_pressed: () => settings.tool === tool,
    });
    control.element.setAttribute("aria-keyshortcuts", tool.key);
    control.element.append(make("small", {}, tool.key));
    return control;
  });
  return group({ class: "contents" }, buttons);
}
