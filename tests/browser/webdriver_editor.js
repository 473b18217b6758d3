// The page in any browser, driven through WebDriver with the browser's own pointer and key events.

import assert from "node:assert/strict";
import { BLOCK_PIXELS, decode_map, read_blocks } from "./images.js";
import { VIEW } from "./square_scene.js";
import { poll } from "./webdriver_process.js";

/** WebDriver's code points for the keys that have no character. */
export const KEY = {
  enter: "\uE006",
  shift: "\uE008",
  control: "\uE009",
  alt: "\uE00A",
  home: "\uE011",
};
const MOUSE_BUTTON = { left: 0, middle: 1, right: 2 };
const DRAG_STEPS = 8;

function move_to({ x, y }) {
  return { type: "pointerMove", x: Math.round(x), y: Math.round(y), duration: 0 };
}

export class WebDriverEditor {
  #server;
  #driver;

  constructor(server, driver) {
    this.#server = server;
    this.#driver = driver;
  }

  /** Calls a function in the page. Its arguments and result travel as JSON. */
  evaluate(callback, ...args) {
    const script = `return (${callback})(...arguments)`;
    return this.#driver.send("ExecuteScript", { script, args });
  }

  /** Opens the page in a window whose inside is `VIEW`. */
  async open(url) {
    const inner_size = () => this.evaluate(() => ({ width: innerWidth, height: innerHeight }));
    const [outer, inner] = [await this.#driver.send("GetWindowRect"), await inner_size()];
    await this.#driver.send("SetWindowRect", {
      width: VIEW.width + outer.width - inner.width,
      height: VIEW.height + outer.height - inner.height,
    });
    await poll("the window to take its size", async () => {
      const { width, height } = await inner_size();
      return width === VIEW.width && height === VIEW.height;
    });
    await this.#driver.send("Navigate", { url: url.href });
    await this.wait_for('#status[data-state="converged"]');
  }

  matches(selector) {
    return this.evaluate((text) => document.querySelector(text) !== null, selector);
  }

  async wait_for(selector) {
    await poll(selector, () => this.matches(selector));
  }

  /** Runs an action that sends input, and waits until the picture shows all of it. */
  async act(action) {
    const seq = await this.evaluate(() => document.querySelector("#status").dataset.seq);
    await action();
    await this.wait_for(`#status[data-state="converged"]:not([data-seq="${seq}"])`);
  }

  async hover(at) {
    await this.#point("mouse", [move_to(at)]);
  }

  async drag(from, to, { button = "left", pointer_type = "mouse" } = {}) {
    const moves = Array.from({ length: to === from ? 0 : DRAG_STEPS }, (_, step) => {
      const t = (step + 1) / DRAG_STEPS;
      return move_to({ x: from.x + t * (to.x - from.x), y: from.y + t * (to.y - from.y) });
    });
    await this.#point(pointer_type, [
      move_to(from),
      { type: "pointerDown", button: MOUSE_BUTTON[button] },
      ...moves,
      { type: "pointerUp", button: MOUSE_BUTTON[button] },
    ]);
  }

  async click(selector) {
    const center = await this.evaluate((text) => {
      const { x, y, width, height } = document.querySelector(text).getBoundingClientRect();
      return { x: x + width / 2, y: y + height / 2 };
    }, selector);
    await this.drag(center, center);
  }

  async scroll({ x, y }, deltaY) {
    await this.#perform("wheel", [{ type: "scroll", x, y, deltaX: 0, deltaY }]);
  }

  /** Runs an action while the keys are down. */
  async hold(keys, action) {
    const events = (type) => keys.map((value) => ({ type, value }));
    await this.#perform("key", events("keyDown"));
    await action();
    await this.#perform("key", events("keyUp").reverse());
  }

  async press(...keys) {
    await this.hold(keys, () => {});
  }

  /** Clicks a field of the brush bar, which selects its value, and enters another. */
  async type(label, value) {
    const selector = `#brush [aria-label="${label}"]`;
    await this.click(selector);
    for (const key of [...String(value), KEY.enter]) await this.press(key);
    const shown = await this.evaluate((text) => document.querySelector(text).value, selector);
    assert.equal(shown, String(value), label);
  }

  async map() {
    const route = "api/v1/projects/square/objects/square/displacement.png";
    return decode_map(await this.#server.get(route));
  }

  async picture() {
    return JSON.parse(await this.evaluate(read_blocks, BLOCK_PIXELS));
  }

  /** The brush's outline, in CSS pixels. */
  ring() {
    return this.evaluate(() => {
      const ellipse = document.querySelector("#ring-outline");
      const { e, f } = ellipse.getScreenCTM();
      return { x: Math.round(e), y: Math.round(f), radius: ellipse.ry.baseVal.value };
    });
  }

  /** Exceptions, console errors, files that did not load and requests that were refused. */
  errors() {
    return this.evaluate(() => window.recorded_errors);
  }

  /** The window's inside, as a PNG file. */
  async screenshot() {
    return Buffer.from(await this.#driver.send("TakeScreenshot", { full: false }), "base64");
  }

  #point(pointerType, actions) {
    // A pen that gives no pressure would sculpt nothing.
    const pressed = actions.map((action) => ({ ...action, pressure: 1 }));
    const source = { id: pointerType, parameters: { pointerType } };
    return this.#perform("pointer", pointerType === "pen" ? pressed : actions, source);
  }

  #perform(type, actions, source = { id: type }) {
    return this.#driver.send("PerformActions", { actions: [{ type, ...source, actions }] });
  }
}
