import { find } from "../../ui/elements.js";
import { dropped_files } from "../../ui/file_choice.js";
import { show_toast } from "../overlays/notices.js";

/**
 * Takes files that are dropped anywhere on the page, which the browser would else open in its place.
 * @param {() => boolean} is_ready
 * @param {(files: File[]) => void} take
 */
export function accept_dropped_files(is_ready, take) {
  const sign = find("#drop", HTMLElement);
  /** A dialog has its own use for files. */
  const is_wanted = () => is_ready() && !document.querySelector("dialog[open]");

  window.addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    sign.hidden = !is_wanted();
  });
  // Once shown, the sign covers the window, so leaving it is leaving the page.
  sign.addEventListener("dragleave", () => (sign.hidden = true));
  window.addEventListener("drop", (event) => {
    sign.hidden = true;
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    if (is_wanted())
      dropped_files(event.dataTransfer).then(take, (error) => show_toast(error.message, "error"));
  });
}
