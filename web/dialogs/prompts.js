// Small dialogs and steps that the start page and the editor share.

/** @import {Project, ProjectSummary} from "../api/http.js" */
/** @import {Task} from "../ui/dialog.js" */
import { project_path, request } from "../api/http.js";
import { discard_upload, is_too_long, upload_files } from "../api/upload.js";
import { as_sentence } from "../lib/text.js";
import { button } from "../ui/controls.js";
import { Dialog } from "../ui/dialog.js";
import { make } from "../ui/elements.js";
import { callout, labelled, note } from "../ui/project_dom.js";

/** @param {{value?: string, placeholder?: string, required?: boolean}} attributes */
export function name_input(attributes) {
  const input = make("input", { type: "text", autocomplete: "off", dir: "auto", ...attributes });
  input.addEventListener("input", () => {
    const name = input.value.trim();
    const blank = input.required && !name ? "Enter a name." : "";
    input.setCustomValidity(is_too_long(name) ? "Choose a shorter name." : blank);
  });
  return input;
}

/**
 * Uploads the files, and posts them to a route that imports.
 * @param {Task} task
 * @param {File[]} files
 * @param {string} path
 * @param {object} [body] beside `upload`
 * @returns {Promise<Project>}
 */
export async function import_files(task, files, path, body) {
  const upload = await upload_files(
    files,
    (bytes, all_bytes) => task.transfer("Uploading…", bytes, all_bytes),
    task.signal,
  );
  task.wait("Importing…");
  try {
    return await request("POST", path, { ...body, upload });
  } catch (error) {
    await discard_upload(upload);
    throw error;
  }
}

/** @param {string[]} warnings */
export function warning_list(warnings) {
  const items = warnings.map((warning) => make("li", {}, as_sentence(warning)));
  return callout("warning", make("ul", { "aria-label": "Warnings" }, ...items));
}

/**
 * Turns a dialog whose import is done into its warnings, or closes it if there are none.
 * @param {Dialog} dialog
 * @param {string[]} warnings
 */
export function finish_import(dialog, warnings) {
  if (warnings.length === 0) return dialog.close();
  dialog.set_title("Imported, with warnings");
  dialog.set_body(warning_list(warnings));
  dialog.set_buttons(dialog.submit_button("Continue"));
  dialog.on_drop = null;
  dialog.on_submit = () => dialog.close();
  dialog.focus_last_button();
}

/**
 * Resolves to the renamed project, unless the artist cancels.
 * @param {{id: string, name: string}} project
 */
export async function rename_dialog({ id, name }) {
  /** @type {ProjectSummary | undefined} */
  let renamed;
  const dialog = new Dialog("Rename project");
  const input = name_input({ value: name, required: true });
  dialog.set_body(labelled("Name", input));
  dialog.set_buttons(dialog.close_button(), dialog.submit_button("Rename"));
  dialog.on_submit = async () => {
    const body = { name: input.value.trim() };
    renamed = await dialog.run("Renaming…", () => request("PATCH", project_path(id), body));
    if (renamed) dialog.close();
  };
  dialog.open();
  input.select();
  await dialog.closed;
  return renamed;
}

/**
 * Asks before deleting for good. Resolves to whether it was done.
 * @param {{title: string, consequence: string, path: string}} what
 */
export async function delete_dialog({ title, consequence, path }) {
  let is_deleted = false;
  const dialog = new Dialog(title);
  const remove = () =>
    dialog.run("Deleting…", async () => {
      await request("DELETE", path);
      is_deleted = true;
      dialog.close();
    });
  dialog.set_body(note(consequence));
  dialog.set_buttons(dialog.close_button(), button("Delete", remove, { kind: "danger" }));
  await dialog.open();
  return is_deleted;
}

/**
 * Shows work that needs no answers, and stays open only to show why it failed.
 * @template T
 * @param {string} title
 * @param {string} subject
 * @param {(task: Task, dialog: Dialog) => Promise<T>} work closes the dialog, or reports in it
 */
export async function work_dialog(title, subject, work) {
  const dialog = new Dialog(title);
  dialog.set_body(note(subject));
  dialog.set_buttons(dialog.close_button("Done"));
  dialog.open();
  const result = await dialog.run("Working…", (task) => {
    task.signal.addEventListener("abort", () => dialog.close());
    return work(task, dialog);
  });
  dialog.focus_last_button();
  await dialog.closed;
  return result;
}
