/** @import {Point} from "./protocol.js" */
/** @import {Viewer} from "./viewer.js" */
import { orbit, pan, zoom } from "./camera.js";

/** A drag over the view's height turns the model half round. */
const RADIANS_PER_VIEW_HEIGHT = Math.PI;

/** Turns drags, in view pixels, into moves of the viewer's camera. */
export class Navigation {
  #viewer;

  /** @param {Viewer} viewer */
  constructor(viewer) {
    this.#viewer = viewer;
  }

  /**
   * @param {Point} from
   * @param {Point} to
   */
  orbit(from, to) {
    const rate = RADIANS_PER_VIEW_HEIGHT / this.#viewer.size.height;
    this.#viewer.move_camera((camera) =>
      orbit(camera, (to.x - from.x) * rate, (to.y - from.y) * rate),
    );
  }

  /**
   * @param {Point} from
   * @param {Point} to
   */
  pan(from, to) {
    const { height } = this.#viewer.size;
    this.#viewer.move_camera((camera) =>
      pan(camera, (to.x - from.x) / height, (to.y - from.y) / height),
    );
  }

  /** @param {number} factor on the distance; below 1 moves closer */
  zoom(factor) {
    this.#viewer.move_camera((camera, welcome) => zoom(camera, factor, welcome.bounds.radius));
  }

  reset() {
    this.#viewer.move_camera((_, welcome) => welcome.camera);
  }
}
