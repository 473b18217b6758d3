/** @import {Editor} from "../editor.js" */
/** @import {EditorCommands} from "../input/commands.js" */
/** @import {PointRequest} from "../input/point_prompt.js" */
import { limits } from "../../constants.js";
import { is_orthographic } from "../../lib/camera.js";
import { button_row, group, text, when } from "../../ui/controls.js";
import { slider } from "../../ui/number_controls.js";

/** The lens's radius at a blur of 100%, in radii of the scene. */
const FULL_BLUR_RADII = 0.4;
const MAX_BLUR_PERCENT = 1000;

/**
 * The field of view and the depth of field of this page's camera.
 * @param {Editor} editor
 * @param {EditorCommands} commands
 */
export function lens_panel({ camera, scene, point_prompt }, commands) {
  const full_aperture = () => FULL_BLUR_RADII * scene().bounds.radius;
  /** @type {PointRequest} */
  const focus_request = {
    action: "Click the point",
    purpose: "that is to be sharp.",
    take({ position }) {
      if (position) commands.focus_on(position);
      return position !== undefined;
    },
  };

  const field_of_view = slider({
    label: "Field of view",
    title: "From the top of the view to the bottom. The model keeps its size",
    unit: "°",
    span: [5, 100],
    allowed: [1, limits.max_fov_degrees],
    get: () => camera().fov,
    set: commands.set_fov,
  });
  return group({ class: "contents" }, [
    when(() => !is_orthographic(camera()), [field_of_view]),
    when(
      () => is_orthographic(camera()),
      [text("p", () => "An orthographic view has no field of view.")],
    ),
    slider({
      label: "Blur",
      title: "Depth of field: how much is blurred before and behind the focus",
      unit: "%",
      span: [0, 100],
      allowed: [0, MAX_BLUR_PERCENT],
      curve: 2,
      get: () => camera().aperture / full_aperture(),
      set: (blur) => commands.set_aperture(blur * full_aperture()),
    }),
    button_row([
      {
        label: "Set focus",
        title: "Then click the point that is to be sharp",
        run: () => point_prompt.toggle(focus_request),
        is_pressed: () => point_prompt.request === focus_request,
      },
      {
        label: "Reset focus",
        title: "Focus on the point that the camera looks at",
        run: () => commands.focus_on(null),
        is_enabled: () => camera().focus > 0,
      },
    ]),
  ]);
}
