/** @import {Peer, PeerCursor} from "../../api/protocol.js" */

/** Who is in the project, as one connection has been told. */
export class Presence {
  /** @type {Peer | null} */
  you = null;
  /** @type {Peer[]} A new list after each change. */
  others = [];
  /** @type {Map<number, PeerCursor>} By peer. */
  cursors = new Map();
  /**
   * @type {number | null} The peer whose camera this page takes. The page decides that, since the
   *   server's word is a round trip old.
   */
  following = null;

  get leader() {
    return this.others.find(({ id }) => id === this.following) ?? null;
  }

  /** @param {Peer[]} peers */
  set_peers(peers) {
    const own_id = this.you?.id;
    this.you = peers.find(({ id }) => id === own_id) ?? this.you;
    this.others = peers.filter(({ id }) => id !== own_id);
    if (!this.leader) this.following = null;
    for (const peer of this.cursors.keys())
      if (!this.others.some(({ id }) => id === peer)) this.cursors.delete(peer);
  }

  /** By the last right known. Before the first, the page shows its tools. */
  get may_edit() {
    return this.you?.right !== "view";
  }
}
