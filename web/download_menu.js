/** @import {MapRequest} from "./map_file.js" */
/** @import {SceneObject, Welcome} from "./protocol.js" */
import { find } from "./elements.js";
import { save_map } from "./map_file.js";
import { show_notice, show_toast } from "./notices.js";

/** Lets the artist choose a map and a format, and offers a way out where that format would clip. */
export class DownloadMenu {
  #button = find("#download", HTMLButtonElement);
  #menu = find("#download-menu", HTMLElement);
  #choice = find("#download-object", HTMLSelectElement);
  #clipped_dialog = find("#clipped", HTMLDialogElement);
  #project = "";
  /** @type {SceneObject[]} */
  #objects = [];
  #is_online = false;
  #is_caught_up = false;
  #is_fetching = false;
  /** @type {MapRequest | null} Asked for, but the server has yet to apply the last inputs. */
  #waiting = null;
  /** @type {MapRequest | null} The one that the clipping dialog is about. */
  #clipped = null;

  constructor() {
    this.#button.addEventListener("click", () => this.#set_open(this.#menu.hidden));
    this.#choice.addEventListener("change", () => this.#describe_map());
    for (const button of this.#menu.querySelectorAll("button")) {
      button.addEventListener("click", () => {
        this.#close_to_button();
        this.#request({
          project: this.#project,
          object: this.#chosen.name,
          format: button.value,
          fit: false,
        });
      });
    }
    this.#clipped_dialog.addEventListener("close", () => {
      const answer = this.#clipped_dialog.returnValue;
      if (!this.#clipped || !answer) return;
      this.#request({
        ...this.#clipped,
        ...(answer === "fit" ? { fit: true } : { format: "exr" }),
      });
    });
    window.addEventListener("pointerdown", ({ target }) => {
      if (target instanceof Node && !this.#menu.contains(target) && !this.#button.contains(target))
        this.#set_open(false);
    });
    window.addEventListener("keydown", ({ key }) => {
      if (key === "Escape" && !this.#menu.hidden) this.#close_to_button();
    });
  }

  /** @param {Welcome} welcome */
  set_project({ project, objects }) {
    const previous = this.#choice.value;
    this.#project = project;
    this.#objects = objects.filter((object) => object.sculptable);
    this.#choice.replaceChildren(
      ...this.#objects.map(({ name }) => new Option(name, name, false, name === previous)),
    );
    find("#download-choice", HTMLElement).hidden = this.#objects.length < 2;
    this.#describe_map();
  }

  /**
   * @param {boolean} is_online
   * @param {boolean} is_caught_up whether the server has applied every input so far
   */
  set_link(is_online, is_caught_up) {
    this.#is_online = is_online;
    this.#is_caught_up = is_caught_up;
    this.#button.disabled = !is_online || this.#objects.length === 0;
    if (this.#button.disabled) this.#set_open(false);
    this.#fetch_when_ready();
  }

  get #chosen() {
    return this.#objects[this.#choice.selectedIndex];
  }

  #describe_map() {
    const map = this.#chosen?.map;
    const text = map ? `${this.#chosen.name} · ${map.width} × ${map.height}` : "";
    find("#download-details", HTMLElement).textContent = text;
  }

  /** @param {boolean} is_open */
  #set_open(is_open) {
    this.#menu.hidden = !is_open;
    this.#button.setAttribute("aria-expanded", String(is_open));
  }

  #close_to_button() {
    this.#set_open(false);
    this.#button.focus();
  }

  /** @param {MapRequest} request */
  #request(request) {
    if (this.#waiting || this.#is_fetching) return show_toast("A map is already on its way.");
    this.#waiting = request;
    this.#button.setAttribute("aria-busy", "true");
    this.#fetch_when_ready();
  }

  async #fetch_when_ready() {
    const request = this.#waiting;
    // HTTP can overtake the WebSocket, and the file would then lack the last stroke.
    if (!request || (this.#is_online && !this.#is_caught_up)) return;
    this.#waiting = null;
    this.#is_fetching = true;
    try {
      const result = await save_map(request);
      if ("clipped_texels" in result) {
        this.#offer_alternatives(request, result.clipped_texels);
      } else {
        show_notice("download", result.file_name, [
          request.fit
            ? "Rescaled to fit. Enter these new values where you use the map:"
            : "Use the map with these values:",
          `Scale ${result.scale}`,
          `Midlevel ${result.midlevel}`,
        ]);
      }
    } catch (error) {
      show_toast(`The map was not downloaded: ${/** @type {Error} */ (error).message}`);
    } finally {
      this.#is_fetching = false;
      this.#button.removeAttribute("aria-busy");
    }
  }

  /**
   * @param {MapRequest} request
   * @param {number} texels
   */
  #offer_alternatives(request, texels) {
    this.#clipped = request;
    const count = `${texels.toLocaleString("en")} ${texels === 1 ? "texel" : "texels"}`;
    find("#clipped-text", HTMLElement).textContent =
      `Sculpting has left this map’s range: ${count} would be clipped flat.`;
    this.#clipped_dialog.returnValue = "";
    this.#clipped_dialog.showModal();
  }
}
