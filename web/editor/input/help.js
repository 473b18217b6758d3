// The list of keys and gestures. Its text is in help.part.html.

import { Dialog } from "../../ui/dialog.js";
import { find } from "../../ui/dom.js";

export function help_dialog() {
  const dialog = new Dialog("Keys and gestures", "wide");
  const content = document.importNode(find("#help", HTMLTemplateElement).content, true);
  dialog.set_body(content);
  return dialog.open();
}
