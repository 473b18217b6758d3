// Paints that one click brings back: a few that are built in, and those that this browser has saved.

/** @import {Brush, Vector} from "../../api/protocol.js" */
/** @import {Editor} from "../editor.js" */
import { name_dialog } from "../../dialogs/prompts.js";
import { hex_from_linear } from "../../lib/color.js";
import { recall, remember } from "../../lib/preferences.js";
import { bound_button, group, rebuilt, when } from "../../ui/controls.js";
import { make } from "../../ui/dom.js";

/**
 * It leaves alone the channels that it lacks.
 * @typedef {{name: string, color?: Vector, roughness?: number, metallic?: number, height: number}} Preset
 */

/** The oldest makes room. */
const MAX_SAVED = 48;
/** @type {Preset[]} */
const BUILT_IN = [
  { name: "Gold", color: [1, 0.77, 0.34], roughness: 0.25, metallic: 1, height: 0 },
  { name: "Steel", color: [0.56, 0.57, 0.58], roughness: 0.35, metallic: 1, height: 0 },
  { name: "Enamel", color: [0.5, 0.02, 0.02], roughness: 0.12, metallic: 0, height: 0 },
  { name: "Wet", roughness: 0.05, height: 0 },
];

/**
 * Storage can hold anything.
 * @param {any} entry
 * @returns {entry is Preset}
 */
function is_preset(entry) {
  const { name, color = [0, 0, 0], roughness = 0, metallic = 0, height } = entry ?? {};
  const is_color = Array.isArray(color) && color.length === 3;
  return (
    typeof name === "string" &&
    is_color &&
    [...color, roughness, metallic, height].every(Number.isFinite)
  );
}

/** @returns {Preset[]} */
function saved_presets() {
  const stored = recall("paint_presets");
  return Array.isArray(stored) ? stored.filter(is_preset) : [];
}

/** @type {(name: string, brush: Brush) => Preset} */
function preset_of(name, brush) {
  return {
    name,
    color: brush.paints_color ? brush.color : undefined,
    roughness: brush.paints_roughness ? brush.roughness : undefined,
    metallic: brush.paints_metallic ? brush.metallic : undefined,
    height: brush.height,
  };
}

/** @type {(preset: Preset) => Partial<Brush>} */
function settings_of({ color, roughness, metallic, height }) {
  return {
    paints_color: color !== undefined,
    paints_roughness: roughness !== undefined,
    paints_metallic: metallic !== undefined,
    ...(color && { color }),
    ...(roughness !== undefined && { roughness }),
    ...(metallic !== undefined && { metallic }),
    height,
  };
}

/** @param {Editor} editor */
export function preset_picker({ settings, refresh }) {
  const is_in_use = (/** @type {Preset} */ preset) =>
    JSON.stringify(preset) === JSON.stringify(preset_of(preset.name, settings.brush));

  /** @param {Preset[]} presets */
  function store(presets) {
    remember("paint_presets", presets.slice(-MAX_SAVED));
    refresh();
  }

  async function save() {
    const remark = "This browser keeps the paint’s colour, roughness, metallic and height.";
    const name = await name_dialog("Save this paint", remark);
    if (!name) return;
    const others = saved_presets().filter((preset) => preset.name !== name);
    store([...others, preset_of(name, settings.brush)]);
  }

  /** @param {Preset} preset */
  function chip(preset) {
    const control = bound_button({
      label: preset.name,
      kind: "secondary",
      run: () => settings.update(settings_of(preset)),
      is_pressed: () => is_in_use(preset),
    });
    const dot = make("i");
    if (preset.color) dot.style.setProperty("--swatch", hex_from_linear(preset.color));
    control.element.prepend(dot);
    return control;
  }

  function remove() {
    const presets = saved_presets();
    const chosen = presets.filter(is_in_use).at(-1);
    store(presets.filter((preset) => preset !== chosen));
  }

  return group({ class: "presets", role: "group", "aria-label": "Paint presets" }, [
    ...BUILT_IN.map(chip),
    rebuilt(saved_presets, (presets) => presets.map(chip)),
    bound_button({ label: "Save as a preset", caption: "Save", icon: "plus", run: save }),
    when(
      () => saved_presets().some(is_in_use),
      [bound_button({ label: "Remove preset", caption: "", icon: "trash", run: remove })],
    ),
  ]);
}
