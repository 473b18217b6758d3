/** @import {Layer} from "../../api/protocol.js" */
/** @import {Selection} from "../session/selection.js" */
import { recall, remember } from "../../lib/preferences.js";
import { find } from "../../ui/dom.js";

/** @param {Layer} layer */
export function is_decal({ fill }) {
  return fill?.projection === "decal";
}

/** Whether a press on the model moves the active decal in place of sculpting, and its prompt. */
export class DecalPlacement {
  snaps = recall("decal_snap") !== false;

  #prompt = find("#decal-prompt", HTMLElement);
  #snap = find("[aria-pressed]", HTMLElement, this.#prompt);
  #selection;
  #changed;
  #is_wanted = false;

  /**
   * @param {Selection} selection
   * @param {() => void} changed
   */
  constructor(selection, changed) {
    this.#selection = selection;
    this.#changed = changed;
    this.#snap.addEventListener("click", () => {
      this.snaps = !this.snaps;
      remember("decal_snap", this.snaps);
      this.show();
    });
    const done = find("button:last-child", HTMLElement, this.#prompt);
    done.addEventListener("click", () => this.end());
    window.addEventListener("keydown", (event) => event.key === "Escape" && this.end());
  }

  /** The decal that is being placed, if any. */
  get layer() {
    const layer = this.#is_wanted ? this.#selection.layer() : undefined;
    return layer?.visible && is_decal(layer) ? layer : undefined;
  }

  /** It may be called before the new decal's description has come. */
  begin() {
    this.#is_wanted = true;
    this.#changed();
  }

  end() {
    if (!this.#is_wanted) return;
    this.#is_wanted = false;
    this.#changed();
  }

  show() {
    this.#prompt.hidden = !this.layer;
    this.#snap.setAttribute("aria-pressed", String(this.snaps));
  }
}
