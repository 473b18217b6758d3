/** @import {Size} from "../../api/protocol.js" */
/** @import {Control} from "../../ui/controls.js" */
import { recall, remember } from "../../lib/preferences.js";
import { dropdown } from "../../ui/controls.js";
import { view_size } from "../input/view_space.js";

/** @type {[string, string][]} CSS pixels to a pixel of the view, and the choice's name. */
const CHOICES = [
  ["1", "Full"],
  ["2", "Half"],
  ["4", "Quarter"],
];

/** How finely this browser has the view rendered. Less keeps a slow server or link lively. */
export class ViewResolution {
  #choice = CHOICES.find(([value]) => value === recall("resolution"))?.[0] ?? CHOICES[0][0];
  #changed;
  /** @type {Control[]} */
  #controls = [];

  /** @param {() => void} changed */
  constructor(changed) {
    this.#changed = changed;
  }

  make_control(label = "Resolution") {
    const control = dropdown({
      label,
      title: "Of the view in this browser. Less is faster",
      options: () => CHOICES,
      get: () => this.#choice,
      set: (choice) => {
        this.#choice = choice;
        remember("resolution", choice);
        for (const other of this.#controls) other.refresh();
        this.#changed();
      },
    });
    control.refresh();
    this.#controls.push(control);
    return control;
  }

  /** @param {Size} element that shows the view */
  size_for({ width, height }) {
    const divisor = Number(this.#choice);
    return view_size({ width: width / divisor, height: height / divisor });
  }
}
