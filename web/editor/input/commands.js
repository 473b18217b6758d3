// What the buttons and keys do to the view and the history. None may fall inside a stroke.

/** @import {Shading, Vector} from "../../api/protocol.js" */
/** @import {Side} from "../../lib/axis_views.js" */
/** @import {EditQueue} from "../session/edit_queue.js" */
/** @import {Selection} from "../session/selection.js" */
/** @import {Session} from "../session/session.js" */
/** @import {Gestures} from "./gestures.js" */
/** @import {Navigation} from "./navigation.js" */
/** @import {PressQueue} from "./press_queue.js" */
import { choices } from "../../constants.js";

/** @typedef {ReturnType<typeof editor_commands>} EditorCommands */

/**
 * @param {object} parts
 * @param {Session} parts.session
 * @param {Gestures} parts.gestures
 * @param {PressQueue} parts.presses
 * @param {EditQueue} parts.edits
 * @param {Navigation} parts.navigation
 * @param {Selection} parts.selection
 * @param {() => void} shading_changed
 */
export function editor_commands(parts, shading_changed) {
  const { session, gestures, presses, edits, navigation, selection } = parts;

  /**
   * Ignores a command given in mid-drag, and holds one back until finished strokes have been sent.
   * @param {() => void} command
   */
  function between_strokes(command) {
    if (!gestures.is_active && session.is_online) presses.defer(command);
  }

  /** @param {"undo" | "redo"} type */
  function step_history(type) {
    if (!session.presence.may_edit) return;
    // While inputs are in flight the counts are stale, and the server must decide.
    const may_have_step = () => session.frame?.[type] || session.state === "updating";
    between_strokes(() => edits.push(() => (may_have_step() ? { type } : null)));
  }

  /** @param {Shading} shading */
  function set_shading(shading) {
    between_strokes(() => {
      session.set_shading(shading);
      shading_changed();
    });
  }

  function next_shading() {
    const { shadings } = choices;
    set_shading(shadings[(shadings.indexOf(session.shading) + 1) % shadings.length]);
  }

  return {
    step_history,
    set_shading,
    next_shading,
    frame_selection: () => between_strokes(() => navigation.frame(selection.object.bounds)),
    reset_view: () => between_strokes(() => navigation.reset()),
    /** @type {(x: number, y: number, is_pan: boolean) => void} */
    nudge: (x, y, is_pan) => between_strokes(() => navigation.nudge(x, y, is_pan)),
    /** @type {(factor: number) => void} */
    zoom: (factor) => between_strokes(() => navigation.zoom(factor)),
    /** @type {(side: Side) => void} */
    look_from: (side) => between_strokes(() => navigation.look_from(side, selection.object.bounds)),
    toggle_projection: () => between_strokes(() => navigation.toggle_projection()),
    /** @type {(fov: number) => void} */
    set_fov: (fov) => between_strokes(() => navigation.set_fov(fov)),
    /** @type {(aperture: number) => void} */
    set_aperture: (aperture) => between_strokes(() => navigation.set_aperture(aperture)),
    // Not held back: it comes in mid-press, and does not change what a pixel points at.
    /** @type {(point: Vector | null) => void} */
    focus_on: (point) => navigation.focus_on(point),
    /** @type {(peer: number | null) => void} */
    follow: (peer) => between_strokes(() => session.follow(peer)),
  };
}
