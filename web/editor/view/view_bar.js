/** @import {Editor} from "../editor.js" */
/** @import {EditorCommands} from "../input/commands.js" */
/** @import {Gestures} from "../input/gestures.js" */
/** @import {Session} from "../session/session.js" */
import { is_orthographic } from "../../lib/camera.js";
import { bound_button, group } from "../../ui/controls.js";
import { find } from "../../ui/dom.js";
import { AxisGizmo } from "./axis_gizmo.js";
import { lens_panel } from "./lens_panel.js";

/** The gizmo, the camera's buttons under it, and the lens panel that one of them opens. */
export class ViewBar {
  #element = find("#view-bar", HTMLElement);
  #lens = find("#lens", HTMLElement);
  #session;
  #gizmo;
  #buttons;
  #lens_button;
  #lens_controls;
  /** What the controls showed last. */
  #shown = /** @type {unknown[]} */ ([]);
  #editor;

  /**
   * @param {Editor} editor
   * @param {object} parts
   * @param {Session} parts.session
   * @param {EditorCommands} parts.commands
   * @param {Gestures} parts.gestures
   */
  constructor(editor, { session, commands, gestures }) {
    this.#editor = editor;
    this.#session = session;
    this.#gizmo = new AxisGizmo(commands);
    /** @type {typeof bound_button} */
    const icon_only = (binding) => bound_button({ caption: "", ...binding });

    this.#lens_button = icon_only({
      label: "Lens",
      title: "Lens: field of view and depth of field",
      icon: "lens",
      run: () => this.#open_lens(this.#lens.hidden),
    });
    const fingers = icon_only({
      label: "Pen sculpts, finger orbits",
      icon: "finger",
      run: () => {
        gestures.set_finger_orbits(!gestures.finger_orbits);
        fingers.refresh();
      },
      is_pressed: () => gestures.finger_orbits,
    });
    fingers.element.dataset.needs = "edit";
    fingers.element.hidden = navigator.maxTouchPoints === 0;
    this.#buttons = group({ class: "contents" }, [
      icon_only({
        label: "Frame the selection",
        title: "Frame the selected object (F)",
        icon: "frame",
        run: commands.frame_selection,
      }),
      icon_only({
        label: "Reset view",
        title: "Back to the opening view (Home)",
        icon: "home",
        run: commands.reset_view,
      }),
      icon_only({
        label: "Orthographic",
        title: "Orthographic: a view without perspective (O)",
        icon: "orthographic",
        run: commands.toggle_projection,
        is_pressed: () => is_orthographic(editor.camera()),
      }),
      this.#lens_button,
      fingers,
    ]);
    find("#view-buttons", HTMLElement).append(this.#buttons.element);

    this.#lens_controls = lens_panel(editor, commands);
    this.#lens.append(this.#lens_controls.element);
    this.#lens_button.element.setAttribute("aria-controls", this.#lens.id);
    this.#open_lens(false);
    this.#element.addEventListener("keydown", ({ key }) => {
      if (key !== "Escape" || this.#lens.hidden || editor.point_prompt.request) return;
      this.#lens_button.element.focus();
      this.#open_lens(false);
    });
  }

  /** Cheap when nothing has changed, since it is called for every frame. */
  show() {
    const { camera, scene, is_online } = this.#session;
    const state = [camera, scene, is_online, this.#editor.point_prompt.request];
    if (!camera || !scene || state.every((part, i) => part === this.#shown[i])) return;
    this.#shown = state;
    this.#element.hidden = false;
    this.#element.inert = !is_online;
    this.#gizmo.show(camera);
    this.#buttons.refresh();
    if (!this.#lens.hidden) this.#lens_controls.refresh();
  }

  /** @param {boolean} is_open */
  #open_lens(is_open) {
    this.#lens.hidden = !is_open;
    this.#lens_button.element.setAttribute("aria-expanded", String(is_open));
    if (is_open) this.#lens_controls.refresh();
  }
}
