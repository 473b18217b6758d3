// The dialog of a project's named versions.

/** @import {ProjectContext} from "./project_context.js" */
import { project_path, request } from "../api/http.js";
import { format_date } from "../lib/text.js";
import { button, icon_button, submit_button } from "../ui/buttons.js";
import { Dialog } from "../ui/dialog.js";
import { fill, make } from "../ui/dom.js";
import { labelled } from "../ui/fields.js";
import { note } from "../ui/messages.js";
import { list_row, row_list } from "../ui/row_list.js";
import { delete_dialog, name_input } from "./prompts.js";

/** @typedef {{id: number, name: string, created: number}} Version */

/** @param {ProjectContext} context */
export async function versions_dialog(context) {
  const dialog = new Dialog("Versions", "medium");
  const path = project_path(context.project_id(), "versions");
  const name = name_input({});
  const list = row_list("Saved versions");

  async function load() {
    /** @type {{versions: Version[]}} */
    const { versions } = await request("GET", path);
    name.placeholder = `Version ${Math.max(0, ...versions.map(({ id }) => id)) + 1}`;
    fill(list, ...versions.map(row));
    if (versions.length === 0) list.append(make("li", { class: "no-items" }, "No versions yet"));
  }

  /** @param {Version} version */
  function restore(version) {
    return dialog.run("Restoring…", async (task) => {
      await task.catch_up(context.settled());
      await request("POST", `${path}/${version.id}/restore`);
      dialog.close();
      context.notify(`Restored “${version.name}”. Undo takes you back.`);
    });
  }

  /** @param {Version} version */
  async function remove(version) {
    const is_deleted = await delete_dialog({
      title: `Delete “${version.name}”?`,
      consequence: "The version is deleted for good. The project stays as it is now.",
      path: `${path}/${version.id}`,
    });
    if (!is_deleted) return;
    name.focus();
    await dialog.run("Loading…", load);
  }

  /** @param {Version} version */
  function row(version) {
    return list_row(
      { name: version.name, details: format_date(version.created) },
      button(`Restore ${version.name}`, () => restore(version), { caption: "Restore" }),
      context.is_owner() && icon_button("trash", `Delete ${version.name}`, () => remove(version)),
    );
  }

  dialog.on_submit = () =>
    dialog.run("Saving…", async (task) => {
      await task.catch_up(context.settled());
      await request("POST", path, { name: name.value.trim() || name.placeholder });
      name.value = "";
      await load();
    });
  dialog.set_body(
    note("Your work is saved as you go. A version keeps the project as it is now, to go back to."),
    make(
      "div",
      { class: "field-row" },
      labelled("Version name", name),
      submit_button("Save version"),
    ),
    list,
  );
  dialog.set_buttons(dialog.close_button("Done"));
  dialog.open();
  await dialog.run("Loading…", load);
  await dialog.closed;
}
