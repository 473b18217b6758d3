/** @import {Camera, Picked, SceneObject, Size} from "../../api/protocol.js" */
/** @import {Studio} from "../editor.js" */
/** @import {Viewer} from "../session/session.js" */
import { project } from "../../lib/camera.js";
import { find, make } from "../../ui/elements.js";
import { mirror_images } from "../../lib/object_space.js";
import { foreshorten } from "./ring_shape.js";
import { add, dot, subtract } from "../../lib/vector.js";

/** Faint rings where the brush's mirror images land, and a cross on a centre that was placed. */
export class MirrorMarks {
  #layer = find("#mirror-marks", HTMLElement);
  #prompt = find("#mirror-prompt", HTMLElement);
  #viewer;
  #studio;
  /** @type {Size} Kept, since measuring it for each frame would cost a layout. */
  #view = { width: 1, height: 1 };
  /** @type {{picked: Picked, radius: number} | null} */
  #brush = null;

  /**
   * @param {Viewer} viewer
   * @param {Studio} studio
   */
  constructor(viewer, studio) {
    this.#viewer = viewer;
    this.#studio = studio;
    find("button", HTMLElement, this.#prompt).addEventListener("click", () =>
      studio.mirror_center.set_placing(false),
    );
    new ResizeObserver(([{ contentRect }]) => {
      this.#view = { width: contentRect.width, height: contentRect.height };
      this.show();
    }).observe(this.#layer);
  }

  /** @param {{picked: Picked, radius: number} | null} brush with its radius in CSS pixels */
  follow(brush) {
    this.#brush = brush;
    this.show();
  }

  show() {
    const { camera, scene } = this.#viewer;
    const { settings, selection, mirror_center } = this.#studio;
    const { is_placing } = mirror_center;
    if (this.#prompt.hidden === is_placing) this.#prompt.hidden = !is_placing;
    if (!camera || !scene || is_placing || settings.brush.symmetry.length === 0)
      return this.#layer.replaceChildren();
    const hovered = scene.objects.find(({ name }) => name === this.#brush?.picked.object);
    this.#layer.replaceChildren(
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
    const own = position && project(camera, position, this.#view);
    if (!this.#brush || !own || !tilt) return [];
    const world_radius = this.#brush.radius / own.pixels_per_unit;
    const { transform } = object;
    const { symmetry } = this.#studio.settings.brush;
    const center = this.#studio.mirror_center.of(object) ?? transform.translate;
    const tilts = mirror_images(transform, symmetry, tilt);
    return mirror_images(transform, symmetry, subtract(position, center)).flatMap((offset, i) => {
      const point = add(center, offset);
      const at = project(camera, point, this.#view);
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
    const center = this.#studio.mirror_center.of(object);
    const at = center && project(camera, center, this.#view);
    if (!at) return [];
    const cross = make("i", { class: "mirror-cross" });
    cross.style.transform = `translate(${at.x}px, ${at.y}px)`;
    return [cross];
  }
}
