/** @import {Light} from "../../api/protocol.js" */
/** @import {Binding, Drag} from "../../ui/controls.js" */
/** @import {Editor} from "../editor.js" */
/** @import {Placement} from "./light_placement.js" */
import { choices, limits } from "../../constants.js";
import { hex_from_linear } from "../../lib/color.js";
import { label_of } from "../../lib/text.js";
import { color_well, section, toolbar, when } from "../../ui/controls.js";
import { slider } from "../../ui/number_controls.js";
import { selection_list } from "../../ui/selection_list.js";
import { new_light, placed, placement_of } from "./light_placement.js";

/** Straight above the subject, a light would forget its azimuth. */
const MAX_ELEVATION = 89;

/** @param {Editor} editor */
export function lights_section({ scene, camera, edit, refresh }) {
  let chosen = 0;
  const index = () => Math.min(chosen, scene().lights.length - 1);
  const light = () => scene().lights[index()];
  const radius = () => scene().bounds.radius;
  const placement = (of = light()) => placement_of(of, scene().bounds.center);

  /** @type {(change: (lights: Light[]) => Light[], drag?: Drag) => void} */
  const change_list = (change, drag) =>
    edit(() => ({ type: "scene_set", lights: change(scene().lights) }), drag);

  /** @type {(fields: (light: Light) => Partial<Light>, drag?: Drag) => void} */
  function change(fields, drag) {
    const target = index();
    change_list(
      (lights) => lights.map((old, at) => (at === target ? { ...old, ...fields(old) } : old)),
      drag,
    );
  }

  /** @type {(key: "intensity" | "angle" | "radius", label: string) => Binding<number>} */
  const bind = (key, label) => ({
    label,
    get: () => light()[key] ?? 0,
    set: (value, drag) => change(() => ({ [key]: value }), drag),
  });
  /** @type {(key: keyof Placement, label: string) => Binding<number>} */
  const bind_place = (key, label) => ({
    label,
    get: () => placement()[key],
    set: (value, drag) =>
      change(
        (old) => placed(old, { ...placement(old), [key]: value }, scene().bounds.center),
        drag,
      ),
  });
  /** @type {(side: 0 | 1, label: string) => ReturnType<slider>} */
  const side_slider = (side, label) =>
    slider({
      label,
      span: () => [radius() / 50, 5 * radius()],
      allowed: [0, limits.coordinate],
      curve: 2,
      get: () => light().size?.[side] ?? 1,
      set: (value, drag) =>
        change(({ size = [1, 1] }) => ({ size: side ? [size[0], value] : [value, size[1]] }), drag),
    });

  /** @param {Light["type"]} type */
  const add_button = (type) => ({
    label: `Add ${type} light`,
    caption: label_of(type),
    icon: "plus",
    is_enabled: () => scene().lights.length < limits.scene_lights,
    run: () =>
      change_list((lights) => {
        chosen = lights.length;
        return [...lights, new_light(type, scene().bounds, camera().position)];
      }),
  });

  function remove() {
    const target = index();
    change_list((lights) => lights.filter((_, at) => at !== target));
  }

  const settings = [
    color_well({
      label: "Light colour",
      get: () => light().color,
      set: (color, drag) => change(() => ({ color }), drag),
    }),
    slider({
      ...bind("intensity", "Power"),
      span: () => [0, { sun: 20, point: 180 * radius() ** 2 }[light().type] ?? 180],
      allowed: [0, limits.radiance],
      curve: 2,
    }),
    slider({
      ...bind_place("azimuth", "Azimuth"),
      title: "Where the light stands around the model",
      unit: "°",
      allowed: [-180, 180],
    }),
    slider({
      ...bind_place("elevation", "Elevation"),
      title: "How high the light stands above the horizon",
      unit: "°",
      allowed: [-MAX_ELEVATION, MAX_ELEVATION],
    }),
    when(
      () => light().type === "sun",
      [
        slider({
          ...bind("angle", "Softness"),
          title: "The width of the sun’s disc",
          unit: "°",
          decimals: 1,
          span: [0, 60],
          allowed: [0, limits.sun_angle_degrees],
          curve: 2,
        }),
      ],
    ),
    when(
      () => light().type !== "sun",
      [
        slider({
          ...bind_place("distance", "Distance"),
          span: () => [radius() / 10, 10 * radius()],
          allowed: [1 / limits.coordinate, limits.coordinate],
        }),
      ],
    ),
    when(
      () => light().type === "point",
      [
        slider({
          ...bind("radius", "Bulb size"),
          span: () => [0, radius()],
          allowed: [0, limits.coordinate],
          curve: 2,
        }),
      ],
    ),
    when(() => light().type === "area", [side_slider(0, "Width"), side_slider(1, "Length")]),
  ];

  return section("Lights", [
    selection_list({
      label: "Lights",
      items: () =>
        scene().lights.map(({ type, color }, key) => ({
          key,
          name: `${label_of(type)} ${key + 1}`,
          icon: type,
          tint: hex_from_linear(color),
          detail: `${Math.round(placement(scene().lights[key]).azimuth)}°`,
          is_selected: key === index(),
        })),
      select({ key }) {
        chosen = key;
        refresh();
      },
    }),
    toolbar([
      ...choices.light_types.map(add_button),
      {
        label: "Remove light",
        icon: "trash",
        run: remove,
        is_enabled: light,
      },
    ]),
    when(light, settings),
  ]);
}
