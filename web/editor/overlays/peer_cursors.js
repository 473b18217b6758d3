// The others' brushes, drawn where they lie on the model as this page's camera sees it.

/** @import {Camera, Peer, PeerCursor, Picked, Size, Vector} from "../../api/protocol.js" */
/** @import {Viewer} from "../session/session.js" */
import { project } from "../../lib/camera.js";
import { clamp } from "../../lib/clamp.js";
import { find, make } from "../../ui/elements.js";
import { peer_color } from "../../ui/person.js";
import { foreshorten } from "./ring_shape.js";
import { length, subtract } from "../../lib/vector.js";
import { view_point, view_radius } from "../input/view_space.js";

/** How often a moving cursor's tilt is asked for, and whether the model hides it. */
const PROBE_MS = 150;
const MIN_RADIUS_PIXELS = 4;

/** One peer's ring and name. */
class Marker {
  #ring = make("i");
  element;
  #viewer;
  /** @type {{cursor: PeerCursor, camera: Camera, view: Size} | null} */
  #shown = null;
  /** @type {{id: number, position: Vector, radius: number} | null} The question on its way. */
  #probe = null;
  #probe_timer = 0;
  /** @type {Vector | null} */
  #tilt = null;

  /**
   * @param {Peer} peer
   * @param {Viewer} viewer
   */
  constructor({ id, name }, viewer) {
    this.#viewer = viewer;
    const label = make("span", { class: "one-line" }, name);
    this.element = make("div", { class: "peer-cursor", hidden: "" }, this.#ring, label);
    this.element.style.setProperty("--peer", peer_color(id));
  }

  /**
   * @param {PeerCursor} cursor
   * @param {Camera} camera
   * @param {Size} view in CSS pixels
   */
  show(cursor, camera, view) {
    const old = this.#shown;
    if (old?.cursor === cursor && old.camera === camera && old.view === view) return;
    this.#shown = { cursor, camera, view };
    this.#draw();
    this.#probe_timer ||= setTimeout(() => this.#ask(), PROBE_MS);
  }

  /** @param {Picked} picked */
  answer({ id, position, tilt }) {
    const probe = this.#probe;
    if (id !== probe?.id) return;
    const is_covered = !!position && length(subtract(position, probe.position)) > probe.radius;
    this.element.classList.toggle("covered", is_covered);
    this.#tilt = is_covered ? null : (tilt ?? null);
    this.#probe = null;
    this.#draw();
  }

  remove() {
    clearTimeout(this.#probe_timer);
    this.element.remove();
  }

  /** Null unless the cursor is on the model and in the view. */
  #place() {
    if (!this.#shown) return null;
    const { cursor, camera, view } = this.#shown;
    const { position } = cursor;
    const at = position && project(camera, position, view);
    if (!at || at.x < 0 || at.y < 0 || at.x > view.width || at.y > view.height) return null;
    const radius = clamp(cursor.radius * at.pixels_per_unit, MIN_RADIUS_PIXELS, view.height);
    return { ...at, ...this.#shown, position, radius };
  }

  #ask() {
    // A slow link gets one question at a time.
    this.#probe_timer = this.#probe ? setTimeout(() => this.#ask(), PROBE_MS) : 0;
    const place = this.#place();
    if (this.#probe || !place) return;
    const { view, position, radius, pixels_per_unit } = place;
    const { size } = this.#viewer;
    const id = this.#viewer.pick(view_point(place, { x: 0, y: 0, ...view }, size), {
      radius: view_radius(radius, view, size),
    });
    this.#probe = { id, position, radius: radius / pixels_per_unit };
  }

  #draw() {
    const place = this.#place();
    this.element.hidden = !place;
    if (!place) return;
    const { x, y, radius, cursor, camera, position } = place;
    const { squash = 1, angle = 0 } = this.#tilt ? foreshorten(camera, position, this.#tilt) : {};
    this.element.classList.toggle("sculpting", cursor.sculpting);
    this.element.style.transform = `translate(${x}px, ${y}px)`;
    this.element.style.setProperty("--radius", `${radius}px`);
    this.#ring.style.width = `${2 * radius * squash}px`;
    this.#ring.style.rotate = `${angle}rad`;
  }
}

export class PeerCursors {
  #layer = find("#peer-cursors", HTMLElement);
  #viewer;
  /** @type {Map<number, Marker>} By peer. */
  #markers = new Map();
  /** @type {Size} Kept, since measuring it for each frame would cost a layout. */
  #view = { width: 1, height: 1 };

  /** @param {Viewer} viewer */
  constructor(viewer) {
    this.#viewer = viewer;
    new ResizeObserver(([{ contentRect }]) => {
      this.#view = { width: contentRect.width, height: contentRect.height };
      this.show();
    }).observe(this.#layer);
  }

  show() {
    const { presence, camera } = this.#viewer;
    for (const [id, marker] of this.#markers) {
      if (presence.cursors.has(id)) continue;
      marker.remove();
      this.#markers.delete(id);
    }
    for (const peer of presence.others) {
      const cursor = presence.cursors.get(peer.id);
      if (cursor && camera) this.#marker_of(peer).show(cursor, camera, this.#view);
    }
  }

  /** @param {Picked} picked */
  answer(picked) {
    for (const marker of this.#markers.values()) marker.answer(picked);
  }

  /** @param {Peer} peer */
  #marker_of(peer) {
    let marker = this.#markers.get(peer.id);
    if (!marker) {
      marker = new Marker(peer, this.#viewer);
      this.#markers.set(peer.id, marker);
      this.#layer.append(marker.element);
    }
    return marker;
  }
}
