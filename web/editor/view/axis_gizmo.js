/** @import {Camera, Point} from "../../api/protocol.js" */
/** @import {Side} from "../../lib/axis_views.js" */
/** @import {EditorCommands} from "../input/commands.js" */
import { choices } from "../../constants.js";
import { SIDES, main_axis, side_directions, side_of } from "../../lib/axis_views.js";
import { to_view } from "../../lib/camera.js";
import { label_of } from "../../lib/text.js";
import { find, make } from "../../ui/dom.js";

/** A press that travels farther is a drag, and no click. */
const CLICK_PIXELS = 5;
/** A drag this long turns the model as far as one over the whole view does. */
const HALF_TURN_PIXELS = 260;

/** The world's axes as the camera sees them. A click looks along one, and a drag orbits. */
export class AxisGizmo {
  #element = find("#gizmo", HTMLElement);
  #ends;
  #commands;
  /** @type {Camera | null} */
  #shown = null;
  /** @type {{id: number, last: Point, side?: Side, is_drag: boolean} | null} */
  #press = null;

  /** @param {EditorCommands} commands */
  constructor(commands) {
    this.#commands = commands;
    this.#ends = SIDES.map((side) => {
      const label = `${label_of(side)} view`;
      const button = make("button", { type: "button", "aria-label": label, title: label });
      // A pointer's click is told from a drag when it lifts. This is for the keyboard's.
      button.addEventListener("click", ({ detail }) => detail === 0 && commands.look_from(side));
      const arm = make("i");
      this.#element.append(arm, button);
      return { side, button, arm };
    });
    this.#element.addEventListener("pointerdown", (event) => this.#down(event));
    this.#element.addEventListener("pointermove", (event) => this.#move(event));
    this.#element.addEventListener("pointerup", (event) => this.#up(event));
    this.#element.addEventListener("lostpointercapture", ({ target }) => {
      if (target === this.#element) this.#press = null;
    });
  }

  /** @param {Camera} camera */
  show(camera) {
    if (camera === this.#shown) return;
    this.#shown = camera;
    const directions = side_directions(camera);
    const current = side_of(camera);
    for (const { side, button, arm } of this.#ends) {
      const axis = main_axis(directions[side]);
      const is_positive = directions[side][axis] > 0;
      const [x, y, z] = to_view(camera, directions[side]);
      button.dataset.axis = arm.dataset.axis = choices.axes[axis];
      button.classList.toggle("positive", is_positive);
      button.setAttribute("aria-current", String(side === current));
      button.style.setProperty("--x", x.toFixed(3));
      button.style.setProperty("--y", (-y).toFixed(3));
      button.style.zIndex = String(Math.round(100 * (z + 2)));
      arm.hidden = !is_positive;
      arm.style.transform = `rotate(${Math.atan2(-y, x)}rad) scaleX(${Math.hypot(x, y)})`;
    }
  }

  /** @param {PointerEvent} event */
  #down({ pointerId: id, clientX: x, clientY: y, button, target }) {
    if (button !== 0 || this.#press) return;
    const side = this.#ends.find((end) => end.button === target)?.side;
    this.#press = { id, last: { x, y }, side, is_drag: false };
    this.#element.setPointerCapture(id);
  }

  /** @param {PointerEvent} event */
  #move({ pointerId, clientX: x, clientY: y }) {
    const press = this.#press;
    if (press?.id !== pointerId) return;
    const [dx, dy] = [x - press.last.x, y - press.last.y];
    press.is_drag ||= Math.hypot(dx, dy) > CLICK_PIXELS;
    if (!press.is_drag) return;
    press.last = { x, y };
    this.#commands.nudge(dx / HALF_TURN_PIXELS, dy / HALF_TURN_PIXELS, false);
  }

  /** @param {PointerEvent} event */
  #up({ pointerId }) {
    const press = this.#press;
    if (press?.id === pointerId && press.side && !press.is_drag)
      this.#commands.look_from(press.side);
  }
}
