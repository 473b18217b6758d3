/** @import {ButtonOptions} from "./buttons.js" */
import { button } from "./buttons.js";
import { make } from "./dom.js";

/** @typedef {{name: string, icon?: string, about?: string, run: () => unknown}} MenuItem */

/**
 * A button that opens a list of commands.
 * @param {string} label
 * @param {MenuItem[]} commands
 * @param {ButtonOptions} [look] of the button
 */
export function menu(label, commands, look = { kind: "plain", icon: "more", caption: "" }) {
  const items = commands.map((command) => {
    const choose = () => {
      opener.focus();
      set_open(false);
      command.run();
    };
    const item = button(command.name, choose, { kind: "plain", icon: command.icon });
    if (command.about) item.append(make("small", {}, command.about));
    item.setAttribute("role", "menuitem");
    item.tabIndex = -1;
    return item;
  });
  const list = make("div", { class: "panel", role: "menu", "aria-label": label }, ...items);
  const opener = button(label, () => set_open(list.hidden), look);
  opener.setAttribute("aria-haspopup", "menu");
  const holder = make("div", { class: "menu" }, opener, list);

  /** @param {boolean} is_open */
  function set_open(is_open) {
    list.hidden = !is_open;
    opener.setAttribute("aria-expanded", String(is_open));
    if (!is_open) return;
    items[0].focus();
    list.scrollIntoView({ block: "nearest" });
  }
  set_open(false);

  // Safari gives a pressed button no focus, so the menu would close before the click.
  holder.addEventListener("mousedown", (event) => event.preventDefault());
  holder.addEventListener("focusout", ({ relatedTarget }) => {
    if (!(relatedTarget instanceof Node && holder.contains(relatedTarget))) set_open(false);
  });
  list.addEventListener("keydown", (event) => {
    const at = items.findIndex((item) => item === event.target);
    const next = { ArrowDown: (at + 1) % items.length, ArrowUp: at - 1, Home: 0, End: -1 }[
      event.key
    ];
    if (event.key === "Escape") {
      opener.focus();
      set_open(false);
    } else if (next !== undefined) {
      event.preventDefault();
      items.at(next)?.focus();
    }
  });
  return holder;
}
