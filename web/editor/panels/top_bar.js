/** @import {Editor} from "../editor.js" */
/** @import {EditorCommands} from "../input/commands.js" */
/** @import {Session} from "../session/session.js" */
import { find, set_text } from "../../ui/dom.js";
import { download_blob } from "../../ui/download.js";
import { help_dialog } from "../input/help.js";
import { show_toast } from "../overlays/notices.js";
import { shading_choice } from "./shading_choice.js";

/**
 * @param {HTMLCanvasElement} canvas
 * @param {string} name without an extension
 */
function save_picture(canvas, name) {
  canvas.toBlob((blob) => {
    if (!blob) return show_toast("The browser could not make the picture.", "error");
    download_blob(blob, `${name}.png`);
  });
}

/** The project's name and the buttons along the top. Their markup is in index.html. */
export class TopBar {
  #name = find("#project", HTMLElement);
  #undo = find("#undo", HTMLButtonElement);
  #redo = find("#redo", HTMLButtonElement);
  #rename = find("#rename-project", HTMLButtonElement);
  /** @type {NodeListOf<HTMLButtonElement>} */
  #online_buttons = document.querySelectorAll("button[data-online]");
  #session;
  #shading;

  /**
   * @param {Editor} editor
   * @param {object} parts
   * @param {Session} parts.session
   * @param {EditorCommands} parts.commands
   * @param {HTMLCanvasElement} parts.canvas
   */
  constructor({ actions, scene, selection }, { session, commands, canvas }) {
    this.#session = session;
    this.#shading = shading_choice(() => session.shading, commands.set_shading);
    find("#views", HTMLElement).prepend(this.#shading.element);
    this.show_shading();
    for (const [id, run] of Object.entries({
      undo: () => commands.step_history("undo"),
      redo: () => commands.step_history("redo"),
      "save-picture": () => save_picture(canvas, scene().name),
      "show-help": help_dialog,
      "rename-project": () => actions.rename_project(),
      "show-share": () => actions.share_dialog(),
      "show-versions": () => actions.versions_dialog(),
      "show-render": () => actions.render_dialog(),
      "show-export": () => actions.export_dialog(selection.object.name),
    })) {
      find(`#${id}`, HTMLElement).addEventListener("click", run);
    }
  }

  /** @param {string} name of the project */
  show_name(name) {
    document.title = `${name} – Burin`;
    set_text(this.#name, name);
    this.#rename.setAttribute("aria-label", `${name}: rename project`);
  }

  show_shading() {
    this.#shading.refresh();
  }

  /** Enables the buttons that can be used now. */
  show_state() {
    const { is_online, presence, frame } = this.#session;
    for (const element of this.#online_buttons) element.disabled = !is_online;
    this.#rename.disabled ||= presence.you?.right !== "own";
    this.#undo.disabled = !frame?.undo;
    this.#redo.disabled = !frame?.redo;
  }
}
