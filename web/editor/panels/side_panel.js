/** @import {Control} from "../../ui/controls.js" */
import { group } from "../../ui/controls.js";
import { find, icon, make } from "../../ui/elements.js";

/** @typedef {{label: string, symbol: string, content: Control, footer?: Control}} Tab */

/** In a narrower window the panel lies over the view, so it starts closed. As in small_screens.css. */
const DOCKED = "(min-width: 1000px)";

/** The tabs beside the view, each with an optional footer that does not scroll away. */
export class SidePanel {
  #panel = find("#side", HTMLElement);
  #toggle = find("#toggle-side", HTMLButtonElement);
  #tabs;
  #chosen = 0;
  #has_scene = false;

  /** @param {Tab[]} tabs */
  constructor(tabs) {
    this.#tabs = tabs.map(({ label, symbol, content, footer }, index) => {
      const id = `tab-${label.toLowerCase()}`;
      const button = make("button", { id, role: "tab" }, icon(symbol), make("span", {}, label));
      const page = group({ role: "tabpanel", "aria-labelledby": id }, [
        group({ class: "page" }, [content]),
        group({ class: "page-footer" }, footer ? [footer] : []),
      ]);
      button.addEventListener("click", () => this.#choose(index));
      button.addEventListener("keydown", (event) => this.#step(event));
      find("#tabs", HTMLElement).append(button);
      this.#panel.append(page.element);
      return { button, page };
    });
    this.#toggle.addEventListener("click", () => this.toggle());
    const docked = matchMedia(DOCKED);
    docked.addEventListener("change", () => this.#set_open(docked.matches));
    this.#set_open(docked.matches);
    this.#choose(0);
  }

  toggle() {
    this.#set_open(this.#panel.hidden);
  }

  /** @param {boolean} is_online */
  set_enabled(is_online) {
    if (this.#panel.inert === is_online) this.#panel.inert = !is_online;
  }

  /** Not before there is a scene. */
  refresh() {
    this.#has_scene = true;
    this.#panel.classList.remove("empty");
    if (!this.#panel.hidden) this.#tabs[this.#chosen].page.refresh();
  }

  /** @param {boolean} is_open */
  #set_open(is_open) {
    this.#panel.hidden = !is_open;
    this.#toggle.setAttribute("aria-expanded", String(is_open));
    document.body.classList.toggle("with-side", is_open);
    if (this.#has_scene) this.refresh();
  }

  /** @param {number} chosen */
  #choose(chosen) {
    this.#chosen = chosen;
    this.#tabs.forEach(({ button, page }, index) => {
      button.setAttribute("aria-selected", String(index === chosen));
      button.tabIndex = index === chosen ? 0 : -1;
      page.element.hidden = index !== chosen;
    });
    if (this.#has_scene) this.refresh();
  }

  /** @param {KeyboardEvent} event */
  #step(event) {
    if (event.key !== "ArrowLeft" && event.key !== "ArrowRight") return;
    const count = this.#tabs.length;
    this.#choose((this.#chosen + (event.key === "ArrowLeft" ? count - 1 : 1)) % count);
    this.#tabs[this.#chosen].button.focus();
    event.preventDefault();
  }
}
