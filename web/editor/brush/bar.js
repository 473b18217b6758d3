/** @import {Control} from "../../ui/controls.js" */
/** @import {BrushSettings} from "./settings.js" */
import { MAX_RADIUS_PIXELS, MIN_RADIUS_PIXELS } from "../../api/protocol.js";
import { bound_button, group } from "../../ui/controls.js";
import { make, set_text } from "../../ui/dom.js";
import { icon } from "../../ui/icon.js";
import { slider } from "../../ui/number_controls.js";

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
    ["X", "Y", "Z"].map((axis) =>
      bound_button({
        label: `Mirror in ${axis}`,
        caption: axis,
        title: `Symmetry in the object’s ${axis} (${axis})`,
        run: () => settings.toggle_symmetry(axis.toLowerCase()),
        is_pressed: () => settings.brush.symmetry.includes(axis.toLowerCase()),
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
      span: [MIN_RADIUS_PIXELS, MAX_RADIUS_PIXELS],
      curve: 2.5,
      get: () => settings.brush.radius,
      set: (radius) => settings.update({ radius }),
    }),
    slider({
      label: "Strength",
      title: "Strength ({ and })",
      unit: "%",
      span: [0, 100],
      get: () => settings.brush.strength,
      set: (strength) => settings.update({ strength }),
    }),
    symmetry,
  ]);
}
