// Small dialogs that the start page and the editor share.

/** @import {ProjectSummary} from "../api/http.js" */
/** @import {Task} from "../ui/dialog.js" */
import { project_path, request } from "../api/http.js";
import { is_too_long } from "../api/upload.js";
import { button, submit_button } from "../ui/buttons.js";
import { Dialog } from "../ui/dialog.js";
import { make } from "../ui/dom.js";
import { labelled } from "../ui/fields.js";
import { note } from "../ui/messages.js";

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
 * Resolves to the renamed project, unless the artist cancels.
 * @param {{id: string, name: string}} project
 */
export async function rename_dialog({ id, name }) {
  /** @type {ProjectSummary | undefined} */
  let renamed;
  const dialog = new Dialog("Rename project");
  const input = name_input({ value: name, required: true });
  dialog.set_body(labelled("Name", input));
  dialog.set_buttons(dialog.close_button(), submit_button("Rename"));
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
 * Resolves to the name that was entered, unless the artist cancels.
 * @param {string} title
 * @param {string} remark
 */
export async function name_dialog(title, remark) {
  /** @type {string | undefined} */
  let name;
  const dialog = new Dialog(title);
  const input = name_input({ required: true });
  dialog.set_body(labelled("Name", input), note(remark));
  dialog.set_buttons(dialog.close_button(), submit_button("Save"));
  dialog.on_submit = () => {
    name = input.value.trim();
    dialog.close();
  };
  await dialog.open();
  return name;
}

/**
 * Asks before deleting. Resolves to whether it was done.
 * @param {{title: string, consequence: string, path: string, verb?: string}} what
 */
export async function delete_dialog({ title, consequence, path, verb = "Delete" }) {
  let is_deleted = false;
  const dialog = new Dialog(title);
  const remove = () =>
    dialog.run("Deleting…", async () => {
      await request("DELETE", path);
      is_deleted = true;
      dialog.close();
    });
  dialog.set_body(note(consequence));
  dialog.set_buttons(dialog.close_button(), button(verb, remove, { kind: "danger" }));
  await dialog.open();
  return is_deleted;
}

/**
 * Shows work that needs no input, and stays open only to show why it failed.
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
