// The dialog in which an owner says who may view and edit a project. Each change holds at once.

/** @import {Person, Sharing} from "../api/http.js" */
/** @import {Child} from "../ui/project_dom.js" */
import { project_path, request } from "../api/http.js";
import { button } from "../ui/controls.js";
import { Dialog } from "../ui/dialog.js";
import { icon, make } from "../ui/elements.js";
import { avatar } from "../ui/person.js";
import { fill, icon_button, labelled, note, select } from "../ui/project_dom.js";
import { LinkSection } from "./share_link.js";

/** @type {[string, string][]} */
const RIGHTS = [
  ["view", "Can view"],
  ["edit", "Can edit"],
];

/**
 * @param {Node} picture
 * @param {string} name
 * @param {string} remark
 * @param {...Child} controls
 */
function row(picture, name, remark, ...controls) {
  const title = make("b", { class: "one-line", title: name }, name);
  const text = make("div", {}, title, remark && make("small", {}, remark));
  return make("li", {}, picture, text, ...controls);
}

/**
 * @param {string} label
 * @param {[string, string][]} options
 * @param {string} chosen
 * @param {(right: string) => unknown} on_change
 */
function right_menu(label, options, chosen, on_change) {
  const menu = select(options, chosen);
  menu.setAttribute("aria-label", label);
  menu.addEventListener("change", () => on_change(menu.value));
  return menu;
}

/**
 * @param {Sharing} sharing
 * @param {string} name
 */
function without({ people }, name) {
  return people.filter((person) => person.name !== name);
}

export class ShareDialog {
  #dialog;
  #path;
  #link;
  #adding = make("div", { class: "field-row share-adding" });
  #list = make("ul", { class: "item-list share-list", "aria-label": "Who has access" });
  /** @type {Person[]} Everyone on the server. */
  #people = [];
  /** @type {Sharing | null} */
  #sharing = null;

  /** @param {{id: string, name: string}} project */
  constructor({ id, name }) {
    this.#dialog = new Dialog(`Share “${name}”`, "medium");
    this.#path = project_path(id, "sharing");
    this.#link = new LinkSection(this.#dialog, id);
  }

  /** Resolves once it is closed. */
  async open() {
    const dialog = this.#dialog;
    dialog.set_buttons(dialog.close_button("Done"));
    dialog.open();
    await dialog.run("Loading…", async () => {
      const [sharing, { people }] = await Promise.all([
        request("GET", this.#path),
        request("GET", "people"),
      ]);
      this.#people = people;
      this.#show(sharing);
      this.#link.show(sharing.link);
      dialog.set_body(this.#adding, this.#list, this.#link.element);
    });
    dialog.focus_last_button();
    await dialog.closed;
  }

  /** @param {(sharing: Sharing) => object} change */
  async #patch(change) {
    // The list of people is replaced whole, so start from what it is now.
    this.#sharing = await request("PATCH", this.#path, change(await request("GET", this.#path)));
  }

  /** @param {(sharing: Sharing) => object} change */
  async #save(change) {
    const focused = document.activeElement?.getAttribute("aria-label");
    await this.#dialog.run("Saving…", () => this.#patch(change));
    // Also after a failure, which leaves a menu on a choice that does not hold.
    if (this.#sharing) this.#show(this.#sharing);
    const menus = [this.#adding, this.#list].flatMap((part) => [
      ...part.querySelectorAll("select"),
    ]);
    (menus.find((menu) => menu.getAttribute("aria-label") === focused) ?? menus[0]).focus();
  }

  /**
   * @param {string} name
   * @param {string} right
   */
  #give(name, right) {
    return this.#save((sharing) => ({ people: [...without(sharing, name), { name, right }] }));
  }

  /** @param {string} name */
  #role_of(name) {
    return this.#people.find((person) => person.name === name)?.role;
  }

  /** @param {Sharing} sharing */
  #show(sharing) {
    this.#sharing = sharing;
    const { owner, everyone, people } = sharing;
    const successors = this.#people.filter(({ name, role }) => name !== owner && role !== "viewer");
    fill(
      this.#list,
      row(
        avatar(owner),
        owner,
        "Owner",
        successors.length > 0 && button("Hand over…", () => this.#hand_over(owner, successors)),
      ),
      ...people.filter(({ name }) => name !== owner).map((person) => this.#person_row(person)),
      row(
        make("i", { class: "avatar" }, icon("people")),
        "Everyone",
        "On this server. Admins always have access",
        right_menu("Access for everyone", [["none", "No access"], ...RIGHTS], everyone, (right) =>
          this.#save(() => ({ everyone: right })),
        ),
      ),
    );
    const named = [owner, ...people.map(({ name }) => name)];
    this.#offer(this.#people.filter(({ name, role }) => role !== "admin" && !named.includes(name)));
  }

  /** @param {{name: string, right: string}} person */
  #person_row({ name, right }) {
    const role = this.#role_of(name);
    const remark = !role
      ? "No longer on this server"
      : role === "viewer"
        ? "Has the role viewer"
        : "";
    const rights = role === "viewer" ? RIGHTS.slice(0, 1) : RIGHTS;
    return row(
      avatar(name),
      name,
      remark,
      icon_button("close", `Remove ${name}`, () =>
        this.#save((sharing) => ({ people: without(sharing, name) })),
      ),
      right_menu(`Access for ${name}`, rights, right, (chosen) => this.#give(name, chosen)),
    );
  }

  /** @param {Person[]} candidates */
  #offer(candidates) {
    this.#adding.hidden = candidates.length === 0;
    this.#dialog.on_submit = () => {};
    if (candidates.length === 0) return fill(this.#adding);
    const who = select([["", "Choose a person…"]]);
    who.append(...candidates.map(({ name }) => new Option(name, name)));
    const right = select(RIGHTS, "edit");
    const add = this.#dialog.submit_button("Add");
    add.disabled = true;
    who.addEventListener("change", () => {
      add.disabled = !who.value;
      right.disabled = this.#role_of(who.value) === "viewer";
      if (right.disabled) right.value = "view";
    });
    this.#dialog.on_submit = () => void (who.value && this.#give(who.value, right.value));
    fill(this.#adding, labelled("Share with", who), labelled("Access", right), add);
  }

  /**
   * @param {string} owner
   * @param {Person[]} successors
   */
  #hand_over(owner, successors) {
    const dialog = new Dialog("Hand over the project");
    const successor = select([["", "Choose a person…"]]);
    successor.append(...successors.map(({ name }) => new Option(name, name)));
    successor.required = true;
    const stays = this.#role_of(owner) === "artist";
    dialog.set_body(
      labelled("New owner", successor),
      note(
        "Only the new owner and the admins can then share, rename or delete it.",
        stays && ` ${owner} can still edit it.`,
      ),
    );
    dialog.set_buttons(dialog.close_button(), dialog.submit_button("Hand over"));
    dialog.on_submit = () =>
      dialog.run("Saving…", async () => {
        await this.#patch((sharing) => {
          const people = without(sharing, successor.value).filter(({ name }) => name !== owner);
          if (stays) people.push({ name: owner, right: "edit" });
          return { owner: successor.value, people };
        });
        dialog.close();
        this.#dialog.close();
      });
    dialog.open();
  }
}
