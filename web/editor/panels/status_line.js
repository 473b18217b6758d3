/** @import {Welcome} from "../../api/protocol.js" */
/** @import {Session, SessionState} from "../session/session.js" */
import { describe_method } from "../../lib/device_text.js";
import { find, set_text } from "../../ui/dom.js";

/** @type {Record<SessionState, string>} */
const LABELS = {
  connecting: "Connecting",
  reconnecting: "Reconnecting",
  unreachable: "No answer",
  unauthorized: "No access",
  forbidden: "Refused",
  throttled: "Waiting",
  access_ended: "No access",
  too_many_viewers: "Waiting",
  no_room: "Waiting",
  out_of_memory: "Out of memory",
  storage_failed: "Disk fault",
  no_project: "No such project",
  damaged: "Damaged project",
  deleted: "Project deleted",
  refused: "Not connected",
  outdated: "Reload needed",
  updating: "Rendering",
  refining: "Rendering",
  converged: "Finished",
};

/**
 * The line under the view. Scripts can read `data-state`, a `SessionState`, and `data-seq`, the last
 * input drawn.
 */
export class StatusLine {
  #line = find("#status", HTMLElement);
  #label = find("#status-label", HTMLElement);
  #progress = find("#status-progress", HTMLProgressElement);
  #samples = find("#status-samples", HTMLElement);
  #latency = find("#status-latency", HTMLElement);
  #device = find("#status-device", HTMLElement);
  /** @type {Welcome | null} The one whose device is shown. */
  #welcome = null;

  /**
   * @param {Session} session
   * @param {SessionState} state
   */
  show({ welcome, frame, samples: whole_view_samples, inputs, is_online }, state) {
    const { latency_ms } = inputs;
    // A stroke starts its part of a converged view afresh.
    const is_finished = (/** @type {number} */ count) => count >= (welcome?.samples ?? 0);
    const counts = [whole_view_samples, frame?.samples ?? 0];
    const samples =
      state === "converged" ? counts[0] : (counts.find((count) => !is_finished(count)) ?? 0);
    this.#line.dataset.state = state;
    if (frame) this.#line.dataset.seq = String(frame.seq);
    set_text(this.#label, LABELS[state]);
    set_text(this.#latency, latency_ms === null ? "" : `${Math.round(latency_ms)} ms delay`);
    set_text(this.#samples, welcome && is_online ? `${samples} / ${welcome.samples} samples` : "");
    if (welcome !== this.#welcome) this.#show_device(welcome);
    this.#progress.hidden = !is_online;
    this.#progress.value = samples / (welcome?.samples || 1);
  }

  /** @param {Welcome | null} welcome */
  #show_device(welcome) {
    this.#welcome = welcome;
    if (!welcome) return;
    const { device, traversal } = welcome;
    this.#device.textContent = "Rendered on the server";
    this.#device.title = `The server’s device: ${device}\n${describe_method(traversal)}`;
  }
}
