/** @import {Material, Vector} from "../../api/protocol.js" */
/** @import {MaterialNumber} from "../../constants.js" */
/** @import {Binding} from "../../ui/controls.js" */
/** @import {Editor} from "../editor.js" */
/** @import {ChangeObject} from "./objects.js" */
import { limits, material_numbers } from "../../constants.js";
import { scale } from "../../lib/vector.js";
import { button_row, color_well, dropdown, section, toggle, when } from "../../ui/controls.js";
import { slider } from "../../ui/number_controls.js";

const USUAL = Object.fromEntries(material_numbers.map((number) => [number.key, number.default]));
const OPAQUE = { metallic: 0, transmission: 0, specular: USUAL.specular };
/** @type {Record<string, Partial<Material>>} */
const PRESETS = {
  Matte: { ...OPAQUE, roughness: 0.9, specular: 0.2 },
  Glossy: { ...OPAQUE, roughness: 0.2 },
  Metal: { ...OPAQUE, roughness: 0.3, metallic: 1 },
  Glass: { ...OPAQUE, roughness: 0, transmission: 1, ior: USUAL.ior, color: [1, 1, 1] },
};
/** Black glass would need infinite absorption. */
const DARKEST_TINT = 1e-4;

/**
 * @param {Editor} editor
 * @param {ChangeObject} change_object
 */
export function material_section({ selection, refresh }, change_object) {
  let chosen_slot = 0;
  const slot = () => Math.min(chosen_slot, selection.object.materials.length - 1);
  const material = () => selection.object.materials[slot()];

  /** @type {Binding<Partial<Material>>["set"]} */
  function change(fields, drag) {
    const index = slot();
    change_object(() => ({ slot: index, material: fields }), drag);
  }
  /** @type {<Key extends keyof Material>(key: Key, label: string) => Binding<Material[Key]>} */
  const bind = (key, label) => ({
    label,
    get: () => material()[key],
    set: (value, drag) => change({ [key]: value }, drag),
  });

  /** @param {MaterialNumber} number */
  function number_slider({ key, label, min, max, slider_max, needs }) {
    const binding = bind(key, label);
    const control =
      min === 0 && max === 1
        ? slider({ ...binding, unit: "%", span: [0, 100 * slider_max], allowed: [0, 100] })
        : slider({ ...binding, decimals: 2, span: [min, slider_max], allowed: [min, max] });
    return needs ? when(() => material()[needs] > 0, [control]) : control;
  }

  const glow = () => Math.max(...material().emission);
  /** @returns {Vector} */
  const glow_color = () => (glow() > 0 ? scale(material().emission, 1 / glow()) : [1, 1, 1]);
  const radius = () => selection.object.bounds.radius;
  /** @type {(vector: Vector, convert: (value: number) => number) => Vector} */
  const each = ([r, g, b], convert) => [convert(r), convert(g), convert(b)];

  const tint = color_well({
    label: "Tint",
    title: "What is left of white light after one radius of this glass",
    get: () => each(material().absorption, (value) => Math.exp(-value * radius())),
    set(tint, drag) {
      const depths = each(tint, (value) => -Math.log(Math.max(value, DARKEST_TINT)));
      change({ absorption: scale(depths, 1 / radius()) }, drag);
    },
  });
  const numbers = material_numbers.map(number_slider);
  // The tint follows the last of the numbers of glass.
  const of_glass = material_numbers.map(({ key, needs }) => [key, needs].includes("transmission"));
  numbers.splice(
    of_glass.lastIndexOf(true) + 1,
    0,
    when(() => material().transmission > 0, [tint]),
  );

  return section("Material", [
    when(
      () => selection.object.materials.length > 1,
      [
        dropdown({
          label: "Slot",
          options: () =>
            selection.object.materials.map(({ name }, index) => [
              String(index),
              name || `Material ${index + 1}`,
            ]),
          get: () => String(slot()),
          set(value) {
            chosen_slot = Number(value);
            refresh();
          },
        }),
      ],
    ),
    button_row(
      Object.entries(PRESETS).map(([label, fields]) => ({ label, run: () => change(fields) })),
      { role: "group", "aria-label": "Material presets" },
    ),
    color_well(bind("color", "Colour")),
    ...numbers,
    slider({
      label: "Glow",
      span: [0, 20],
      allowed: [0, limits.radiance],
      decimals: 2,
      curve: 3,
      get: glow,
      set: (value, drag) => change({ emission: scale(glow_color(), value) }, drag),
    }),
    when(
      () => glow() > 0,
      [
        color_well({
          label: "Glow colour",
          get: glow_color,
          set: (color, drag) =>
            change({ emission: scale(color, glow() / (Math.max(...color) || 1)) }, drag),
        }),
      ],
    ),
    when(
      () => material().maps.includes("color_map"),
      [toggle(bind("cutout", "Holes where the map is transparent"))],
    ),
  ]);
}
