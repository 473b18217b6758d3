// The others' brushes, drawn where they lie on the model as this page's camera sees it.

/** @import {Camera, Peer, PeerCursor, Picked, Size, Vector} from "../../api/protocol.js" */
/** @import {Session} from "../session/session.js" */
import { project_point } from "../../lib/camera.js";
import { clamp } from "../../lib/clamp.js";
import { length, subtract } from "../../lib/vector.js";
import { find, make } from "../../ui/dom.js";
import { peer_color } from "../../ui/person.js";
import { view_point, view_radius } from "../input/view_space.js";
import { OverlaySize } from "./overlay_size.js";
import { foreshorten } from "./ring_shape.js";

/** How often a moving cursor's tilt is asked for, and whether the model hides it. */
const PROBE_MS = 150;
const MIN_RADIUS_PIXELS = 4;

/** One peer's ring and name. */
class PeerRing {
  #ring = make("i");
  element;
  #session;
  /** @type {{cursor: PeerCursor, camera: Camera, view: Size} | null} */
  #shown = null;
  /** @type {{id: number, position: Vector, radius: number} | null} The question on its way. */
  #probe = null;
  #probe_timer = 0;
  /** @type {Vector | null} */
  #tilt = null;

  /**
   * @param {Peer} peer
   * @param {Session} session
   */
  constructor({ id, name }, session) {
    this.#session = session;
    const label = make("span", { class: "one-line" }, name);
    this.element = make("div", { class: "peer-cursor", hidden: true }, this.#ring, label);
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
    const at = position && project_point(camera, position, view);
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
    const { size } = this.#session;
    const id = this.#session.inputs.pick(view_point(place, { x: 0, y: 0, ...view }, size), {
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
  #element = find("#peer-cursors", HTMLElement);
  #session;
  /** @type {Map<number, PeerRing>} By peer. */
  #rings = new Map();
  #size = new OverlaySize(this.#element, () => this.show());

  /** @param {Session} session */
  constructor(session) {
    this.#session = session;
  }

  show() {
    const { presence, camera } = this.#session;
    for (const [id, ring] of this.#rings) {
      if (presence.cursors.has(id)) continue;
      ring.remove();
      this.#rings.delete(id);
    }
    for (const peer of presence.others) {
      const cursor = presence.cursors.get(peer.id);
      if (cursor && camera) this.#ring_of(peer).show(cursor, camera, this.#size.value);
    }
  }

  /** @param {Picked} picked */
  answer(picked) {
    for (const ring of this.#rings.values()) ring.answer(picked);
  }

  /** @param {Peer} peer */
  #ring_of(peer) {
    let ring = this.#rings.get(peer.id);
    if (!ring) {
      ring = new PeerRing(peer, this.#session);
      this.#rings.set(peer.id, ring);
      this.#element.append(ring.element);
    }
    return ring;
  }
}
