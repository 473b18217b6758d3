/** @import {Description} from "../../api/protocol.js" */
/** @import {Binding, Control} from "../../ui/controls.js" */
/** @import {Editor} from "../editor.js" */
import { choices, limits } from "../../constants.js";
import { label_of, with_labels } from "../../lib/text.js";
import { bound_button, button_row, color_well, dropdown, group } from "../../ui/controls.js";
import { section, when } from "../../ui/controls.js";
import { slider } from "../../ui/number_controls.js";
import { show_toast } from "../overlays/notices.js";
import { lights_section } from "./lights.js";

/** Those that need no image. The plain one comes last. */
const SKIES = [...choices.skies.filter((name) => name !== "color" && name !== "map"), "color"];
const PRESET_LABELS = { color: "Plain", map: "Image" };

/**
 * The environment, the lights, and how the camera takes them in.
 * @param {Editor} editor
 * @param {Control} resolution
 */
export function lighting_panel(editor, resolution) {
  const { scene, camera, edit, actions } = editor;
  /**
   * @type {<Part extends "environment" | "render", Key extends keyof Description[Part]>(
   *   part: Part, key: Key, label: string) => Binding<Description[Part][Key]>}
   */
  const bind = (part, key, label) => ({
    label,
    get: () => scene()[part][key],
    set: (value, drag) => edit(() => ({ type: "scene_set", [part]: { [key]: value } }), drag),
  });

  /** @param {string} preset */
  function tile(preset) {
    const { get, set, label } = bind("environment", "preset", label_of(preset, PRESET_LABELS));
    const control = bound_button({
      label,
      run: () => set(preset),
      is_pressed: () => get() === preset,
    });
    control.element.dataset.preset = preset;
    return control;
  }

  function keep_view() {
    const opening = camera();
    edit(() => ({ type: "scene_set", camera: opening }));
    show_toast("The project will open with this view.");
  }

  return group({}, [
    section("Environment", [
      group({ class: "tiles skies", role: "group", "aria-label": "Environment" }, [
        ...SKIES.map(tile),
        when(() => scene().environment.has_map, [tile("map")]),
        bound_button({
          label: "Upload environment…",
          caption: "Upload",
          title: "Light the scene with a 360° panorama, such as an HDRI",
          icon: "plus",
          run: () => actions.upload_environment(),
        }),
      ]),
      color_well(bind("environment", "color", "Sky tint")),
      slider({
        ...bind("environment", "intensity", "Intensity"),
        decimals: 2,
        span: [0, 8],
        allowed: [0, limits.radiance],
        curve: 2,
      }),
      when(
        () => scene().environment.preset !== "color",
        [
          slider({
            ...bind("environment", "rotation", "Rotation"),
            unit: "°",
            span: [-180, 180],
            allowed: [-limits.rotation_degrees, limits.rotation_degrees],
          }),
        ],
      ),
    ]),
    lights_section(editor),
    section("Camera", [
      slider({
        ...bind("render", "exposure", "Exposure"),
        unit: "EV",
        decimals: 1,
        span: [-5, 5],
        allowed: [-limits.exposure_stops, limits.exposure_stops],
      }),
      dropdown({
        ...bind("render", "tone_map", "Tone map"),
        title: "How very bright light is shown. Filmic keeps detail in highlights",
        options: () => with_labels(choices.tone_maps),
      }),
      resolution,
      button_row([
        {
          label: "Set as opening view",
          title: "The project opens with this view, and Home returns to it",
          run: keep_view,
        },
      ]),
    ]),
  ]);
}
