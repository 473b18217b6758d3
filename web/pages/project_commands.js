// What can be done to projects from the start page.

/** @import {ProjectSummary} from "../api/http.js" */
import { project_path, request } from "../api/http.js";
import { editor_url } from "../api/page_urls.js";
import { limits } from "../constants.js";
import { fetch_archive, missing_versions_warning, save_files } from "../dialogs/export_file.js";
import { show_import_warnings } from "../dialogs/import.js";
import { delete_dialog, rename_dialog, work_dialog } from "../dialogs/prompts.js";
import { ShareDialog } from "../dialogs/share.js";
import { SourceForm } from "../dialogs/source_form.js";
import { forget_project } from "../lib/project_memory.js";
import { format_days } from "../lib/text.js";
import { submit_button } from "../ui/buttons.js";
import { Dialog } from "../ui/dialog.js";

/**
 * An entry of a card's menu.
 * @typedef {object} ProjectCommand
 * @property {string} name
 * @property {string} icon in icons.svg
 * @property {(project: ProjectSummary) => boolean} applies
 * @property {(project: ProjectSummary) => Promise<ProjectSummary | void>} run gives what it made
 */

/**
 * Goes on to the editor, after any warnings. Resolves to whether the artist stays on this page.
 * @param {File[] | string} start files, or a primitive
 */
export async function create_dialog(start) {
  let is_staying = true;
  const dialog = new Dialog("New project", "medium");
  const form = new SourceForm(dialog, start);
  dialog.set_buttons(dialog.close_button(), submit_button("Create"));
  dialog.on_submit = async () => {
    const project = await form.submit("projects");
    if (!project) return;
    const { id, name, warnings } = project;
    forget_project(id);
    const open = () => {
      is_staying = false;
      dialog.close();
      location.assign(editor_url(id));
    };
    if (warnings.length === 0) return open();
    show_import_warnings(dialog, warnings, open, `“${name}” is ready to sculpt.`);
    dialog.set_buttons(dialog.close_button("Stay here"), submit_button("Open project"));
    dialog.focus_last_button();
  };
  await dialog.open();
  return is_staying;
}

/**
 * Makes a project of a built-in example, and goes on to the editor.
 * @param {string} example one of `choices.examples`
 * @param {string} label
 */
export function open_example(example, label) {
  return work_dialog("New project", label, async (task, dialog) => {
    task.wait("Creating…");
    const { id } = await request("POST", "projects", { example });
    forget_project(id);
    dialog.close();
    location.assign(editor_url(id));
  });
}

/** @param {ProjectSummary} project */
function duplicate({ id, name }) {
  return work_dialog("Duplicate project", name, async (task, dialog) => {
    task.wait("Copying…");
    const copy = await request("POST", "projects", { copy_of: id });
    forget_project(copy.id);
    dialog.close();
    return copy;
  });
}

/** @param {ProjectSummary} project */
function download_archive(project) {
  return work_dialog("Download archive", project.name, async (task, dialog) => {
    const file = await fetch_archive(task, project);
    await save_files([file]);
    const warning = missing_versions_warning(file);
    if (warning) dialog.set_outcome(warning);
    else dialog.close();
  });
}

/** @param {ProjectSummary} project */
async function remove({ id, name }) {
  await delete_dialog({
    title: `Delete “${name}”?`,
    consequence:
      "It moves to the bin with all its versions, and can be restored from there for " +
      `${format_days(limits.bin_life)}. Until then it still takes its room on the disk.`,
    path: project_path(id),
  });
}

/** @param {ProjectSummary} project */
const may_copy = ({ fault, right }) => !fault && right !== "view";
/** @param {ProjectSummary} project */
const may_manage = ({ fault, right }) => !fault && right === "own";
/** @param {ProjectSummary} project */
const share = (project) => new ShareDialog(project).open();

/** @type {ProjectCommand[]} */
export const COMMANDS = [
  { name: "Rename…", icon: "rename", applies: may_manage, run: rename_dialog },
  { name: "Share…", icon: "people", applies: may_manage, run: share },
  { name: "Duplicate", icon: "duplicate", applies: may_copy, run: duplicate },
  { name: "Download archive", icon: "download", applies: may_copy, run: download_archive },
  { name: "Delete…", icon: "trash", applies: ({ right }) => right === "own", run: remove },
];
