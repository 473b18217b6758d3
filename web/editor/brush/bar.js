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
      const name = settings.directions[Number(invert)];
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
  const mirrors = choices.axes.map((axis) => {
    const control = bound_button({
      label: `Mirror in ${label_of(axis)}`,
      caption: label_of(axis),
      title: `Symmetry in the object’s ${label_of(axis)} (${label_of(axis)})`,
      run: () => settings.toggle_symmetry(axis),
      is_pressed: () => settings.brush.symmetry.includes(axis),
    });
    control.element.dataset.axis = axis;
    return control;
  });
  const symmetry = group(
    { id: "symmetry", class: "segments", role: "group", "aria-label": "Symmetry" },
    [
      ...mirrors,
      bound_button({
        label: "Radial symmetry",
        caption: "",
        icon: "radial",
        title: "Radial symmetry (R). The Brush tab sets its copies and its axis",
        run: () => settings.toggle_radial(),
        is_pressed: () => settings.brush.radial > 1,
      }),
    ],
  );
  symmetry.element.prepend(icon("mirror"));
  const straight = bound_button({
    label: "Straight strokes",
    caption: "",
    icon: "straight",
    title: "Straight strokes (L)",
    run: () => settings.toggle("straight"),
    is_pressed: () => settings.brush.straight === true,
  });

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
    group({ id: "straight", class: "segments" }, [straight]),
    symmetry,
  ]);
}
