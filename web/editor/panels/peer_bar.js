/** @import {Peer} from "../../api/protocol.js" */
/** @import {Session} from "../session/session.js" */
import { fill, find, make, set_text } from "../../ui/dom.js";
import { avatar, peer_color } from "../../ui/person.js";
import { show_toast } from "../overlays/notices.js";

/** With more people than this, the names give way to the initials. */
const MAX_NAMED = 4;

/** Who else is here, and whose view this page follows. */
export class PeerBar {
  #bar = find("#peers", HTMLElement);
  #banner = find("#following", HTMLElement);
  #name = find("#following-name", HTMLElement);
  #session;
  #follow;
  /** @type {Peer[]} */
  #others = [];
  /** @type {Peer | null} */
  #leader = null;

  /**
   * @param {Session} session
   * @param {(peer: number | null) => void} follow
   */
  constructor(session, follow) {
    this.#session = session;
    this.#follow = follow;
    find("button", HTMLElement, this.#banner).addEventListener("click", () => follow(null));
  }

  show() {
    const { others, leader } = this.#session.presence;
    if (others === this.#others && leader === this.#leader) return;
    const former = this.#leader;
    if (former && this.#session.is_online && !others.some(({ id }) => id === former.id))
      show_toast(`${former.name} has left. The view is yours again.`);
    [this.#others, this.#leader] = [others, leader];

    const focused = this.#bar.querySelector(":focus")?.getAttribute("data-peer");
    const chips = others.map((peer) => this.#chip(peer));
    fill(this.#bar, ...chips);
    chips.find(({ dataset }) => dataset.peer === focused)?.focus();
    this.#bar.hidden = others.length === 0;
    this.#bar.classList.toggle("crowded", others.length > MAX_NAMED);

    this.#banner.hidden = !leader;
    document.body.classList.toggle("following", leader !== null);
    if (!leader) return;
    set_text(this.#name, leader.name);
    document.body.style.setProperty("--leader", peer_color(leader.id));
  }

  /** @param {Peer} peer */
  #chip({ id, name, right, following }) {
    const is_followed = id === this.#leader?.id;
    const facts = [
      name,
      right === "view" && "view only",
      following === this.#session.presence.you?.id && "following you",
    ];
    const action = is_followed ? "Stop following" : "Follow their view";
    const chip = make(
      "button",
      {
        "data-peer": id,
        "aria-label": `Follow ${name}`,
        "aria-pressed": String(is_followed),
        title: `${facts.filter(Boolean).join(", ")}\n${action}`,
      },
      avatar(name, peer_color(id)),
      make("span", { class: "one-line" }, name),
    );
    chip.addEventListener("click", () => this.#follow(is_followed ? null : id));
    return chip;
  }
}
