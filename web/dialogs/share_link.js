// The part of the Share dialog that makes, copies and withdraws the view-only link.

/** @import {Dialog} from "../ui/dialog.js" */
import { project_path, request } from "../api/http.js";
import { button } from "../ui/buttons.js";
import { copy_field } from "../ui/copy_field.js";
import { fill, make } from "../ui/dom.js";
import { note } from "../ui/messages.js";

export class LinkSection {
  element = make("section", { class: "share-link" });

  #dialog;
  #path;

  /**
   * @param {Dialog} dialog
   * @param {string} project its id
   */
  constructor(dialog, project) {
    this.#dialog = dialog;
    this.#path = project_path(project, "link");
  }

  /** @param {boolean} has_link */
  show(has_link) {
    this.#fill(
      has_link
        ? "There is a link. It cannot be shown again, but a new one can take its place."
        : "Anyone who has the link can watch as Guest, and cannot change or export anything.",
      button(has_link ? "Replace link" : "Make a link", () => this.#make()),
      ...(has_link ? [this.#withdraw_button()] : []),
    );
  }

  /** @param {string} url */
  #show_new(url) {
    const { field, copier } = copy_field("View-only link", url);
    this.#fill(
      "Copy it now: it is shown only this once. Anyone who has it can watch as Guest.",
      field,
      copier,
      this.#withdraw_button(),
    );
    copier.focus();
  }

  /**
   * @param {string} text
   * @param {...Node} controls
   */
  #fill(text, ...controls) {
    const row = make("div", { class: "field-row" }, ...controls);
    fill(this.element, make("h3", {}, "View-only link"), note(text), row);
  }

  async #make() {
    const link = await this.#dialog.run("Making a link…", () => request("POST", this.#path));
    if (link) this.#show_new(new URL(link.url, location.href).href);
  }

  #withdraw_button() {
    return button("Withdraw", async () => {
      const withdraw = () => request("DELETE", this.#path).then(() => true);
      if (!(await this.#dialog.run("Withdrawing…", withdraw))) return;
      this.show(false);
      this.element.querySelector("button")?.focus();
    });
  }
}
