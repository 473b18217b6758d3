// The settings of a fill or a decal: where it lies, and what it does to the surface.

/** @import {Fill, Vector} from "../../api/protocol.js" */
/** @import {Binding, Control, Drag} from "../../ui/controls.js" */
/** @import {Editor} from "../editor.js" */
import { choices, limits } from "../../constants.js";
import { upright_rotation, wrapped_degrees } from "../../lib/decal_geometry.js";
import { extent_of } from "../../lib/object_space.js";
import { label_of, with_labels } from "../../lib/text.js";
import { mesh_millimeters } from "../../lib/units.js";
import { with_item } from "../../lib/vector.js";
import { bound_button, button_row, color_well, dropdown, group } from "../../ui/controls.js";
import { section, segments_row, text_box, toggle, when } from "../../ui/controls.js";
import { length_slider, point_fields } from "../../ui/length_controls.js";
import { menu } from "../../ui/menu.js";
import { slider } from "../../ui/number_controls.js";
import { is_decal } from "./decal_placement.js";
import { active_layer, change_layer } from "./layer_edits.js";

const PROJECTION_LABELS = { uv: "UV" };
const CHANNEL_LABELS = { color: "Colour" };
const SHORT_CHANNEL_LABELS = { color: "Colour", roughness: "Rough", metallic: "Metal" };
/** The sliders' ends, as shares of the mesh's longest side. More can be typed. */
const SIZE_SPAN = [0.005, 1.5];
const DEEPEST = 0.1;
const NEGLIGIBLE = 1e-6;
/** The server takes any size above 0. */
const LEAST_SIZE = 1e-6;

/** The active layer's fill, for controls to read and change. */
class FillBinder {
  #editor;

  /** @param {Editor} editor */
  constructor(editor) {
    this.#editor = editor;
  }

  get fill() {
    return /** @type {Fill} */ (active_layer(this.#editor).fill);
  }

  get is_decal() {
    return is_decal(active_layer(this.#editor));
  }

  get extent() {
    return extent_of(this.#editor.selection.object);
  }

  get millimeters() {
    return mesh_millimeters(this.#editor.selection.object);
  }

  /** The rotation that is shown as 0. */
  get upright() {
    const { direction } = this.fill;
    const { up } = this.#editor.selection.object;
    return this.is_decal && direction ? upright_rotation(direction, up) : 0;
  }

  /**
   * @param {(fill: Fill) => Partial<Fill>} fields from the fill as it is by their turn
   * @param {Drag} [drag]
   */
  change(fields, drag) {
    change_layer(this.#editor, ({ fill }) => ({ fill: fill && fields(fill) }), drag);
  }

  /**
   * @template {keyof Fill} Key
   * @param {Key} key
   * @param {string} label
   * @param {string} [title]
   * @returns {Binding<NonNullable<Fill[Key]>>}
   */
  bind(key, label, title) {
    return {
      label,
      title,
      get: () => /** @type {NonNullable<Fill[Key]>} */ (this.fill[key]),
      set: (value, drag) => this.change(() => ({ [key]: value }), drag),
    };
  }
}

/**
 * @param {Editor} editor
 * @param {FillBinder} binder
 */
function placement_controls(editor, binder) {
  const typed = binder.bind("text", "Text");
  const words = [
    text_box({ ...typed, set: (text, drag) => void (text.trim() && typed.set(text, drag)) }),
    dropdown({
      ...binder.bind("font", "Font"),
      options: () => with_labels(choices.fonts),
    }),
  ];
  const tilings = choices.fill_projections.filter((projection) => projection !== "decal");
  const projection = [
    dropdown({
      ...binder.bind("projection", "Projection", "How the tiles are laid over the object"),
      options: () => with_labels(tilings, PROJECTION_LABELS),
    }),
    when(
      () => binder.fill.projection !== "uv",
      [segments_row({ ...binder.bind("axis", "Axis"), options: with_labels(choices.axes) })],
    ),
  ];
  const offsets = ["Shift across", "Shift up"].map((label, index) =>
    slider({
      label,
      title: "Slides the pattern, by a share of a tile",
      unit: "%",
      span: [-50, 50],
      allowed: [-100, 100],
      get: () => binder.fill.offset[index],
      set: (value, drag) =>
        binder.change(({ offset }) => ({ offset: with_item(offset, index, value) }), drag),
    }),
  );
  const position = [
    point_fields(() => binder.millimeters, {
      label: "Centre",
      allowed: [-limits.coordinate, limits.coordinate],
      // A pick's rounding error would show as a number such as 1e-9.
      get: () =>
        /** @type {Vector} */ (
          binder.fill.position?.map((value) =>
            Math.abs(value) < NEGLIGIBLE * binder.extent ? 0 : value,
          )
        ),
      set: (axis, value) =>
        binder.change(({ position }) => ({
          position: with_item(/** @type {Vector} */ (position), axis, value),
        })),
    }),
    button_row([
      {
        label: "Move on the model",
        title: "Drag on the model to move it, and drag its handles to size and turn it",
        run() {
          if (editor.placement.layer) return editor.placement.end();
          editor.placement.begin();
          editor.make_room();
        },
        is_enabled: () => active_layer(editor).visible,
        is_pressed: () => editor.placement.layer !== undefined,
      },
    ]),
  ];

  return [
    when(() => binder.fill.text, words),
    when(() => !binder.is_decal, projection),
    length_slider(() => (binder.fill.projection === "uv" ? null : binder.millimeters), {
      ...binder.bind("size", "Size", "The image’s width. The UV projection takes it in UV units"),
      span() {
        const whole = binder.fill.projection === "uv" ? 1 : binder.extent;
        return [SIZE_SPAN[0] * whole, SIZE_SPAN[1] * whole];
      },
      allowed: [LEAST_SIZE, limits.coordinate],
      curve: 2.5,
    }),
    slider({
      label: "Rotation",
      unit: "°",
      span: [-180, 180],
      allowed: [-360, 360],
      get() {
        const { fill, upright } = binder;
        return upright === 0 ? fill.rotation : wrapped_degrees(fill.rotation - upright);
      },
      set(degrees, drag) {
        const rotation = binder.upright + degrees;
        binder.change(() => ({ rotation }), drag);
      },
    }),
    when(() => !binder.is_decal, offsets),
    when(() => binder.is_decal, position),
  ];
}

/** @param {FillBinder} binder */
function height_controls(binder) {
  const sign_of = (/** @type {Fill} */ { depth }) => (depth < 0 ? -1 : 1);
  const most = limits.fill_midlevel;
  return [
    length_slider(() => binder.millimeters, {
      label: "Depth",
      title: "From the image’s black to its white",
      span: () => [0, DEEPEST * binder.extent],
      allowed: [0, limits.coordinate],
      curve: 3,
      get: () => Math.abs(binder.fill.depth),
      set: (depth, drag) => binder.change((fill) => ({ depth: sign_of(fill) * depth }), drag),
    }),
    segments_row({
      label: "Relief",
      options: [
        ["1", "Raised"],
        ["-1", "Sunken"],
      ],
      get: () => String(sign_of(binder.fill)),
      set: (sign) => binder.change(({ depth }) => ({ depth: Number(sign) * Math.abs(depth) })),
    }),
    slider({
      label: "Level",
      title: "Lifts the whole layer: at 0% its relief starts below the surface, and at 100% on it",
      unit: "%",
      span: [-150, 250],
      allowed: [100 * (1 - most), 100 * (1 + most)],
      get: () => 1 - binder.fill.midlevel,
      set: (level, drag) => binder.change(() => ({ midlevel: 1 - level }), drag),
    }),
  ];
}

/**
 * @param {Editor} editor
 * @param {FillBinder} binder
 */
function surface_controls(editor, binder) {
  const applies = (/** @type {string} */ channel) => binder.fill.channels.includes(channel);
  const channels = choices.layer_channels.map((channel) =>
    bound_button({
      label: `${label_of(channel, SHORT_CHANNEL_LABELS)} channel`,
      caption: label_of(channel, SHORT_CHANNEL_LABELS),
      title: `Whether the layer sets the ${label_of(channel, CHANNEL_LABELS).toLowerCase()}`,
      run: () =>
        binder.change(({ channels }) => ({
          channels: choices.layer_channels.filter(
            (other) => channels.includes(other) !== (other === channel),
          ),
        })),
      is_pressed: () => applies(channel),
    }),
  );
  const has_color_map = () => binder.fill.maps.includes("color");
  const is_tinted = () => has_color_map() && binder.fill.own_colors;
  const color = [
    when(has_color_map, [toggle(binder.bind("own_colors", "Image’s own colours"))]),
    when(is_tinted, [color_well(binder.bind("color", "Tint", "Multiplies the image’s colours"))]),
    when(() => !is_tinted(), [color_well(binder.bind("color", "Colour"))]),
  ];
  const shares = /** @type {const} */ (["roughness", "metallic"]).map((key) => {
    const binding = binder.bind(key, label_of(key), "With a map, this multiplies the map");
    return when(() => applies(key), [slider({ ...binding, unit: "%", allowed: [0, 100] })]);
  });

  return [
    group({ class: "segments channels", role: "group", "aria-label": "Channels" }, channels),
    when(() => applies("height"), height_controls(binder)),
    when(() => applies("color"), color),
    ...shares,
    source_buttons(editor, binder),
  ];
}

/**
 * @param {Editor} editor
 * @param {FillBinder} binder
 * @returns {Control}
 */
function source_buttons(editor, binder) {
  // An image mask is added with the other masks.
  const kinds = choices.fill_map_kinds.filter((kind) => kind !== "mask");
  const uploads = kinds.map((kind) => ({
    name: `${label_of(kind, CHANNEL_LABELS)} map…`,
    run: () => editor.actions.upload_layer_map(active_layer(editor).id, kind),
  }));
  const pattern = bound_button({
    label: "Change pattern…",
    kind: "secondary",
    run: () => editor.new_layers.change_pattern(),
  });
  return group({ class: "button-row" }, [
    when(() => !binder.is_decal, [pattern]),
    { element: menu("Upload a map", uploads, {}), refresh() {} },
  ]);
}

/** @param {Editor} editor */
export function fill_sections(editor) {
  const binder = new FillBinder(editor);
  return [
    // A plain colour is the same wherever it is put.
    when(
      () => binder.is_decal || binder.fill.maps.length > 0,
      [section(() => (binder.is_decal ? "Decal" : "Tiling"), placement_controls(editor, binder))],
    ),
    section("Surface", surface_controls(editor, binder)),
  ];
}
