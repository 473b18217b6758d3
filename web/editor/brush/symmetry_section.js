/** @import {Editor} from "../editor.js" */
/** @import {PointRequest} from "../input/point_prompt.js" */
import { choices } from "../../constants.js";
import { with_labels } from "../../lib/text.js";
import { button_row, group, section, segments, text, toggle, when } from "../../ui/controls.js";
import { slider } from "../../ui/number_controls.js";
import { setting_range } from "./settings.js";

/**
 * The details of the symmetry that the brush bar turns on.
 * @param {Editor} editor
 */
export function symmetry_section({ settings, selection, mirror_center, point_prompt, scene }) {
  /** @type {PointRequest} */
  const center_request = {
    action: "Click the model’s midline",
    purpose: "to mirror about it.",
    take({ object: name, sculptable, position }) {
      const object = scene().objects.find((candidate) => candidate.name === name);
      if (!object || !sculptable || !position) return false;
      selection.select(name);
      mirror_center.place(object, position);
      return true;
    },
  };

  const radial = [
    slider({
      label: "Copies",
      title: "How many times a stroke appears around the axis",
      decimals: 0,
      // One copy is no symmetry, and would take this slider away in mid-drag.
      allowed: [2, setting_range("radial")[1]],
      get: () => settings.brush.radial,
      set: (radial) => settings.share({ radial }),
    }),
    group({ class: "row" }, [
      text("span", () => "Around"),
      segments({
        label: "Radial axis",
        options: with_labels(choices.axes),
        get: () => settings.brush.radial_axis,
        set: (radial_axis) => settings.share({ radial_axis }),
      }),
    ]),
  ];

  return section("Symmetry", [
    when(() => settings.brush.radial > 1, radial),
    button_row([
      {
        label: "Set centre",
        title: "Then click the model’s midline",
        run: () => point_prompt.toggle(center_request),
        is_pressed: () => point_prompt.request === center_request,
      },
      {
        label: "Use origin",
        title: "Mirror about the object’s origin",
        run: () => mirror_center.place(selection.object, selection.object.transform.translate),
      },
      {
        label: "Reset centre",
        title: "Mirror about the object’s middle",
        run: () => mirror_center.place(selection.object, null),
        is_enabled: () => mirror_center.is_placed(selection.object),
      },
    ]),
    toggle({
      label: "Show guides",
      title: "The mirror planes and the radial axis",
      get: () => settings.shows_guides,
      set: (is_on) => settings.show_guides(is_on),
    }),
  ]);
}
