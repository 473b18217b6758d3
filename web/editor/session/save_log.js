/** Which of one connection's changes the server has yet to put on disk. */
export class SaveLog {
  /** @type {string | null} Why the server cannot save at present. */
  fault = null;

  /** @type {Set<number>} */
  #waiting = new Set();
  #is_stroke_open = false;

  get is_saved() {
    return this.#waiting.size === 0 && !this.#is_stroke_open;
  }

  begin_stroke() {
    this.#is_stroke_open = true;
  }

  /** @param {number} seq of a stroke's end, an edit, an undo or a redo */
  sent(seq) {
    this.#is_stroke_open = false;
    this.#waiting.add(seq);
  }

  /** @param {number} seq of an input that was saved or refused */
  answered(seq) {
    this.#waiting.delete(seq);
  }

  /** @param {number} seq */
  awaits(seq) {
    return this.#waiting.has(seq);
  }
}
