/** @import {Material, Vector} from "../../api/protocol.js" */
/** @import {Binding} from "../../ui/controls.js" */
/** @import {Editor} from "../editor.js" */
/** @import {ChangeObject} from "./objects.js" */
import { scale } from "../../lib/vector.js";
import { button_row, color_well, dropdown, section, toggle, when } from "../../ui/controls.js";
import { LARGEST, slider } from "../../ui/number_controls.js";

const OPAQUE = { metallic: 0, transmission: 0, specular: 0.5 };
/** @type {Record<string, Partial<Material>>} */
const PRESETS = {
  Matte: { ...OPAQUE, roughness: 0.9, specular: 0.2 },
  Glossy: { ...OPAQUE, roughness: 0.2 },
  Metal: { ...OPAQUE, roughness: 0.3, metallic: 1 },
  Glass: { ...OPAQUE, roughness: 0, transmission: 1, ior: 1.5, color: [1, 1, 1] },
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
  /** @type {(key: "roughness" | "metallic" | "specular" | "transmission", label: string) => ReturnType<slider>} */
  const share = (key, label) => slider({ ...bind(key, label), unit: "%", span: [0, 100] });

  const glow = () => Math.max(...material().emission);
  /** @returns {Vector} */
  const glow_color = () => (glow() > 0 ? scale(material().emission, 1 / glow()) : [1, 1, 1]);
  const radius = () => selection.object.bounds.radius;
  /** @type {(vector: Vector, convert: (value: number) => number) => Vector} */
  const each = ([r, g, b], convert) => [convert(r), convert(g), convert(b)];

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
    share("roughness", "Roughness"),
    share("metallic", "Metallic"),
    share("specular", "Specular"),
    share("transmission", "Transmission"),
    when(
      () => material().transmission > 0,
      [
        slider({ ...bind("ior", "Refraction"), decimals: 2, span: [1, 2.5], limits: [1, 4] }),
        color_well({
          label: "Tint",
          title: "What is left of white light after one radius of this glass",
          get: () => each(material().absorption, (value) => Math.exp(-value * radius())),
          set(tint, drag) {
            const depths = each(tint, (value) => -Math.log(Math.max(value, DARKEST_TINT)));
            change({ absorption: scale(depths, 1 / radius()) }, drag);
          },
        }),
      ],
    ),
    slider({
      label: "Glow",
      span: [0, 20],
      limits: [0, LARGEST],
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
      [toggle(bind("cutout", "Holes from the map’s alpha"))],
    ),
  ]);
}
