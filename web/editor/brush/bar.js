/** @import {Control} from "../../ui/controls.js" */
/** @import {BrushSettings} from "./settings.js" */
import { choices } from "../../constants.js";
import { label_of } from "../../lib/text.js";
import { bound_button, group } from "../../ui/controls.js";
import { make, set_text } from "../../ui/dom.js";
import { icon } from "../../ui/icon.js";
import { slider } from "../../ui/number_controls.js";
import { setting_range } from "./settings.js";

/**
 * Each tool has its own words for its two directions.
 * @param {BrushSettings} settings
 * @param {boolean} invert
 * @returns {Control}
 */
function direction_button(settings, invert) {
  const caption = make("span");
  const element = make("button", { type: "button" }, icon(invert ? "minus" : "plus"), caption);
  element.addEventListener("click", () => settings.update({ invert }));
  return {
    element,
    refresh() {
      const name = settings.tool.directions[Number(invert)];
      set_text(caption, name);
      element.title = `${name} (hold Ctrl for the opposite)`;
      element.setAttribute("aria-label", name);
      element.setAttribute("aria-pressed", String(settings.brush.invert === invert));
    },
  };
}

/**
 * The settings that change from stroke to stroke, within reach while the side panel is closed.
 * @param {BrushSettings} settings
 */
export function brush_bar(settings) {
  const symmetry = group(
    { id: "symmetry", class: "segments", role: "group", "aria-label": "Symmetry" },
    choices.axes.map((axis) =>
      bound_button({
        label: `Mirror in ${label_of(axis)}`,
        caption: label_of(axis),
        title: `Symmetry in the object’s ${label_of(axis)} (${label_of(axis)})`,
        run: () => settings.toggle_symmetry(axis),
        is_pressed: () => settings.brush.symmetry.includes(axis),
      }),
    ),
  );
  symmetry.element.prepend(icon("mirror"));

  return group({ class: "contents" }, [
    group({ id: "direction", class: "segments", role: "group", "aria-label": "Direction" }, [
      direction_button(settings, false),
      direction_button(settings, true),
    ]),
    slider({
      label: "Radius",
      title: "Radius ([ and ])",
      unit: "px",
      allowed: setting_range("radius"),
      curve: 2.5,
      get: () => settings.brush.radius,
      set: (radius) => settings.update({ radius }),
    }),
    slider({
      label: "Strength",
      title: "Strength ({ and })",
      unit: "%",
      allowed: setting_range("strength", 100),
      get: () => settings.brush.strength,
      set: (strength) => settings.update({ strength }),
    }),
    symmetry,
  ]);
}
