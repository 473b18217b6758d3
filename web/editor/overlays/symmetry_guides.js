/** @import {Camera, Picked, SceneObject} from "../../api/protocol.js" */
/** @import {SectionPiece} from "../../lib/plane_section.js" */
/** @import {Editor} from "../editor.js" */
/** @import {Session} from "../session/session.js" */
import { choices } from "../../constants.js";
import { object_axes } from "../../lib/object_space.js";
import { find, make_svg } from "../../ui/dom.js";
import { plane_paths, radial_paths, section_path } from "./guide_shapes.js";
import { OverlaySize } from "./overlay_size.js";
import { SectionFinder } from "./section_finder.js";

/** How long camera and model must rest before the cuts are looked for again. */
const REST_MS = 200;

/**
 * @param {string} axis gives the colour
 * @param {Record<string, string>} paths by their class
 */
function guide(axis, paths) {
  const parts = Object.entries(paths).map(([name, d]) => make_svg("path", { class: name, d }));
  return make_svg("g", { "data-axis": axis }, ...parts);
}

/** The selected object's mirror planes, the lines where they cut it, and its radial axis. */
export class SymmetryGuides {
  #element = find("#symmetry-guides", SVGElement);
  #size = new OverlaySize(find("main", HTMLElement), () => this.show());
  #session;
  #editor;
  #is_busy;
  #finder;
  /** @type {SectionPiece[][]} For each mirror. */
  #sections = [];
  /** What the planes, the last drawing and the last search each depended on. */
  #keys = { planes: "", drawing: "", search: "" };
  #timer = 0;

  /**
   * @param {Session} session
   * @param {Editor} editor
   * @param {() => boolean} is_busy whether a pointer is sculpting or moving the camera
   */
  constructor(session, editor, is_busy) {
    this.#session = session;
    this.#editor = editor;
    this.#is_busy = is_busy;
    this.#finder = new SectionFinder(session);
  }

  /** @param {Picked} picked */
  answer(picked) {
    this.#finder.answer(picked);
  }

  /** Cheap when nothing has changed, since it is called for every frame. */
  show() {
    const { camera, scene, presence, is_online, frame, size } = this.#session;
    const { settings, selection, mirror_center } = this.#editor;
    const object = scene && selection.object;
    const is_wanted = settings.is_symmetric && settings.shows_guides && presence.may_edit;
    if (!camera || !object?.sculptable || !is_wanted) return this.#clear();

    const { symmetry, radial, radial_axis } = settings.brush;
    const { name, transform, up, bounds } = object;
    const center = mirror_center.of(object);
    const planes = JSON.stringify([name, transform, up, bounds, center, symmetry]);
    if (planes !== this.#keys.planes) this.#sections = [];
    const drawing = JSON.stringify([planes, camera, radial, radial_axis, this.#size.value]);
    if (drawing !== this.#keys.drawing) this.#draw(camera, object);

    // Any input may have changed the surface.
    const can_search = is_online && symmetry.length > 0 && !this.#is_busy();
    const search = can_search ? JSON.stringify([planes, camera, size, frame?.seq]) : "";
    if (search !== this.#keys.search) {
      this.#stop_search();
      const delay_ms = REST_MS + this.#finder.wait_ms;
      if (search) this.#timer = setTimeout(() => this.#search(camera, object), delay_ms);
    }
    this.#keys = { planes, drawing, search };
    this.#element.classList.toggle("faint", this.#is_busy());
  }

  #clear() {
    if (!this.#keys.planes) return;
    this.#keys = { planes: "", drawing: "", search: "" };
    this.#stop_search();
    this.#element.replaceChildren();
  }

  #stop_search() {
    clearTimeout(this.#timer);
    this.#finder.stop();
  }

  /**
   * @param {Camera} camera
   * @param {SceneObject} object
   */
  async #search(camera, object) {
    const point = this.#editor.mirror_center.of(object);
    const normals = object_axes(object);
    const planes = this.#editor.settings.brush.symmetry.map((axis) => ({
      point,
      normal: normals[choices.axes.indexOf(axis)],
    }));
    this.#sections = await this.#finder.find(camera, object, planes);
    this.#draw(camera, object);
  }

  /**
   * @param {Camera} camera
   * @param {SceneObject} object
   */
  #draw(camera, object) {
    const { symmetry, radial, radial_axis } = this.#editor.settings.brush;
    const sight = { camera, view: this.#size.value };
    const center = this.#editor.mirror_center.of(object);
    const axes = object_axes(object);
    const basis = (/** @type {string} */ axis) =>
      axes.map((_, i) => axes[(choices.axes.indexOf(axis) + i) % axes.length]);

    const guides = symmetry.map((axis, index) => {
      const cut = section_path(sight, this.#sections[index] ?? []);
      const plane = plane_paths(sight, center, basis(axis).slice(1), object.bounds);
      return guide(axis, { ...plane, halo: cut, cut });
    });
    if (radial > 1) {
      const paths = radial_paths(sight, center, basis(radial_axis), radial, object.bounds);
      guides.push(guide(radial_axis, paths));
    }
    this.#element.replaceChildren(...guides);
  }
}
