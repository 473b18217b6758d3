// Asks for the words of a new decal.

import { choices, limits } from "../constants.js";
import { with_labels } from "../lib/text.js";
import { submit_button } from "../ui/buttons.js";
import { Dialog } from "../ui/dialog.js";
import { make } from "../ui/dom.js";
import { labelled, select } from "../ui/fields.js";
import { note } from "../ui/messages.js";

/** Resolves to the text and its font, unless the artist cancels. */
export async function decal_text_dialog() {
  /** @type {{text: string, font: string} | undefined} */
  let words;
  const dialog = new Dialog("Add text");
  const input = make("textarea", { rows: 3, dir: "auto", required: true });
  const font = select(with_labels(choices.fonts));
  input.addEventListener("input", () => {
    const is_long = new TextEncoder().encode(input.value.trim()).length > limits.text_bytes;
    const blank = input.value.trim() ? "" : "Enter some text.";
    input.setCustomValidity(is_long ? "Enter a shorter text." : blank);
  });
  dialog.set_body(
    labelled("Text", input),
    labelled("Font", font),
    note("Afterwards, drag it into place on the model. You can change the words at any time."),
  );
  dialog.set_buttons(dialog.close_button(), submit_button("Add"));
  dialog.on_submit = () => {
    words = { text: input.value.trim(), font: font.value };
    dialog.close();
  };
  await dialog.open();
  return words;
}
