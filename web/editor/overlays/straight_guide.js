/** @import {Point} from "../../api/protocol.js" */
import { find } from "../../ui/dom.js";

/** The band that a straight stroke will cover once the pointer is lifted. */
export class StraightGuide {
  #element = find("#straight-guide", HTMLElement);

  /**
   * @param {Point} from in the window's pixels
   * @param {Point} to
   * @param {number} radius of the brush
   */
  show(from, to, radius) {
    const [dx, dy] = [to.x - from.x, to.y - from.y];
    const { style } = this.#element;
    this.#element.hidden = false;
    style.setProperty("--radius", `${radius}px`);
    style.setProperty("--length", `${Math.hypot(dx, dy)}px`);
    style.transform = `translate(${from.x}px, ${from.y}px) rotate(${Math.atan2(dy, dx)}rad)`;
  }

  hide() {
    this.#element.hidden = true;
  }
}
