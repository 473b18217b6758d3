// The steps that every dialog which imports files goes through.

/** @import {Project} from "../api/http.js" */
/** @import {Dialog, Task} from "../ui/dialog.js" */
import { as_sentence } from "../lib/text.js";
import { submit_button } from "../ui/buttons.js";
import { make } from "../ui/dom.js";
import { callout, note } from "../ui/messages.js";
import { PendingUpload } from "./pending_upload.js";

/** The server lists a bake's result among the warnings. */
const BAKE_REPORT = / is baked to \d+ triangles: /;

/**
 * Uploads the files, and posts them to a route that imports.
 * @param {Task} task
 * @param {File[]} files
 * @param {string} path
 * @param {Record<string, unknown>} [body] beside `upload`
 * @returns {Promise<Project>}
 */
export function import_files(task, files, path, body = {}) {
  return new PendingUpload(files).post(task, path, body);
}

/** @param {string[]} warnings */
export function warning_list(warnings) {
  const items = warnings.map((warning) => make("li", {}, as_sentence(warning)));
  return callout("warning", make("ul", { "aria-label": "Warnings" }, ...items));
}

/**
 * Turns a dialog whose import is done into its warnings. The caller gives it its buttons.
 * @param {Dialog} dialog
 * @param {string[]} warnings
 * @param {() => void} go_on
 * @param {string} [remark]
 */
export function show_import_warnings(dialog, warnings, go_on, remark) {
  const report = warnings.find((warning) => BAKE_REPORT.test(warning));
  const others = warnings.filter((warning) => warning !== report);
  dialog.set_title(report ? "Imported and baked" : "Imported, with warnings");
  dialog.set_body(
    remark && note(remark),
    report && callout("done", as_sentence(report)),
    others.length > 0 && warning_list(others),
  );
  dialog.on_drop = null;
  dialog.on_submit = go_on;
}

/**
 * Closes a dialog whose import is done, after any warnings.
 * @param {Dialog} dialog
 * @param {string[]} warnings
 */
export function finish_import(dialog, warnings) {
  if (warnings.length === 0) return dialog.close();
  show_import_warnings(dialog, warnings, () => dialog.close());
  dialog.set_buttons(submit_button("Continue"));
  dialog.focus_last_button();
}
