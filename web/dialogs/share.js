// The dialog in which an owner says who may view and edit a project. Each change holds at once.

/** @import {Person, Sharing} from "../api/http.js" */
/** @import {SelectOption} from "../ui/fields.js" */
import { project_path, request } from "../api/http.js";
import { choices } from "../constants.js";
import { button, icon_button, submit_button } from "../ui/buttons.js";
import { Dialog } from "../ui/dialog.js";
import { fill, make } from "../ui/dom.js";
import { labelled, select } from "../ui/fields.js";
import { icon } from "../ui/icon.js";
import { note } from "../ui/messages.js";
import { avatar } from "../ui/person.js";
import { list_row, row_list } from "../ui/row_list.js";
import { LinkSection } from "./share_link.js";

/** @type {[string, string][]} Those that can be shared: a project has one owner. */
const RIGHTS = choices.rights
  .filter((right) => right !== "none" && right !== "own")
  .map((right) => [right, `Can ${right}`]);

/** @param {Person[]} people */
function person_select(people) {
  /** @type {SelectOption[]} */
  const options = people.map(({ name }) => [name, name]);
  return select([["", "Choose a person…"], ...options]);
}

/**
 * @param {string} label
 * @param {[string, string][]} options
 * @param {string} chosen
 * @param {(right: string) => unknown} on_change
 */
function right_select(label, options, chosen, on_change) {
  const list = select(options, chosen);
  list.setAttribute("aria-label", label);
  list.addEventListener("change", () => on_change(list.value));
  return list;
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
  #list = row_list("Who has access");
  /** @type {Person[]} Everyone on the server. */
  #people = [];
  /** @type {Sharing | null} */
  #sharing = null;

  /** @param {{id: string, name: string}} project */
  constructor({ id, name }) {
    this.#dialog = new Dialog(`Share “${name}”`, "medium");
    this.#list.classList.add("share-list");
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
    // Also after a failure, which leaves a list on a choice that does not hold.
    if (this.#sharing) this.#show(this.#sharing);
    const lists = [this.#adding, this.#list].flatMap((part) => [
      ...part.querySelectorAll("select"),
    ]);
    (lists.find((list) => list.getAttribute("aria-label") === focused) ?? lists[0]).focus();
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
      list_row(
        { picture: avatar(owner), name: owner, details: "Owner" },
        successors.length > 0 && button("Hand over…", () => this.#hand_over(owner, successors)),
      ),
      ...people.filter(({ name }) => name !== owner).map((person) => this.#person_row(person)),
      list_row(
        {
          picture: make("i", { class: "avatar" }, icon("people")),
          name: "Everyone",
          details: "On this server. Admins always have access",
        },
        right_select("Access for everyone", [["none", "No access"], ...RIGHTS], everyone, (right) =>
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
    const rights = role === "viewer" ? RIGHTS.filter(([value]) => value === "view") : RIGHTS;
    return list_row(
      { picture: avatar(name), name, details: remark },
      icon_button("close", `Remove ${name}`, () =>
        this.#save((sharing) => ({ people: without(sharing, name) })),
      ),
      right_select(`Access for ${name}`, rights, right, (chosen) => this.#give(name, chosen)),
    );
  }

  /** @param {Person[]} candidates */
  #offer(candidates) {
    this.#adding.hidden = candidates.length === 0;
    this.#dialog.on_submit = () => {};
    if (candidates.length === 0) return fill(this.#adding);
    const who = person_select(candidates);
    const right = select(RIGHTS, "edit");
    const add = submit_button("Add");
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
    const successor = person_select(successors);
    successor.required = true;
    const stays = this.#role_of(owner) === "artist";
    dialog.set_body(
      labelled("New owner", successor),
      note(
        "Only the new owner and the admins can then share, rename or delete it.",
        stays && ` ${owner} can still edit it.`,
      ),
    );
    dialog.set_buttons(dialog.close_button(), submit_button("Hand over"));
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
