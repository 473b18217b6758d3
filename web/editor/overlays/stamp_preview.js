/** @import {Brush, Picked, Point} from "../../api/protocol.js" */
/** @import {BrushSettings} from "../brush/settings.js" */
/** @import {Session} from "../session/session.js" */
import { api_url, project_path } from "../../api/http.js";
import { find } from "../../ui/dom.js";
import { stamp_matrix } from "./ring_shape.js";

/** The longer side of the preview's own picture. */
const SIDE_PIXELS = 256;
/** The ring's colour, for a stamp that does not lay its own. */
const GHOST = [255, 241, 223];

/** What a click would stamp, lying on the surface under the pointer. */
export class StampPreview {
  #canvas = find("#stamp-preview", HTMLCanvasElement);
  #session;
  #settings;
  /** What the canvas shows, or is being loaded for. */
  #look = "";
  #is_drawn = false;
  #place = () => {};

  /**
   * @param {Session} session
   * @param {BrushSettings} settings
   */
  constructor(session, settings) {
    this.#session = session;
    this.#settings = settings;
  }

  /**
   * @param {Point | null} center in the window's pixels; null hides it
   * @param {Brush} brush
   * @param {Picked | null} picked under the centre
   */
  show(center, brush, picked) {
    const path = this.#path_of(brush);
    const look = JSON.stringify([path, brush.invert_image, brush.image_colors]);
    if (look !== this.#look) {
      this.#look = look;
      this.#is_drawn = false;
      if (path) this.#load(path, brush, look);
    }
    this.#place = () => this.#put(center, brush, picked);
    this.#place();
  }

  /** @param {Brush} brush */
  #path_of({ shape, image, tip }) {
    const project = this.#session.welcome?.project;
    const name = image ?? tip;
    if (!project || !this.#session.presence.may_edit) return null;
    if (!name) return shape ? `shapes/${shape}.png` : null;
    const query = `colors=1&upload=${this.#settings.stamp_uploads}`;
    return `${project_path(project, "stamps", name)}.png?${query}`;
  }

  /**
   * @param {string} path
   * @param {Brush} brush
   * @param {string} look
   */
  #load(path, brush, look) {
    const picture = new Image();
    // If it does not load, the ring alone has to do.
    picture.onload = () => {
      if (look !== this.#look) return;
      this.#draw(picture, brush);
      this.#place();
    };
    picture.src = api_url(path);
  }

  /**
   * A built-in shape comes as grey, and an upload with its shape as alpha.
   * @param {HTMLImageElement} picture
   * @param {Brush} brush
   */
  #draw(picture, { shape, image, image_colors, invert_image }) {
    const zoom = SIDE_PIXELS / Math.max(picture.width, picture.height);
    const [width, height] = [picture.width, picture.height].map((side) => Math.ceil(side * zoom));
    Object.assign(this.#canvas, { width, height });
    const context = this.#canvas.getContext("2d", { willReadFrequently: true });
    if (!context) return;
    context.drawImage(picture, 0, 0, width, height);
    const pixels = context.getImageData(0, 0, width, height);
    const { data } = pixels;
    for (let at = 0; at < data.length; at += 4) {
      const alpha = invert_image ? 255 - data[at + 3] : data[at + 3];
      data[at + 3] = shape ? data[at] : alpha;
      if (!image || !image_colors) data.set(GHOST, at);
    }
    context.putImageData(pixels, 0, 0);
    this.#canvas.classList.toggle("round", shape !== undefined);
    this.#is_drawn = true;
  }

  /**
   * @param {Point | null} center
   * @param {Brush} brush
   * @param {Picked | null} picked
   */
  #put(center, { radius, rotation }, picked) {
    const { camera } = this.#session;
    const canvas = this.#canvas;
    canvas.hidden = !center || !camera || !this.#is_drawn;
    if (!center || !camera || !this.#is_drawn) return;
    const { position, normal } = picked?.sculptable ? picked : {};
    const surface = position && normal ? { position, normal } : null;
    const zoom = (2 * radius) / SIDE_PIXELS;
    const matrix = stamp_matrix(camera, surface, rotation).map((entry) => entry * zoom);
    canvas.classList.toggle("off-model", picked?.sculptable === false);
    canvas.style.transform = `matrix(${[...matrix, center.x, center.y]}) translate(-50%, -50%)`;
  }
}
