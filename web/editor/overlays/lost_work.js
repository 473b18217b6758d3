// Tells the artist what a dropped connection may have cost.

import { show_notice } from "./notices.js";

/** @param {{was_stroke_cut: boolean, was_unsaved: boolean}} facts */
export function report_lost_work({ was_stroke_cut, was_unsaved }) {
  if (was_stroke_cut) {
    show_notice("loss", "A stroke was cut", [
      "The connection dropped before it ended. Some or all of it is missing.",
    ]);
  } else if (was_unsaved) {
    show_notice("loss", "Your last change may be lost", [
      "The connection dropped before the server had saved it. Check it once the picture is back.",
    ]);
  }
}
