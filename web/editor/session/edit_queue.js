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

/** A drag that rests for this long gets its exact result. */
export const DRAFT_REST_MS = 300;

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
  /** @type {{make: EditMaker, drag: Drag} | null} A draft that is still owed its exact edit. */
  #draft = null;
  #rest_timer = 0;

  /**
   * @param {EditTarget} target
   * @param {() => void} drained the scene now shows every edit that was not refused
   */
  constructor(target, drained) {
    this.#target = target;
    this.#drained = drained;
  }

  get is_idle() {
    const is_empty = this.#seq_in_flight === null && this.#waiting.length === 0;
    return is_empty && !this.#is_sending && !this.#draft;
  }

  /**
   * @param {EditMaker} make
   * @param {Drag} [drag] its newest value replaces one that still waits
   */
  push(make, drag) {
    this.#end_draft(drag);
    this.#append(make, drag);
  }

  /**
   * Has the server work out the edit coarsely, which is quick. The exact edit follows once the drag
   * rests, or before anything else is done.
   * @param {EditMaker} make
   * @param {Drag} drag
   */
  push_draft(make, drag) {
    this.#end_draft(drag);
    this.#draft = { make, drag };
    this.#rest_timer = setTimeout(() => this.finish_draft(), DRAFT_REST_MS);
    this.#append(() => {
      const edit = make();
      return edit && { ...edit, draft: true };
    }, drag);
  }

  finish_draft() {
    this.#end_draft();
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
    this.finish_draft();
    while (this.#waiting.length > 0) this.#send_next();
  }

  /** Forgets everything, for when the connection is gone. */
  clear() {
    this.#waiting = [];
    this.#seq_in_flight = null;
    this.#last_drag = undefined;
    this.#draft = null;
  }

  /** @param {Drag} [going_on] a drag that needs no exact edit, since it has a newer value */
  #end_draft(going_on) {
    const draft = this.#draft;
    this.#draft = null;
    clearTimeout(this.#rest_timer);
    if (draft && draft.drag !== going_on) this.#append(draft.make, draft.drag);
  }

  /**
   * @param {EditMaker} make
   * @param {Drag} [drag]
   */
  #append(make, drag) {
    if (drag && this.#waiting.at(-1)?.drag === drag) this.#waiting.pop();
    if (this.#waiting.length < MAX_WAITING_EDITS) this.#waiting.push({ make, drag });
    this.advance();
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
