/** @import {Brush} from "../../api/protocol.js" */
/** @import {Binding} from "../../ui/controls.js" */
/** @import {Editor} from "../editor.js" */
import { linear_from_hex } from "../../lib/color.js";
import { bound_button, button_row, color_well, group, section } from "../../ui/controls.js";
import { segments, text, toggle, when } from "../../ui/controls.js";
import { slider } from "../../ui/number_controls.js";
import { stamp_picker } from "./stamp_picker.js";

const SWATCHES = {
  Chalk: "#ece7dc",
  Sand: "#d2b07a",
  Rust: "#a8512a",
  Blood: "#7d1d1d",
  Earth: "#54402c",
  "Moss green": "#597c30",
  Slate: "#4c6a86",
  Soot: "#1d1d20",
};

/**
 * The chosen tool's settings, but for those in the brush bar.
 * @param {Editor} editor
 */
export function brush_panel(editor) {
  const { settings, selection, mirror_center } = editor;
  /** @type {<Key extends keyof Brush>(key: Key, label: string, title?: string) => Binding<Brush[Key]>} */
  const bind = (key, label, title) => ({
    label,
    title,
    get: () => settings.brush[key],
    set: (value) => settings.update({ [key]: value }),
  });
  const tool_is = (/** @type {string[]} */ ...names) => names.includes(settings.tool.name);

  const swatches = Object.entries(SWATCHES).map(([label, hex]) => {
    const swatch = bound_button({
      label,
      caption: "",
      run: () => settings.update({ color: linear_from_hex(hex) }),
    });
    swatch.element.style.setProperty("--swatch", hex);
    return swatch;
  });
  const paint = [
    when(
      () => !settings.brush.cutout,
      [color_well(bind("color", "Paint colour")), group({ class: "swatches" }, swatches)],
    ),
    slider({
      ...bind("height", "Height", "Relief that is laid down with the paint"),
      unit: "%",
      span: [-100, 100],
    }),
    toggle(bind("cutout", "Cut holes", "Cuts the surface away in place of colouring it")),
  ];

  const stamp = section("Shape", [
    stamp_picker(editor),
    when(
      () => settings.brush.shape || settings.brush.image,
      [
        segments({
          ...bind("placement", "Placement"),
          options: [
            ["follow", "Follow"],
            ["fixed", "Fixed"],
            ["scatter", "Scatter"],
          ],
        }),
        slider({ ...bind("rotation", "Rotation"), unit: "°", span: [-180, 180] }),
      ],
    ),
  ]);

  const stroke = section("Stroke", [
    slider({
      ...bind("falloff", "Falloff", "The share of the radius over which a dab fades"),
      unit: "%",
      span: [0, 100],
    }),
    slider({
      ...bind("spacing", "Spacing", "The distance between dabs, as a share of the radius"),
      unit: "%",
      span: [2, 400],
      curve: 2,
    }),
    slider({
      ...bind(
        "smoothing",
        "Smoothing",
        "Steadies a stroke: the brush trails on a string this long",
      ),
      unit: "px",
      span: [0, 256],
      curve: 2,
    }),
    toggle(bind("pressure_strength", "Pressure sets strength")),
    toggle(bind("pressure_size", "Pressure sets size")),
    toggle({
      ...bind("through_glass", "Sculpt through glass", "Reaches what is seen behind glass (G)"),
      set: (is_on) => settings.set_through_glass(is_on),
    }),
    button_row([
      { label: "Reset this tool", run: () => settings.reset() },
    ]),
  ]);

  const mirror = section("Mirror", [
    button_row([
      {
        label: "Set centre",
        title: "Then click the model’s midline, for a model that is off its origin",
        run: () => mirror_center.set_placing(!mirror_center.is_placing),
        is_pressed: () => mirror_center.is_placing,
      },
      {
        label: "Reset centre",
        title: "Mirror about the object’s origin",
        run: () => mirror_center.reset(selection.object),
        is_enabled: () => mirror_center.of(selection.object),
      },
    ]),
  ]);

  const change_mask = (/** @type {string} */ action) => {
    const object = selection.object.name;
    editor.edit(() => ({ type: "mask", object, action }));
  };
  const mask = button_row([
    {
      label: "Clear mask",
      run: () => change_mask("clear"),
      is_enabled: () => selection.object.masked,
    },
    {
      label: "Invert mask",
      run: () => change_mask("invert"),
      is_enabled: () => selection.object.sculptable,
    },
  ]);

  return group({}, [
    section(
      () => settings.tool.label,
      [
        text("p", () => settings.tool.purpose),
        when(() => tool_is("paint"), paint),
        when(
          () => tool_is("noise"),
          [
            slider({
              ...bind("grain", "Grain", "The size of the largest bumps, as a share of the radius"),
              unit: "%",
              span: [2, 200],
              curve: 2,
            }),
          ],
        ),
        // A forgotten mask looks like a broken brush, so its buttons stay with every tool.
        when(
          () => !tool_is("mask") && selection.object.masked,
          [text("p", () => "This object has a mask.")],
        ),
        when(() => tool_is("mask") || selection.object.masked, [mask]),
      ],
    ),
    when(() => settings.brush.symmetry.length > 0, [mirror]),
    when(() => tool_is("stamp", "paint"), [stamp]),
    stroke,
  ]);
}
