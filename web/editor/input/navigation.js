/** @import {Bounds, Camera, Picked, Point, Vector} from "../../api/protocol.js" */
/** @import {Session} from "../session/session.js" */
import { focus_on, frame, orbit_about, pan, sees, zoom, zoom_towards } from "../../lib/camera.js";
import { length, subtract } from "../../lib/vector.js";

/** A drag over the view's height turns the model half round. */
const RADIANS_PER_VIEW_HEIGHT = Math.PI;
/** In radii of the subject. Turning about a far spot of the floor would fling the model away. */
const PIVOT_REACH = 1.5;

/** Turns drags, in view pixels, into moves of the session's camera. */
export class Navigation {
  #session;
  #hovered;
  /** @type {Vector | null} The last point of the model that was pressed. */
  #pivot = null;

  /**
   * @param {Session} session
   * @param {() => Picked | null} hovered what lies under the pointer
   */
  constructor(session, hovered) {
    this.#session = session;
    this.#hovered = hovered;
  }

  /** @param {Picked} picked */
  set_pivot(picked) {
    this.#pivot = this.#point_on_subject(picked) ?? this.#pivot;
  }

  /**
   * @param {Point} from
   * @param {Point} to
   */
  orbit(from, to) {
    const rate = RADIANS_PER_VIEW_HEIGHT / this.#session.size.height;
    this.#session.move_camera((camera) => {
      const pivot = this.#if_seen(camera, this.#pivot) ?? camera.target;
      return orbit_about(camera, (to.x - from.x) * rate, (to.y - from.y) * rate, pivot);
    });
  }

  /**
   * @param {Point} from
   * @param {Point} to
   */
  pan(from, to) {
    const { height } = this.#session.size;
    this.#session.move_camera((camera) =>
      pan(this.#focused(camera), (to.x - from.x) / height, (to.y - from.y) / height),
    );
  }

  /**
   * @param {number} dx like a drag, in heights of the view
   * @param {number} dy
   * @param {boolean} is_pan
   */
  nudge(dx, dy, is_pan) {
    const { height } = this.#session.size;
    this[is_pan ? "pan" : "orbit"]({ x: 0, y: 0 }, { x: dx * height, y: dy * height });
  }

  /** @param {number} factor on the distance; below 1 moves closer */
  zoom(factor) {
    this.#session.move_camera((camera, scene) =>
      zoom(this.#focused(camera), factor, scene.bounds.radius),
    );
  }

  /** @param {number} factor as for `zoom` */
  zoom_at_pointer(factor) {
    this.#session.move_camera((camera, scene) => {
      const point = this.#if_seen(camera, this.#point_on_subject(this.#hovered()));
      return point
        ? zoom_towards(camera, factor, scene.bounds.radius, point)
        : zoom(this.#focused(camera), factor, scene.bounds.radius);
    });
  }

  /** @param {Bounds} bounds */
  frame(bounds) {
    this.#pivot = null;
    this.#session.move_camera((camera) => frame(camera, bounds, this.#aspect));
  }

  reset() {
    this.#pivot = null;
    this.#session.move_camera((_, scene) => scene.camera);
  }

  get #aspect() {
    return this.#session.size.width / this.#session.size.height;
  }

  /** @param {Picked | null} picked */
  #point_on_subject(picked) {
    const bounds = this.#session.scene?.bounds;
    if (!picked?.position || !bounds) return null;
    const is_near = length(subtract(picked.position, bounds.center)) <= PIVOT_REACH * bounds.radius;
    return is_near ? picked.position : null;
  }

  /**
   * @param {Camera} camera
   * @param {Vector | null} point
   */
  #if_seen(camera, point) {
    return point && sees(camera, point, this.#aspect) ? point : null;
  }

  /** @param {Camera} camera */
  #focused(camera) {
    const pivot = this.#if_seen(camera, this.#pivot);
    return pivot ? focus_on(camera, pivot) : camera;
  }
}
