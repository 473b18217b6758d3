/** @import {Control} from "../../ui/controls.js" */
import { button } from "../../ui/buttons.js";
import { group } from "../../ui/controls.js";
import { find } from "../../ui/dom.js";
import { add_scroll_hints } from "../../ui/scroll_hints.js";

/** @typedef {{label: string, icon: string, content: Control, header?: Control, footer?: Control}} Tab */

/** In a narrower window the panel lies over the view, so it starts closed. As in small_screens.css. */
const DOCKED = "(min-width: 1000px)";

/** The tabs beside the view, each with an optional header or footer that does not scroll away. */
export class SidePanel {
  #panel = find("#side", HTMLElement);
  #toggle = find("#toggle-side", HTMLButtonElement);
  #tabs;
  #chosen = 0;
  #has_scene = false;

  /** @param {Tab[]} tabs */
  constructor(tabs) {
    this.#tabs = tabs.map((tab, index) => {
      const { label, content, header, footer } = tab;
      const id = `tab-${label.toLowerCase()}`;
      const opener = button(label, () => this.#choose(index), { kind: "plain", icon: tab.icon });
      opener.id = id;
      opener.setAttribute("role", "tab");
      const scroller = group({ class: "tab-content" }, [content]);
      add_scroll_hints(scroller.element);
      const panel = group({ role: "tabpanel", "aria-labelledby": id }, [
        group({ class: "tab-header" }, header ? [header] : []),
        scroller,
        group({ class: "tab-footer" }, footer ? [footer] : []),
      ]);
      opener.addEventListener("keydown", (event) => this.#step(event));
      find("#tabs", HTMLElement).append(opener);
      this.#panel.append(panel.element);
      return { label, opener, panel, scroller };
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

  /** @param {string} label of the tab that shows, from its top, whenever the panel is open */
  choose(label) {
    const index = this.#tabs.findIndex((tab) => tab.label === label);
    this.#choose(index);
    this.#tabs[index].scroller.element.scrollTop = 0;
  }

  /** Closes the panel if it lies over the view, where the artist is about to point. */
  make_room() {
    if (!matchMedia(DOCKED).matches) this.#set_open(false);
  }

  /** @param {boolean} is_online */
  set_enabled(is_online) {
    if (this.#panel.inert === is_online) this.#panel.inert = !is_online;
  }

  /** Not before there is a scene. */
  refresh() {
    this.#has_scene = true;
    this.#panel.classList.remove("empty");
    if (!this.#panel.hidden) this.#tabs[this.#chosen].panel.refresh();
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
    this.#tabs.forEach(({ opener, panel }, index) => {
      opener.setAttribute("aria-selected", String(index === chosen));
      opener.tabIndex = index === chosen ? 0 : -1;
      panel.element.hidden = index !== chosen;
    });
    if (this.#has_scene) this.refresh();
  }

  /** @param {KeyboardEvent} event */
  #step(event) {
    if (event.key !== "ArrowLeft" && event.key !== "ArrowRight") return;
    const count = this.#tabs.length;
    this.#choose((this.#chosen + (event.key === "ArrowLeft" ? count - 1 : 1)) % count);
    this.#tabs[this.#chosen].opener.focus();
    event.preventDefault();
  }
}
