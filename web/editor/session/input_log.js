/** Beyond this many unanswered inputs the oldest are forgotten; that only shortens one reading. */
export const MAX_WAITING_INPUTS = 4096;
/** The weight of a new reading in the latency shown, which would otherwise flicker. */
const LATENCY_SMOOTHING = 0.25;

/** The inputs that no frame has shown yet, and how long the others took to show. */
export class InputLog {
  /** @type {number | null} From sending an input to drawing it, smoothed. */
  latency_ms = null;

  /** @type {{seq: number, sent_ms: number}[]} */
  #waiting = [];

  get is_empty() {
    return this.#waiting.length === 0;
  }

  /** @param {number} seq */
  awaits(seq) {
    return this.#waiting.some((input) => input.seq === seq);
  }

  /**
   * @param {number} seq
   * @param {number} now_ms
   */
  sent(seq, now_ms) {
    if (this.#waiting.length === MAX_WAITING_INPUTS) this.#waiting.shift();
    this.#waiting.push({ seq, sent_ms: now_ms });
  }

  /**
   * A refused input gets no frame.
   * @param {number} seq
   */
  refused(seq) {
    this.#waiting = this.#waiting.filter((input) => input.seq !== seq);
  }

  /**
   * @param {number} seq of the frame just drawn
   * @param {number} now_ms
   * @returns {number | null} the mean latency in ms of the inputs that it is the first to show
   */
  drawn(seq, now_ms) {
    const shown = this.#waiting.filter((input) => input.seq <= seq);
    if (shown.length === 0) return null;
    this.#waiting.splice(0, shown.length);
    const reading_ms = shown.reduce((sum, input) => sum + now_ms - input.sent_ms, 0) / shown.length;
    this.latency_ms ??= reading_ms;
    this.latency_ms += (reading_ms - this.latency_ms) * LATENCY_SMOOTHING;
    return reading_ms;
  }
}
