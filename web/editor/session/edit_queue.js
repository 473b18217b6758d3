// Edits go to the server one at a time, so that a dragged slider cannot run ahead of the picture.

/** @import {Edit} from "../../api/protocol.js" */
/** @import {Drag} from "../../ui/controls.js" */

/**
 * Called when the edit's turn comes, so that it builds on the scene as the earlier ones left it.
 * @typedef {() => Edit | null} EditMaker
 */

/**
 * @typedef {object} EditTarget
 * @property {(edit: Edit) => number} edit sends it, and returns its `seq`
 * @property {(seq: number) => boolean} awaits
 */

/** More are ignored; a held key can repeat faster than frames come. */
export const MAX_WAITING_EDITS = 32;

export class EditQueue {
  #target;
  #drained;
  /** @type {{make: EditMaker, drag?: Drag}[]} */
  #waiting = [];
  /** @type {number | null} */
  #seq_in_flight = null;
  /** @type {Drag | undefined} */
  #last_drag;
  #is_sending = false;

  /**
   * @param {EditTarget} target
   * @param {() => void} drained the scene now shows every edit that was not refused
   */
  constructor(target, drained) {
    this.#target = target;
    this.#drained = drained;
  }

  get is_idle() {
    return !this.#is_sending && this.#seq_in_flight === null && this.#waiting.length === 0;
  }

  /**
   * @param {EditMaker} make
   * @param {Drag} [drag] its newest value replaces one that still waits
   */
  push(make, drag) {
    if (drag && this.#waiting.at(-1)?.drag === drag) this.#waiting.pop();
    if (this.#waiting.length < MAX_WAITING_EDITS) this.#waiting.push({ make, drag });
    this.advance();
  }

  /** To be called whenever the server may have answered. */
  advance() {
    if (this.#is_sending || this.is_idle) return;
    if (this.#seq_in_flight !== null && this.#target.awaits(this.#seq_in_flight)) return;
    this.#seq_in_flight = null;
    while (this.#seq_in_flight === null && this.#waiting.length > 0) this.#send_next();
    if (this.is_idle) this.#drained();
  }

  /** Sends all that waits, since a stroke must not overtake it. */
  flush() {
    while (this.#waiting.length > 0) this.#send_next();
  }

  /** Forgets everything, for when the connection is gone. */
  clear() {
    this.#waiting = [];
    this.#seq_in_flight = null;
    this.#last_drag = undefined;
  }

  #send_next() {
    const [{ make, drag }] = this.#waiting.splice(0, 1);
    const edit = make();
    if (!edit) return;
    const continues = drag !== undefined && drag === this.#last_drag;
    this.#last_drag = drag;
    // Sending tells the page of a change, which calls `advance` again.
    this.#is_sending = true;
    this.#seq_in_flight = this.#target.edit(continues ? { ...edit, continues } : edit);
    this.#is_sending = false;
  }
}
