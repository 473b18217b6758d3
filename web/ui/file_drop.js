/** @import {Point} from "../api/protocol.js" */
import { make } from "./dom.js";
import { dropped_files } from "./file_choice.js";

/**
 * Takes files that are dropped anywhere on the page, which the browser would else open in its place.
 * @param {object} options
 * @param {string} options.prompt shown while they are dragged over the page
 * @param {() => boolean} options.is_ready
 * @param {(files: File[], at: Point) => unknown} options.take with the place in the window
 * @param {(error: Error) => unknown} options.fail
 */
export function accept_dropped_files({ prompt, is_ready, take, fail }) {
  const text = make("p", { class: "panel" }, prompt);
  const overlay = make("div", { class: "drop-overlay", hidden: true }, text);
  document.body.append(overlay);
  /** A dialog has its own use for files. */
  const is_wanted = () => is_ready() && !document.querySelector("dialog[open]");

  window.addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    overlay.hidden = !is_wanted();
  });
  // Once shown, the overlay covers the window, so leaving it is leaving the page.
  overlay.addEventListener("dragleave", () => (overlay.hidden = true));
  window.addEventListener("drop", (event) => {
    overlay.hidden = true;
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    const at = { x: event.clientX, y: event.clientY };
    if (is_wanted()) dropped_files(event.dataTransfer).then((files) => take(files, at), fail);
  });
}
