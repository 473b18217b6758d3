/** @import {Camera, Picked, SceneObject} from "../../api/protocol.js" */
/** @import {Editor} from "../editor.js" */
/** @import {Session} from "../session/session.js" */
import { project_point, toward_eye } from "../../lib/camera.js";
import { symmetric_copies } from "../../lib/object_space.js";
import { add, dot, subtract } from "../../lib/vector.js";
import { find, make } from "../../ui/dom.js";
import { OverlaySize } from "./overlay_size.js";
import { foreshorten } from "./ring_shape.js";

/** Faint rings where the brush's symmetric copies land, and a cross on a centre that was placed. */
export class MirrorGuides {
  #element = find("#mirror-guides", HTMLElement);
  #session;
  #editor;
  #size = new OverlaySize(this.#element, () => this.show());
  /** @type {{picked: Picked, radius: number} | null} */
  #brush = null;

  /**
   * @param {Session} session
   * @param {Editor} editor
   */
  constructor(session, editor) {
    this.#session = session;
    this.#editor = editor;
  }

  /** @param {{picked: Picked, radius: number} | null} brush with its radius in CSS pixels */
  follow(brush) {
    this.#brush = brush;
    this.show();
  }

  show() {
    const { camera, scene } = this.#session;
    const { settings, selection, point_prompt } = this.#editor;
    if (!camera || !scene || point_prompt.request || !settings.is_symmetric)
      return this.#element.replaceChildren();
    const hovered = scene.objects.find(({ name }) => name === this.#brush?.picked.object);
    this.#element.replaceChildren(
      ...(hovered?.sculptable ? this.#rings(camera, hovered) : []),
      ...this.#cross(camera, selection.object),
    );
  }

  /**
   * @param {Camera} camera
   * @param {SceneObject} object
   */
  #rings(camera, object) {
    const { position, tilt } = this.#brush?.picked ?? {};
    const own = position && project_point(camera, position, this.#size.value);
    if (!this.#brush || !own || !tilt) return [];
    const world_radius = this.#brush.radius / own.pixels_per_unit;
    const { brush } = this.#editor.settings;
    const center = this.#editor.mirror_center.of(object);
    const tilts = symmetric_copies(object, brush, tilt);
    return symmetric_copies(object, brush, subtract(position, center)).flatMap((offset, i) => {
      const point = add(center, offset);
      const at = project_point(camera, point, this.#size.value);
      if (!at) return [];
      const { squash, angle } = foreshorten(camera, point, tilts[i]);
      const diameter = 2 * world_radius * at.pixels_per_unit;
      const ring = make("i", { class: "mirror-ring" });
      ring.classList.toggle("covered", dot(tilts[i], toward_eye(camera, point)) < 0);
      ring.style.width = `${diameter * squash}px`;
      ring.style.height = `${diameter}px`;
      ring.style.transform = `translate(${at.x}px, ${at.y}px) rotate(${angle}rad)`;
      return [ring];
    });
  }

  /**
   * @param {Camera} camera
   * @param {SceneObject} object
   */
  #cross(camera, object) {
    const { mirror_center } = this.#editor;
    const at = project_point(camera, mirror_center.of(object), this.#size.value);
    if (!at || !mirror_center.is_placed(object)) return [];
    const cross = make("i", { class: "mirror-cross" });
    cross.style.transform = `translate(${at.x}px, ${at.y}px)`;
    return [cross];
  }
}
