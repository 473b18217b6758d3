/** @import {Size} from "../../api/protocol.js" */

/** Keeps an overlay's size, since measuring it for each frame would cost a layout. */
export class OverlaySize {
  /** @type {Size} In CSS pixels. A new object after each change. */
  value = { width: 1, height: 1 };

  /**
   * @param {HTMLElement} element
   * @param {() => void} changed
   */
  constructor(element, changed) {
    new ResizeObserver(([{ contentRect }]) => {
      this.value = { width: contentRect.width, height: contentRect.height };
      changed();
    }).observe(element);
  }
}
