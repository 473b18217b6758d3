/** @import {Camera, Picked, SceneObject} from "../../api/protocol.js" */
/** @import {Editor} from "../editor.js" */
/** @import {Session} from "../session/session.js" */
import { project_point } from "../../lib/camera.js";
import { mirror_images } from "../../lib/object_space.js";
import { add, dot, subtract } from "../../lib/vector.js";
import { find, make } from "../../ui/dom.js";
import { OverlaySize } from "./overlay_size.js";
import { foreshorten } from "./ring_shape.js";

/** Faint rings where the brush's mirror images land, and a cross on a centre that was placed. */
export class MirrorGuides {
  #element = find("#mirror-guides", HTMLElement);
  #prompt = find("#mirror-prompt", HTMLElement);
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
    find("button", HTMLElement, this.#prompt).addEventListener("click", () =>
      editor.mirror_center.set_placing(false),
    );
  }

  /** @param {{picked: Picked, radius: number} | null} brush with its radius in CSS pixels */
  follow(brush) {
    this.#brush = brush;
    this.show();
  }

  show() {
    const { camera, scene } = this.#session;
    const { settings, selection, mirror_center } = this.#editor;
    const { is_placing } = mirror_center;
    if (this.#prompt.hidden === is_placing) this.#prompt.hidden = !is_placing;
    if (!camera || !scene || is_placing || settings.brush.symmetry.length === 0)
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
    const { transform } = object;
    const { symmetry } = this.#editor.settings.brush;
    const center = this.#editor.mirror_center.of(object) ?? transform.translate;
    const tilts = mirror_images(transform, symmetry, tilt);
    return mirror_images(transform, symmetry, subtract(position, center)).flatMap((offset, i) => {
      const point = add(center, offset);
      const at = project_point(camera, point, this.#size.value);
      if (!at) return [];
      const { squash, angle } = foreshorten(camera, point, tilts[i]);
      const diameter = 2 * world_radius * at.pixels_per_unit;
      const ring = make("i", { class: "mirror-ring" });
      ring.classList.toggle("covered", dot(tilts[i], subtract(camera.position, point)) < 0);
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
    const center = this.#editor.mirror_center.of(object);
    const at = center && project_point(camera, center, this.#size.value);
    if (!at) return [];
    const cross = make("i", { class: "mirror-cross" });
    cross.style.transform = `translate(${at.x}px, ${at.y}px)`;
    return [cross];
  }
}
