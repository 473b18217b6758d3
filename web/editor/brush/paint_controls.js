// What the paint is: its colour, roughness and metallic, and the ways to pick all three.

/** @import {Editor} from "../editor.js" */
/** @import {PointRequest} from "../input/point_prompt.js" */
/** @import {BrushSettings} from "./settings.js" */
import { linear_from_hex } from "../../lib/color.js";
import { bound_button, color_well, group, when } from "../../ui/controls.js";
import { slider } from "../../ui/number_controls.js";
import { preset_picker } from "./paint_presets.js";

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
const CHANNELS = /** @type {const} */ ([
  ["paints_color", "Colour"],
  ["paints_roughness", "Rough"],
  ["paints_metallic", "Metal"],
]);

/** @param {Editor} editor */
function eyedropper({ settings, point_prompt, make_room }) {
  /** @type {PointRequest} */
  const request = {
    action: "Click the model",
    purpose: "to take its colour, roughness and metallic.",
    take({ color, roughness, metallic }) {
      if (color) settings.update({ color, roughness, metallic });
      return color !== undefined;
    },
  };
  return bound_button({
    label: "Eyedropper",
    caption: "",
    title: "Eyedropper: take the paint from the model",
    icon: "eyedropper",
    kind: "secondary",
    run() {
      point_prompt.toggle(request);
      if (point_prompt.request) make_room();
    },
    is_pressed: () => point_prompt.request === request,
  });
}

/** @param {BrushSettings} settings */
function color_controls(settings) {
  const swatches = Object.entries(SWATCHES).map(([label, hex]) => {
    const run = () => settings.update({ color: linear_from_hex(hex) });
    const swatch = bound_button({ label, caption: "", run });
    swatch.element.style.setProperty("--swatch", hex);
    return swatch;
  });
  const well = color_well({
    label: "Paint colour",
    get: () => settings.brush.color,
    set: (color) => settings.update({ color }),
  });
  return [well, group({ class: "swatches" }, swatches)];
}

/** @param {Editor} editor */
export function paint_controls(editor) {
  const { settings } = editor;
  const channels = CHANNELS.map(([key, caption]) =>
    bound_button({
      label: `${caption} channel`,
      caption,
      title: "Whether a stroke changes this",
      run: () => settings.update({ [key]: !settings.brush[key] }),
      is_pressed: () => settings.brush[key] === true,
    }),
  );
  /** @type {(key: "roughness" | "metallic", label: string) => ReturnType<typeof slider>} */
  const share = (key, label) =>
    slider({
      label,
      unit: "%",
      allowed: [0, 100],
      get: () => settings.brush[key] ?? 0,
      set: (value) => settings.update({ [key]: value }),
    });

  return [
    group({ class: "row with-button" }, [
      group({ class: "segments channels", role: "group", "aria-label": "Channels" }, channels),
      eyedropper(editor),
    ]),
    when(() => settings.brush.paints_color, color_controls(settings)),
    when(() => settings.brush.paints_roughness, [share("roughness", "Roughness")]),
    when(() => settings.brush.paints_metallic, [share("metallic", "Metallic")]),
    preset_picker(editor),
  ];
}
