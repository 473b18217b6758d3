/** @import {Bounds, Camera, Description, Picked, Point, Vector} from "../../api/protocol.js" */
/** @import {Side} from "../../lib/axis_views.js" */
/** @import {Session} from "../session/session.js" */
import { OPPOSITE, side_of, view_from } from "../../lib/axis_views.js";
import { complete_camera, is_orthographic, sees } from "../../lib/camera.js";
import { change_lens, frame, keep_outside, orbit_about, pan } from "../../lib/camera_moves.js";
import { target_depth_of, zoom, zoom_towards } from "../../lib/camera_moves.js";
import { Focus } from "../../lib/focus.js";
import { length, subtract } from "../../lib/vector.js";

/** A drag over the view's height turns the model half round. */
const RADIANS_PER_VIEW_HEIGHT = Math.PI;
/** In radii of the subject. Turning about a far spot of the floor would fling the model away. */
const PIVOT_REACH = 1.5;

/** Turns drags, in view pixels, and the camera's controls into moves of the session's camera. */
export class Navigation {
  #session;
  #hovered;
  /** @type {Vector | null} The last point of the model that was pressed. */
  #pivot = null;
  #focus = new Focus();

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
    this.#move((camera) => {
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
    this.#move((camera) =>
      pan(this.#aimed(camera), (to.x - from.x) / height, (to.y - from.y) / height),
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
    this.#move((camera, scene) => zoom(this.#aimed(camera), factor, scene.bounds.radius));
  }

  /** @param {number} factor as for `zoom` */
  zoom_at_pointer(factor) {
    this.#move((camera, scene) => {
      const point = this.#if_seen(camera, this.#point_on_subject(this.#hovered()));
      return point
        ? zoom_towards(camera, factor, scene.bounds.radius, point)
        : zoom(this.#aimed(camera), factor, scene.bounds.radius);
    });
  }

  /** @param {Bounds} bounds */
  frame(bounds) {
    this.#pivot = null;
    this.#move((camera) => frame(camera, bounds, this.#aspect));
  }

  reset() {
    this.#pivot = null;
    this.#session.move_camera((_, scene) => complete_camera(scene.camera));
  }

  /**
   * Looks squarely at an object from one side, or from the opposite one if it does so already.
   * @param {Side} side
   * @param {Bounds} bounds of the object, which is centred and keeps its size in the picture
   */
  look_from(side, { center, radius }) {
    this.#pivot = null;
    this.#move((camera) => {
      // From a close-up of one side, the eye could land inside another.
      const away = Math.max(length(subtract(camera.position, center)), PIVOT_REACH * radius);
      const wanted = side_of(camera) === side ? OPPOSITE[side] : side;
      return view_from(camera, wanted, center, away);
    });
  }

  toggle_projection() {
    this.#move((camera) =>
      change_lens(this.#aimed(camera), {
        projection: is_orthographic(camera) ? "perspective" : "orthographic",
      }),
    );
  }

  /** @param {number} fov in degrees */
  set_fov(fov) {
    this.#move((camera) => change_lens(this.#aimed(camera), { fov }));
  }

  /** @param {number} aperture the lens's radius, in the scene's units */
  set_aperture(aperture) {
    this.#move((camera) => ({ ...camera, aperture }));
  }

  /** @param {Vector | null} point null for the camera's target, wherever that goes */
  focus_on(point) {
    this.#session.move_camera((camera) =>
      point ? this.#focus.on(camera, point) : { ...camera, focus: 0 },
    );
  }

  /** @param {(camera: Camera, scene: Description) => Camera} move */
  #move(move) {
    this.#session.move_camera((camera, scene) =>
      this.#focus.follow(camera, keep_outside(move(camera, scene), scene.bounds)),
    );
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
  #aimed(camera) {
    const pivot = this.#if_seen(camera, this.#pivot);
    return pivot ? target_depth_of(camera, pivot) : camera;
  }
}
