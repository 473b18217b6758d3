// Turns drags on the model, and on a decal's handles, into edits of the decal.

/** @import {Picked, Point, SceneObject} from "../../api/protocol.js" */
/** @import {Decal, PlanePoint, Spot} from "../../lib/decal_geometry.js" */
/** @import {Drag} from "../../ui/controls.js" */
/** @import {StrokeTarget} from "../brush/stroke.js" */
/** @import {Editor} from "../editor.js" */
/** @import {Picker} from "../input/picker.js" */
/** @import {EditQueue} from "../session/edit_queue.js" */
/** @import {Session} from "../session/session.js" */
import { project_point, sight_line } from "../../lib/camera.js";
import { covers, dragged_rotation, dragged_size } from "../../lib/decal_geometry.js";
import { carried_rotation, meet_plane, snapped_spot } from "../../lib/decal_geometry.js";
import { normal_to_object, to_object, to_world } from "../../lib/object_space.js";

/**
 * @typedef {object} Move a press on the model that carries the decal
 * @property {Drag} drag
 * @property {number} layer
 * @property {Point | null} grip from the decal's centre to the pointer, once that is known
 * @property {Point | null} goal where the centre is to go, until the server is asked about it
 * @property {boolean} is_asking
 */

/** How near the middle of the object a decal snaps to it, as a share of the view's height. */
const SNAP_VIEW_HEIGHTS = 0.012;
/** Of the size that a drag began with. A decal that shrank to nothing could not be grasped again. */
const LEAST_SIZE_SHARE = 0.05;

/**
 * The point of an object that a pick found, unless it found something else.
 * @param {Editor} editor
 * @param {SceneObject} object
 * @param {Picked | null} picked
 * @returns {Spot | null}
 */
export function spot_of({ placement, camera }, object, picked) {
  const { name, transform, box } = object;
  if (picked?.object !== name || !picked.position || !picked.normal) return null;
  const spot = {
    position: to_object(object, picked.position),
    direction: normal_to_object(object, picked.normal),
  };
  const at = project_point(camera(), picked.position, { width: 1, height: 1 });
  if (!placement.snaps || !at) return spot;
  const unit = Math.max(...transform.scale.map(Math.abs));
  return snapped_spot(spot, box, SNAP_VIEW_HEIGHTS / at.pixels_per_unit / unit);
}

export class DecalDrag {
  #editor;
  #session;
  #edits;
  #picker;
  #changed;
  /** @type {Move | null} */
  #move = null;
  /** @type {{layer: number, fields: Partial<Decal>} | null} What the description does not show yet. */
  #pending = null;

  /**
   * @param {Editor} editor
   * @param {{session: Session, edits: EditQueue, picker: Picker, changed: () => void}} parts
   */
  constructor(editor, { session, edits, picker, changed }) {
    this.#changed = changed;
    this.#editor = editor;
    this.#session = session;
    this.#edits = edits;
    this.#picker = picker;
  }

  /** The decal that is being placed, as the artist's hand has left it. */
  get decal() {
    const { layer } = this.#editor.placement;
    if (!layer) return null;
    if (this.#edits.is_idle || this.#pending?.layer !== layer.id) this.#pending = null;
    return /** @type {Decal} */ ({ ...layer.fill, ...this.#pending?.fields });
  }

  /**
   * Takes the presses that land on the model while a decal is being placed.
   * @param {StrokeTarget} strokes gets the others
   * @returns {StrokeTarget}
   */
  or_else(strokes) {
    return {
      begin_stroke: (brush, picked) => {
        const layer = this.#editor.placement.layer?.id;
        if (layer === undefined) return strokes.begin_stroke(brush, picked);
        this.#move = { drag: Symbol(), layer, grip: null, goal: null, is_asking: false };
      },
      extend_stroke: (points) =>
        this.#move ? this.#carry(this.#move, points) : strokes.extend_stroke(points),
      end_stroke: () => {
        if (!this.#move) return strokes.end_stroke();
        this.#move = null;
      },
    };
  }

  /**
   * @param {"size" | "rotation"} key that the handle sets
   * @param {Point} pixel of the view, where it was pressed
   * @returns {(pixel: Point) => void} follows the pointer
   */
  grasp(key, pixel) {
    const { decal } = this;
    const layer = this.#editor.placement.layer?.id;
    const from = decal && this.#on_plane(decal, pixel);
    const { up } = this.#editor.selection.object;
    const drag = Symbol();
    return (to_pixel) => {
      const to = decal && this.#on_plane(decal, to_pixel);
      if (!decal || !from || !to || layer === undefined) return;
      const value =
        key === "size"
          ? Math.max(dragged_size(decal, from, to), LEAST_SIZE_SHARE * decal.size)
          : dragged_rotation(decal, from, to, this.#editor.placement.snaps, up);
      this.#change(layer, { [key]: value }, drag);
    };
  }

  /** For when the connection is gone. */
  clear() {
    this.#move = null;
  }

  /**
   * A press on the decal holds it by that point. One beside it brings the decal there.
   * @param {Move} move
   * @param {Point[]} points
   */
  #carry(move, points) {
    const [first, last] = [points[0], points[points.length - 1]];
    const { decal } = this;
    if (!decal) return;
    if (!move.grip) {
      const { object } = this.#editor.selection;
      const position = to_world(object, decal.position);
      const center = project_point(this.#editor.camera(), position, this.#session.size);
      const pressed = this.#on_plane(decal, first);
      const is_held = center && pressed && covers(decal, pressed);
      move.grip = is_held ? { x: first.x - center.x, y: first.y - center.y } : { x: 0, y: 0 };
      if (is_held && first === last) return;
    }
    move.goal = { x: last.x - move.grip.x, y: last.y - move.grip.y };
    if (!move.is_asking) this.#follow(move);
  }

  /**
   * Asks about one point at a time, so that a slow link skips points and does not fall behind.
   * @param {Move} move
   */
  async #follow(move) {
    move.is_asking = true;
    while (move.goal) {
      const asked = this.#picker.ask_in_view(move.goal);
      move.goal = null;
      const { object } = this.#editor.selection;
      const spot = spot_of(this.#editor, object, await asked);
      const { decal } = this;
      if (!spot || !decal || this.#editor.placement.layer?.id !== move.layer) continue;
      const rotation = carried_rotation(decal, spot, object.up);
      this.#change(move.layer, { ...spot, rotation }, move.drag);
    }
    move.is_asking = false;
  }

  /**
   * @param {Decal} decal
   * @param {Point} pixel
   * @returns {PlanePoint | null}
   */
  #on_plane(decal, pixel) {
    const { object } = this.#editor.selection;
    const line = sight_line(this.#editor.camera(), pixel, this.#session.size);
    return meet_plane(
      decal,
      line.map((point) => to_object(object, point)),
    );
  }

  /**
   * The press is still open, so this does not wait for it as `Editor.edit` would.
   * @param {number} layer
   * @param {Partial<Decal>} fields
   * @param {Drag} drag
   */
  #change(layer, fields, drag) {
    const pending = { layer, fields: { ...this.#pending?.fields, ...fields } };
    this.#edits.push(() => ({ type: "layer_set", layer, fill: fields }), drag);
    this.#pending = pending;
    this.#changed();
  }
}
