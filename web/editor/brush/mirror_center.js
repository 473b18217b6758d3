/** @import {SceneObject, Vector} from "../../api/protocol.js" */
import { object_axes, to_object, to_world } from "../../lib/object_space.js";
import { dot, scale, subtract } from "../../lib/vector.js";

/** @typedef {{name: string, layer: number | undefined, point: Vector}} PlacedCenter */

/** How far turning a model can plausibly shift the middle of its bounds, in their radii. */
const TURNED_SHIFT_RADII = 0.25;

/**
 * The middle of an object. Its bounds follow the world's axes, so their middle may be off the
 * midline of one that stands askew. Along each axis, an origin that is close by is then trusted.
 * @param {SceneObject} object
 */
export function middle_of({ bounds, transform, up }) {
  return object_axes({ transform, up }).reduce((middle, axis) => {
    const is_askew = Math.max(...axis.map(Math.abs)) < 1 - 1e-9;
    const shift = dot(subtract(middle, transform.translate), axis);
    const is_close = Math.abs(shift) < TURNED_SHIFT_RADII * bounds.radius;
    return is_askew && is_close ? subtract(middle, scale(axis, shift)) : middle;
  }, bounds.center);
}

/**
 * The point that each object's mirrors and radial axis pass through: its middle, unless the artist
 * has placed another. That one moves with its object.
 */
export class MirrorCenter {
  /** @type {PlacedCenter[]} In the objects' spaces. */
  placed = [];

  #changed;

  /** @param {() => void} changed */
  constructor(changed) {
    this.#changed = changed;
  }

  /**
   * In the world.
   * @param {SceneObject} object
   */
  of(object) {
    const center = this.#find(object);
    return center ? to_world(object, center.point) : middle_of(object);
  }

  /** @param {SceneObject} object */
  is_placed(object) {
    return this.#find(object) !== undefined;
  }

  /**
   * @param {SceneObject} object
   * @param {Vector | null} position in the world; null for the object's middle
   */
  place(object, position) {
    const old = this.#find(object);
    this.placed = this.placed.filter((other) => other !== old);
    if (position) {
      const point = to_object(object, position);
      this.placed.push({ name: object.name, layer: object.layers[0]?.id, point });
    }
    this.#changed();
  }

  /**
   * A layer's id outlasts a rename, and a name outlasts the layer.
   * @param {SceneObject} object
   */
  #find({ name, layers }) {
    return (
      this.placed.find(({ layer }) => layers.some(({ id }) => id === layer)) ??
      this.placed.find((center) => center.name === name)
    );
  }
}
