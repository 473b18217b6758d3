/** @import {SceneObject} from "../../api/protocol.js" */
/** @import {Drag} from "../../ui/controls.js" */
/** @import {Editor} from "../editor.js" */
import { limits } from "../../constants.js";
import { mesh_millimeters, scene_millimeters } from "../../lib/units.js";
import { button_row, group, section, text, toggle, toolbar, when } from "../../ui/controls.js";
import { length_slider, point_fields } from "../../ui/length_controls.js";
import { vector_fields } from "../../ui/number_controls.js";
import { selection_list } from "../../ui/selection_list.js";
import { material_section } from "./material.js";
import { mesh_section } from "./mesh_section.js";

/** @typedef {(fields: (object: SceneObject) => object, drag?: Drag) => void} ChangeObject */

/** @param {SceneObject} object */
function summary({ triangles, map }) {
  const mesh = `${triangles.toLocaleString("en")} triangles`;
  return map ? `${mesh} · ${map.width} × ${map.height} map` : `${mesh} · no height map`;
}

/**
 * The scene's objects, and the selected one's material, mesh, displacement and place.
 * @param {Editor} editor
 */
export function objects_panel(editor) {
  const { selection, scene, actions, edit } = editor;

  /** @type {ChangeObject} */
  function change(fields, drag) {
    const { name } = selection.object;
    edit(() => {
      const object = scene().objects.find((other) => other.name === name);
      return object ? { type: "object_set", object: name, ...fields(object) } : null;
    }, drag);
  }

  function remove() {
    const object = selection.object.name;
    edit(() => ({ type: "object_remove", object }));
  }

  const list = selection_list({
    label: "Objects",
    items: () =>
      scene().objects.map((object) => ({
        key: object.name,
        name: object.name,
        icon: object.sculptable ? "relief" : "cube",
        is_selected: object === selection.object,
      })),
    select: ({ name }) => selection.select(name),
    rename: ({ key }, name) => edit(() => ({ type: "object_set", object: key, name })),
  });

  /**
   * @param {keyof SceneObject["transform"]} key
   * @param {string} label
   * @returns {Parameters<typeof vector_fields>[0]}
   */
  const bind_transform = (key, label, limit = limits.coordinate) => ({
    label,
    allowed: [-limit, limit],
    get: () => selection.object.transform[key],
    set: (axis, value) =>
      change(({ transform }) => ({
        transform: { [key]: transform[key].map((old, index) => (index === axis ? value : old)) },
      })),
  });

  const depth = length_slider(() => mesh_millimeters(selection.object), {
    label: "Depth",
    title: "The displacement scale: how far the map’s range moves the surface",
    span() {
      const { bounds, transform } = selection.object;
      return [0, bounds.radius / Math.max(...transform.scale.map(Math.abs))];
    },
    allowed: [-limits.coordinate, limits.coordinate],
    curve: 2,
    get: () => selection.object.map?.scale ?? 0,
    set: (scale, drag) => change(() => ({ displacement: { scale } }), drag),
  });

  return group({}, [
    section("Objects", [
      list,
      toolbar([
        {
          label: "Add object",
          caption: "Add",
          icon: "plus",
          run: () => actions.add_object_dialog(),
        },
        {
          label: "Rename object",
          icon: "rename",
          run: list.rename_selected,
        },
        {
          label: "Remove object",
          icon: "trash",
          run: remove,
          is_enabled: () => scene().objects.length > 1,
        },
      ]),
    ]),
    material_section(editor, change),
    mesh_section(editor, change),
    section("Displacement", [
      text("p", () => summary(selection.object)),
      when(
        () => selection.object.overlapping_uvs,
        [text("p", () => "Its UVs overlap, so strokes repeat. Make new UVs under Maps.")],
      ),
      when(() => selection.object.map, [depth]),
      toggle({
        label: "Flip V",
        title: "For maps that lie upside down",
        get: () => selection.object.flip_v,
        set: (flip_v) => change(() => ({ flip_v })),
      }),
      button_row([
        {
          label: "Maps…",
          title: "Replace a map, change the resolution or make new UVs",
          run: () => actions.maps_dialog(selection.object.name),
        },
      ]),
    ]),
    section("Transform", [
      point_fields(
        () => scene_millimeters(selection.object),
        bind_transform("translate", "Position"),
      ),
      vector_fields(bind_transform("rotate", "Rotation", limits.rotation_degrees)),
      vector_fields(bind_transform("scale", "Scale")),
    ]),
  ]);
}
