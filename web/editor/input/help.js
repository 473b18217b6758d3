// The list of keys and gestures. Its text is in help.part.html.

import { tools } from "../../constants.js";
import { Dialog } from "../../ui/dialog.js";
import { fill, find, make } from "../../ui/dom.js";

/**
 * Groups keys that follow one another, such as 1 to 9.
 * @param {string[]} keys
 */
export function key_runs(keys) {
  /** @type {string[][]} */
  const runs = [];
  keys.forEach((key, index) => {
    const follows = key.charCodeAt(0) === keys[index - 1]?.charCodeAt(0) + 1;
    if (follows) runs[runs.length - 1].push(key);
    else runs.push([key]);
  });
  return runs;
}

function tool_keys() {
  const keys = tools.map(({ key }) => key.toUpperCase()).filter(Boolean);
  return key_runs(keys).flatMap((run, index) => [
    index > 0 && ", ",
    make("kbd", {}, run[0]),
    ...(run.length > 1 ? [" to ", make("kbd", {}, run.at(-1))] : []),
  ]);
}

export function help_dialog() {
  const dialog = new Dialog("Keys and gestures", "wide");
  const content = document.importNode(find("#help", HTMLTemplateElement).content, true);
  fill(find(".tool-keys", HTMLElement, content), ...tool_keys());
  // In a small window the list scrolls, and the keyboard must be able to reach it.
  find(".help", HTMLElement, content).tabIndex = 0;
  dialog.set_body(content);
  return dialog.open();
}
