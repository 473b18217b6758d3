// The controls of one smart mask.

/** @import {Mask, Vector} from "../../api/protocol.js" */
/** @import {Binding, Control, Drag} from "../../ui/controls.js" */
/** @import {Editor} from "../editor.js" */
import { choices, limits } from "../../constants.js";
import { extent_of } from "../../lib/object_space.js";
import { label_of, with_labels } from "../../lib/text.js";
import { mesh_millimeters } from "../../lib/units.js";
import { dot, normalize, with_item } from "../../lib/vector.js";
import { bound_button, button_row, dropdown, group, segments_row } from "../../ui/controls.js";
import { text } from "../../ui/controls.js";
import { length_slider } from "../../ui/length_controls.js";
import { slider } from "../../ui/number_controls.js";
import { active_layer, change_layer } from "./layer_edits.js";

/**
 * @typedef {object} MaskBinder
 * @property {Editor} editor
 * @property {() => Required<Mask>} mask it has only the keys of its type
 * @property {(fields: (mask: Required<Mask>) => Partial<Mask>, drag?: Drag) => void} change
 * @property {<Key extends keyof Mask>(key: Key, label: string, title?: string)
 *   => Binding<Required<Mask>[Key]>} bind
 */

/** @type {Record<string, string | undefined>} Where each type lets its layer show. */
export const MASK_PLACES = {
  cavity: "In hollows",
  ridge: "On edges",
  occlusion: "In shelter",
  facing: "On one side",
  altitude: "Above a height",
  noise: "In patches",
  image: "From a file",
};

/** @type {Record<string, Record<string, Vector>>} In the mesh's own space, by its up axis. */
const DIRECTIONS = {
  y: {
    "Up (+Y)": [0, 1, 0],
    "Down (−Y)": [0, -1, 0],
    "Right (+X)": [1, 0, 0],
    "Left (−X)": [-1, 0, 0],
    "Front (+Z)": [0, 0, 1],
    "Back (−Z)": [0, 0, -1],
  },
  z: {
    "Up (+Z)": [0, 0, 1],
    "Down (−Z)": [0, 0, -1],
    "Right (+X)": [1, 0, 0],
    "Left (−X)": [-1, 0, 0],
    "Front (−Y)": [0, -1, 0],
    "Back (+Y)": [0, 1, 0],
  },
};
/** The server wants the low level below the high one, and lengths above 0. */
const LEVEL_GAP = 0.01;
const LEAST_LENGTH = 1e-6;
const SEEDS = 1e6;

/**
 * @param {MaskBinder} binder
 * @param {Binding<number>} binding
 * @param {number} longest the slider's end, as a share of the mesh's longest side
 */
function size_slider({ editor }, binding, longest) {
  return length_slider(() => mesh_millimeters(editor.selection.object), {
    ...binding,
    span() {
      const end = longest * extent_of(editor.selection.object);
      return [end / 200, end];
    },
    allowed: [LEAST_LENGTH, limits.coordinate],
    curve: 2.5,
  });
}

/** @param {MaskBinder} binder */
function radius_controls(binder) {
  const title = "The size of the forms that it finds";
  return [size_slider(binder, binder.bind("radius", "Reach", title), 0.1)];
}

/** @param {MaskBinder} binder */
function facing_controls({ editor, mask, change, bind }) {
  const directions = () => DIRECTIONS[editor.selection.object.up];
  const names = () => Object.keys(directions());
  const is_current = (/** @type {string} */ name) =>
    dot(directions()[name], normalize(mask().direction)) > 0.9999;
  const current = () => names().find(is_current) ?? "Other";
  return [
    dropdown({
      label: "Towards",
      options: () => [...new Set([...names(), current()])].map((name) => [name, name]),
      get: current,
      set: (name) => change(() => ({ direction: directions()[name] })),
    }),
    slider({
      ...bind("angle", "Angle", "How far the surface may turn away"),
      unit: "°",
      allowed: [0, 180],
    }),
    slider({
      ...bind("fade", "Fade", "The angle over which it fades out"),
      unit: "°",
      allowed: [0, 90],
    }),
  ];
}

/** @param {MaskBinder} binder */
function altitude_controls({ editor, mask, change, bind }) {
  /** @type {(axis: string) => [number, number]} */
  const span_along = (axis) => {
    const { min, max } = editor.selection.object.box;
    return [min[choices.axes.indexOf(axis)], max[choices.axes.indexOf(axis)]];
  };
  const ends = ["None at", "Full at"].map((label, index) =>
    length_slider(() => mesh_millimeters(editor.selection.object), {
      label,
      title: "A place along the axis",
      span: () => span_along(mask().axis),
      allowed: [-limits.coordinate, limits.coordinate],
      get: () => mask().range[index],
      set: (value, drag) =>
        change(
          ({ range }) =>
            value === range[1 - index] ? {} : { range: with_item(range, index, value) },
          drag,
        ),
    }),
  );
  return [
    segments_row({
      ...bind("axis", "Along"),
      options: with_labels(choices.axes),
      set: (axis) => change(() => ({ axis, range: span_along(axis) })),
    }),
    ...ends,
  ];
}

/** @param {MaskBinder} binder */
function noise_controls(binder) {
  const shuffle = () => binder.change(() => ({ seed: Math.floor(Math.random() * SEEDS) }));
  return [
    size_slider(binder, binder.bind("size", "Patch size"), 1),
    button_row([{ label: "Shuffle", title: "Other patches of the same size", run: shuffle }]),
  ];
}

/** @param {MaskBinder} binder */
function image_controls({ editor, mask, bind }) {
  const names = () => [...new Set([mask().image, ...editor.scene().stamps])];
  return [
    dropdown({
      ...bind("image", "Image", "It is laid out by the UVs. The project’s stamps can serve too"),
      options: () => names().map((name) => [name, name]),
    }),
  ];
}

/** @type {Record<string, ((binder: MaskBinder) => Control[]) | undefined>} */
const OWN_CONTROLS = {
  cavity: radius_controls,
  ridge: radius_controls,
  occlusion: radius_controls,
  facing: facing_controls,
  altitude: altitude_controls,
  noise: noise_controls,
  image: image_controls,
};

/**
 * The levels after one of them was set. It pushes the other ahead of it.
 * @param {[number, number]} levels
 * @param {number} index
 * @param {number} value
 * @returns {[number, number]}
 */
export function moved_levels([low, high], index, value) {
  if (index === 0) return [value, Math.min(1, Math.max(high, value + LEVEL_GAP))];
  return [Math.max(0, Math.min(low, value - LEVEL_GAP)), value];
}

/** @param {MaskBinder} binder */
function level_sliders({ mask, change }) {
  const ends = [
    { label: "Low level", title: "Raise it to shrink the mask" },
    { label: "High level", title: "Lower it to strengthen the mask and harden its edge" },
  ];
  return ends.map((end, index) =>
    slider({
      ...end,
      unit: "%",
      allowed: index === 0 ? [0, 100 - 100 * LEVEL_GAP] : [100 * LEVEL_GAP, 100],
      get: () => mask().levels[index],
      set: (value, drag) =>
        change(({ levels }) => ({ levels: moved_levels(levels, index, value) }), drag),
    }),
  );
}

/**
 * @param {Editor} editor
 * @param {string} type
 * @param {number} index among the active layer's masks
 */
export function mask_card(editor, type, index) {
  /** @type {(replace: (mask: Mask) => Mask[], drag?: Drag) => void} */
  const splice = (replace, drag) =>
    change_layer(
      editor,
      // Someone else may have changed the list meanwhile.
      ({ masks }) => ({
        masks: masks.flatMap((one, at) => (at === index && one.type === type ? replace(one) : one)),
      }),
      drag,
    );
  /** @type {MaskBinder} */
  const binder = {
    editor,
    mask: () => /** @type {Required<Mask>} */ (active_layer(editor).masks[index]),
    change: (fields, drag) =>
      splice((mask) => [{ ...mask, ...fields(/** @type {Required<Mask>} */ (mask)) }], drag),
    bind: (key, label, title) => ({
      label,
      title,
      get: () => binder.mask()[key],
      set: (value, drag) => binder.change(() => ({ [key]: value }), drag),
    }),
  };

  return group({ class: "mask-card", role: "group", "aria-label": `${label_of(type)} mask` }, [
    group({ class: "heading" }, [
      text("span", () => label_of(type)),
      bound_button({
        label: `Invert ${type} mask`,
        caption: "",
        icon: "invert",
        run: () => binder.change(({ invert }) => ({ invert: !invert })),
        is_pressed: () => binder.mask().invert,
      }),
      bound_button({
        label: `Remove ${type} mask`,
        caption: "",
        icon: "trash",
        run: () => splice(() => []),
      }),
    ]),
    ...(OWN_CONTROLS[type]?.(binder) ?? []),
    ...level_sliders(binder),
  ]);
}
