/** @import {Editor} from "../editor.js" */
/** @import {ChangeObject} from "./objects.js" */
import { choices, defaults, limits } from "../../constants.js";
import { with_labels } from "../../lib/text.js";
import { format_lengths, scaled_size, unit_options } from "../../lib/units.js";
import { button_row, dropdown, group, section, segments_row } from "../../ui/controls.js";
import { text, toggle, when } from "../../ui/controls.js";
import { slider } from "../../ui/number_controls.js";

/**
 * The selected object's base mesh: its size, and how its file is read.
 * @param {Editor} editor
 * @param {ChangeObject} change
 */
export function mesh_section({ selection, actions }, change) {
  const is_subdivided = () => selection.object.subdivision !== choices.subdivisions[0];
  const has_creases = () => selection.object.crease_angle !== null;

  const angle = slider({
    label: "Sharper than",
    title: "An edge stays hard where its faces turn by more than this",
    unit: "°",
    allowed: [0, limits.crease_degrees],
    get: () => selection.object.crease_angle ?? defaults.crease_angle,
    set: (crease_angle, drag) => change(() => ({ crease_angle }), drag),
  });

  return section("Mesh", [
    group({ class: "row", title: "Along the mesh’s own X, Y and Z, without its relief" }, [
      text("span", () => "Dimensions"),
      text("span", () => format_lengths(scaled_size(selection.object), selection.object.unit)),
    ]),
    dropdown({
      label: "Unit",
      title: "How long one unit of the mesh’s file is. With a unit, lengths are in millimetres",
      options: unit_options,
      get: () => selection.object.unit ?? "",
      set: (unit) => change(() => ({ unit: unit || null })),
    }),
    segments_row({
      label: "Up axis",
      title: "The axis of the mesh’s file that points up",
      options: with_labels(choices.up_axes),
      get: () => selection.object.up,
      set: (up) => change(() => ({ up })),
    }),
    toggle({
      label: "Hard edges",
      title: "Keeps sharp edges sharp, and relief square to its face, as a CAD part needs",
      get: has_creases,
      set: (is_on) => change(() => ({ crease_angle: is_on ? defaults.crease_angle : null })),
    }),
    when(has_creases, [angle]),
    when(is_subdivided, [text("p", () => "It is smoothed as a subdivision cage.")]),
    button_row([
      {
        label: "Replace mesh…",
        title: "Take another mesh, and keep the layers",
        run: () => actions.replace_mesh_dialog(selection.object.name),
      },
    ]),
  ]);
}
