/** @import {Camera, Vector} from "../api/protocol.js" */
import { axes, depth_of } from "./camera.js";
import { scale, subtract } from "./vector.js";

/** Keeps one point of the scene sharp while the camera moves. A camera knows only its distance. */
export class Focus {
  /** @type {Vector | null} */
  #point = null;
  /** @type {Camera | null} The last camera that was focused on the point. */
  #camera = null;

  /**
   * @param {Camera} camera
   * @param {Vector} point
   * @returns {Camera}
   */
  on(camera, point) {
    const depth = depth_of(camera, point);
    this.#point = point;
    // Behind the camera nothing can be sharp, so the old distance serves until the point is back.
    this.#camera = { ...camera, focus: depth > 0 ? depth : camera.focus };
    return this.#camera;
  }

  /**
   * @param {Camera} camera
   * @param {Camera} moved from it
   * @returns {Camera} `moved`, with the same point sharp
   */
  follow(camera, moved) {
    if (!camera.focus || moved.focus !== camera.focus) return moved;
    // Of a camera from elsewhere, such as a peer's, the middle of the sharp plane is kept.
    const point = camera === this.#camera && this.#point;
    return this.on(
      moved,
      point || subtract(camera.position, scale(axes(camera).back, camera.focus)),
    );
  }
}
