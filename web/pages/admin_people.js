// The admin page's table of people. Its rows are changed in place, so that a refresh takes away
// neither the focus nor a button that is being pressed.

/** @import {Account} from "../api/http.js" */
/** @import {Usage} from "./admin_tables.js" */
import { format_bytes, label_of } from "../lib/text.js";
import { button } from "../ui/buttons.js";
import { find, make, set_text } from "../ui/dom.js";
import { add_dialog, quota_dialog, remove_dialog, token_dialog } from "./admin_people_dialogs.js";
import { UNKNOWN, percent, person } from "./admin_tables.js";
import { total_load } from "./admin_usage.js";

/** @typedef {[label: string, caption: string, run: (account: Account) => unknown]} Action */

class Row {
  element;

  #account;
  #role = make("td");
  #disk = make("span");
  #bar;
  #views = make("td", { class: "number" });
  #load = make("td", { class: "number" });

  /**
   * @param {Account} account
   * @param {Action[]} actions
   */
  constructor(account, actions) {
    this.#account = account;
    this.#bar = make("progress", { "aria-label": `Used share of the quota of ${account.name}` });
    const buttons = actions.map(([label, caption, run]) =>
      button(label, () => run(this.#account), { kind: "plain", caption }),
    );
    this.element = make(
      "tr",
      {},
      make("td", {}, person(account.name)),
      this.#role,
      make("td", {}, make("div", { class: "disk-use" }, this.#disk, this.#bar)),
      this.#views,
      this.#load,
      make("td", { class: "number" }, ...buttons),
    );
  }

  /**
   * @param {Account} account
   * @param {Usage["viewers"]} viewers this person's
   */
  show(account, viewers) {
    this.#account = account;
    const { role, bytes, quota } = account;
    set_text(this.#role, label_of(role));
    set_text(this.#disk, format_bytes(bytes) + (quota ? ` of ${format_bytes(quota)}` : ""));
    this.#bar.hidden = !quota;
    this.#bar.value = quota ? Math.min(1, bytes / quota) : 0;
    this.element.toggleAttribute("data-full", this.#bar.value === 1);
    set_text(this.#views, viewers.length > 0 ? String(viewers.length) : UNKNOWN);
    set_text(this.#load, viewers.length > 0 ? percent(total_load(viewers)) : UNKNOWN);
  }
}

export class PeopleTable {
  #body = find("#people tbody", HTMLElement);
  /** @type {Map<string, Row>} By name. */
  #rows = new Map();
  /** @type {Account[]} */
  #accounts = [];
  #own_name = "";
  #reload;

  /** @param {() => Promise<void>} reload */
  constructor(reload) {
    this.#reload = reload;
    const add = button("Add a person", () => add_dialog().then(reload), { icon: "plus" });
    find("#people-title", HTMLElement).after(add);
  }

  /**
   * @param {Account[]} accounts the first is the built-in administrator, who cannot be changed
   * @param {Usage["viewers"]} viewers
   * @param {string} own_name
   */
  show(accounts, viewers, own_name) {
    this.#accounts = accounts;
    this.#own_name = own_name;
    const names = new Set(accounts.map(({ name }) => name));
    for (const [name, { element }] of this.#rows) {
      if (names.has(name)) continue;
      const had_focus = element.contains(document.activeElement);
      element.remove();
      this.#rows.delete(name);
      if (had_focus) find("#people-title", HTMLElement).focus();
    }
    for (const [at, account] of accounts.entries()) {
      const { name } = account;
      const row = this.#rows.get(name) ?? new Row(account, at > 0 ? this.#actions(name) : []);
      this.#rows.set(name, row);
      const own_views = viewers.filter((viewer) => viewer.name === name);
      row.show(account, own_views);
      const occupant = this.#body.children.item(at);
      if (occupant !== row.element) this.#body.insertBefore(row.element, occupant);
    }
  }

  /**
   * @param {string} name
   * @returns {Action[]}
   */
  #actions(name) {
    const is_me = () => name === this.#own_name;
    /** @param {Account} account */
    const remove = (account) => remove_dialog(account, this.#accounts, is_me()).then(this.#reload);
    return [
      [`Quota for ${name}`, "Quota", (account) => quota_dialog(account).then(this.#reload)],
      [`New token for ${name}`, "New token", () => token_dialog(name, is_me()).then(this.#reload)],
      [`Remove ${name}`, "Remove", remove],
    ];
  }
}
