/** @import {Picked, SceneObject, Vector} from "../../api/protocol.js" */
import { to_object, to_world } from "../../lib/object_space.js";

/**
 * The point that each object's mirrors pass through, where it is not the origin: a scan's midline
 * seldom is. The artist places it with a press on the model, and it moves with its object.
 */
export class MirrorCenter {
  /** Whether the next press on the model places it, and does not sculpt. */
  is_placing = false;

  /** @type {{name: string, layer: number | undefined, point: Vector}[]} In the object's space. */
  #centers = [];
  #is_plain_press = false;
  #changed;

  /**
   * @param {HTMLElement} canvas
   * @param {() => void} changed
   */
  constructor(canvas, changed) {
    this.#changed = changed;
    // The artist may orbit first, to see the midline.
    canvas.addEventListener("pointerdown", (event) => {
      this.#is_plain_press = event.button === 0 && !event.altKey;
    });
    window.addEventListener("keydown", (event) => {
      if (event.key === "Escape" && this.is_placing) this.set_placing(false);
    });
  }

  /** @param {boolean} is_placing */
  set_placing(is_placing) {
    this.is_placing = is_placing;
    this.#is_plain_press = false;
    this.#changed();
  }

  /**
   * In the world; undefined unless one was placed.
   * @param {SceneObject} object
   */
  of(object) {
    const center = this.#find(object);
    return center && to_world(object.transform, center.point);
  }

  /**
   * @param {Picked} picked under a press
   * @param {SceneObject[]} objects
   * @returns {boolean} whether that placed it
   */
  take({ object: name, sculptable, position }, objects) {
    const object = objects.find((candidate) => candidate.name === name);
    if (!this.is_placing || !this.#is_plain_press || !object || !sculptable || !position)
      return false;
    const point = to_object(object.transform, position);
    this.reset(object);
    this.#centers.push({ name: object.name, layer: object.layers[0]?.id, point });
    this.#changed();
    return true;
  }

  /** @param {SceneObject} object */
  reset(object) {
    const center = this.#find(object);
    this.#centers = this.#centers.filter((other) => other !== center);
    this.set_placing(false);
  }

  /**
   * A layer's id outlasts a rename, and a name outlasts the layer.
   * @param {SceneObject} object
   */
  #find({ name, layers }) {
    return (
      this.#centers.find(({ layer }) => layers.some(({ id }) => id === layer)) ??
      this.#centers.find((center) => center.name === name)
    );
  }
}
