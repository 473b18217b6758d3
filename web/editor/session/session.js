// What the page knows of its project on the server, across connections. Inputs leave through
// input_sender.js, and frames arrive through frame_receiver.js.

/** @import {Camera, Description, FrameHeader, Picked, ServerError} from "../../api/protocol.js" */
/** @import {ServerMessage, Shading, Size, Welcome} from "../../api/protocol.js" */
/** @import {Failure} from "./connection_failure.js" */
/** @import {FrameCanvas} from "./frame_canvas.js" */
import { choices, protocol } from "../../constants.js";
import { complete_camera } from "../../lib/camera.js";
import { Connection } from "./connection.js";
import { covers_view } from "./frame_parser.js";
import { FrameReceiver } from "./frame_receiver.js";
import { InputSender } from "./input_sender.js";
import { Presence } from "./presence.js";

/** @typedef {"outdated" | "deleted" | "access_ended" | "too_many_viewers" | "no_room"} Rejection */
/** @typedef {"connecting" | "reconnecting" | Rejection | Failure} OfflineState */
/** @typedef {OfflineState | "updating" | "refining" | "converged"} SessionState */

/**
 * @typedef {object} SessionListener
 * @property {(welcome: Welcome, is_new_project: boolean) => void} welcomed
 * @property {(scene: Description) => void} described
 * @property {(picked: Picked) => void} picked
 * @property {(was_unsaved: boolean) => void} disconnected
 * @property {(message: string) => void} error
 * @property {() => void} changed the state, or one of the public fields
 */

/** What a new connection shows until it is told otherwise. */
const USUAL_SHADING = choices.shadings[0];
/** Errors after which the server goes on taking edits, but may send no frames. */
const STALLS = ["no_room", "device_failed"];

export class Session {
  /** @type {Welcome | null} */
  welcome = null;
  /** @type {FrameHeader | null} The last frame drawn on this connection. */
  frame = null;
  /** Per pixel, in the last frame of the whole view. */
  samples = 0;
  /** @type {Size} The size that the server knows, or will be told on connecting. */
  size;
  /** @type {Description | null} */
  scene = null;
  /** @type {Camera | null} */
  camera = null;
  /** @type {Shading} */
  shading = USUAL_SHADING;
  /** @type {number | null} The layer whose mask the view shows in grey. */
  shown_mask = null;
  /** What the server said about why it cannot be used. */
  offline_detail = "";
  /** @type {string | null} The error's code, while the server sends no frames. */
  stall = null;
  presence = new Presence();
  inputs;

  #frames;
  #listener;
  #connection;
  /** @type {OfflineState | null} */
  #offline = "connecting";
  #last_refused_seq = -1;
  /** @type {Size | null} */
  #hello_size = null;

  /**
   * @param {FrameCanvas} canvas
   * @param {Size} size
   * @param {SessionListener} listener
   */
  constructor(canvas, size, listener) {
    this.size = size;
    this.#frames = new FrameReceiver(canvas, {
      drawn: (header) => this.#acknowledge(header),
      error: (message) => listener.error(message),
      broken: () => this.#connection.restart(),
    });
    this.#listener = listener;
    this.#connection = new Connection({
      opened: () => this.#send_hello(),
      message: (message) => this.#receive(message),
      frame: (message) => this.#frames.receive(message),
      silent: () => this.inputs.pick({ x: 0, y: 0 }),
      closed: () => this.#forget_connection(),
      failed: (failure, detail) => this.#set_offline(failure, detail),
    });
    this.inputs = new InputSender(this.#connection, this, () => listener.changed());
    this.#connection.open();
  }

  get is_online() {
    return this.#offline === null;
  }

  /** @returns {SessionState} */
  get state() {
    if (this.#offline) return this.#offline;
    if (!this.frame || !this.inputs.is_idle) return "updating";
    return this.frame.final ? "converged" : "refining";
  }

  /** Tries again, if it was for want of a token that the page gave up. */
  retry() {
    if (this.#offline === "unauthorized") this.#connection.open();
  }

  /**
   * Ends any following.
   * @param {(camera: Camera, scene: Description) => Camera} move
   */
  move_camera(move) {
    if (!this.is_online || !this.camera || !this.scene) return;
    this.presence.following = null;
    this.camera = move(this.camera, this.scene);
    this.inputs.send_camera_soon();
    this.#listener.changed();
  }

  /** @param {number | null} peer whose camera to take from now on */
  follow(peer) {
    // Sending the camera also takes back any that the server has passed on meanwhile.
    if (peer === null) return this.move_camera((camera) => camera);
    this.inputs.flush_camera();
    if (!this.presence.others.some(({ id }) => id === peer)) return;
    this.presence.following = peer;
    this.inputs.send({ type: "follow", peer });
  }

  /** @param {Size} size */
  resize(size) {
    if (size.width === this.size.width && size.height === this.size.height) return;
    this.size = size;
    this.inputs.send({ type: "resize", ...size });
  }

  /** @param {Shading} shading */
  set_shading(shading) {
    this.shading = shading;
    this.inputs.send({ type: "view", shading });
  }

  /** @param {number | null} layer */
  show_mask(layer) {
    this.shown_mask = layer;
    this.inputs.send({ type: "show_mask", layer });
  }

  #send_hello() {
    this.#hello_size = this.size;
    this.#connection.send({ type: "hello", protocol, presence: true, ...this.size });
  }

  /** @param {ServerMessage} message */
  #receive(message) {
    if (message.type === "picked") return this.#listener.picked(message);
    if (message.type === "welcome") this.#receive_welcome(message);
    else if (message.type === "scene") this.#describe(message.scene);
    else if (message.type === "saved") this.inputs.saves.answered(message.seq);
    else if (message.type === "storage") this.inputs.saves.fault = message.fault;
    else if (message.type === "error") this.#receive_error(message);
    else if (message.type === "peers") this.presence.set_peers(message.peers);
    else if (message.type === "cursor") this.presence.cursors.set(message.peer, message);
    else if (message.type === "camera" && this.presence.leader)
      this.camera = complete_camera(message);
    this.#listener.changed();
  }

  /** @param {Description} scene */
  #describe(scene) {
    this.scene = scene;
    this.#listener.described(scene);
  }

  /** @param {ServerError} error */
  #receive_error({ code, message, seq }) {
    if (code === "project_closed") return this.#give_up("deleted");
    if (code === "access_ended") return this.#give_up(code);
    if (code === "out_of_memory" && !this.is_online) return this.#give_up(code, message);
    if (code === "too_many_viewers" || (code === "no_room" && !this.is_online)) {
      this.#set_offline(code);
      return void this.#connection.restart({ is_explained: true });
    }
    if (STALLS.includes(code) && seq === undefined) this.stall = code;
    // The rest of a refused stroke is refused too, and would bury the reason.
    const is_rest_of_stroke = code === "bad_order" && seq === this.#last_refused_seq + 1;
    if (seq !== undefined) {
      this.#last_refused_seq = seq;
      this.inputs.refused(seq);
    }
    if (!is_rest_of_stroke) this.#listener.error(message);
  }

  /** @param {OfflineState} state */
  #give_up(state, detail = "") {
    this.#set_offline(state, detail);
    this.#connection.close();
    this.#listener.changed();
  }

  /** @param {Welcome} welcome */
  #receive_welcome(welcome) {
    // This page's code came from the server that first welcomed it, and may not suit another.
    if (
      welcome.protocol !== protocol ||
      (this.welcome && this.welcome.version !== welcome.version)
    ) {
      this.#give_up("outdated");
      return;
    }

    const is_new_project = this.welcome?.project !== welcome.project;
    this.welcome = welcome;
    this.presence.you = welcome.you;
    this.#offline = null;
    if (this.size !== this.#hello_size) this.inputs.send({ type: "resize", ...this.size });
    if (is_new_project) this.camera = complete_camera(welcome.camera);
    else this.inputs.send({ type: "camera", ...this.camera });
    if (this.shading !== USUAL_SHADING) this.set_shading(this.shading);
    this.shown_mask = null;
    this.inputs.saves.fault = welcome.storage_fault;
    this.#describe(welcome.scene);
    this.#listener.welcomed(welcome, is_new_project);
  }

  /** @param {FrameHeader} header */
  #acknowledge(header) {
    this.#connection.send({ type: "ack", frame: header.frame });
    this.frame = header;
    this.stall = null;
    if (covers_view(header)) this.samples = header.samples;
    this.inputs.drawn(header.seq);
    this.#listener.changed();
  }

  #forget_connection() {
    const was_unsaved = !this.inputs.saves.is_saved;
    this.#frames.forget();
    this.inputs.forget();
    this.frame = this.stall = null;
    this.samples = 0;
    this.presence.set_peers([]);
    if (!this.is_online) return;
    this.#set_offline("reconnecting");
    this.#listener.disconnected(was_unsaved);
  }

  /** @param {OfflineState} state */
  #set_offline(state, detail = "") {
    this.offline_detail = detail;
    // An absent server is what reconnecting expects, and no news.
    this.#offline = state === "unreachable" && this.welcome ? "reconnecting" : state;
    this.#listener.changed();
  }
}
