// Tells a Blender user about the add-on, which the server offers for download.

import { make } from "../ui/dom.js";
import { note } from "../ui/messages.js";

const FILE = "burin-blender.zip";

export function blender_offer() {
  return note(
    "The ",
    make("a", { href: FILE, download: FILE }, "Blender add-on"),
    " sends objects here and gets their maps back. " +
      "Install its ZIP under Edit › Preferences › Add-ons.",
  );
}
