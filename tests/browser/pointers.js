// Playwright has neither pens nor several fingers, so these speak Chromium's DevTools protocol.

import assert from "node:assert/strict";
import { DRAG_STEPS } from "./editor.js";

export function between(from, to, step, steps = DRAG_STEPS) {
  const t = step / steps;
  return { x: from.x + t * (to.x - from.x), y: from.y + t * (to.y - from.y) };
}

export async function devices(page) {
  const devtools = await page.context().newCDPSession(page);
  const touch = (type, points, timestamp) =>
    devtools.send("Input.dispatchTouchEvent", {
      type,
      timestamp,
      touchPoints: points.map((point, id) => ({ ...point, id })),
    });
  const pen = (type, point, force, pointerType = "pen") =>
    devtools.send("Input.dispatchMouseEvent", {
      type,
      ...point,
      force,
      pointerType,
      button: "left",
      buttons: type === "mouseReleased" ? 0 : 1,
      clickCount: type === "mouseMoved" ? 0 : 1,
    });
  /** Lands the fingers one after the other, and moves them together. */
  const swipe = async (...paths) => {
    const at_step = (step) => paths.map(({ from, to }) => between(from, to, step));
    for (let count = 1; count <= paths.length; ++count)
      await touch("touchStart", at_step(0).slice(0, count));
    for (let step = 1; step <= DRAG_STEPS; ++step) await touch("touchMove", at_step(step));
    await touch("touchEnd", []);
  };
  /** Its events carry their own times, so that a busy machine cannot make a rest of it. */
  const tap = async (...points) => {
    const timestamp = Date.now() / 1000;
    await touch("touchStart", points, timestamp);
    await touch("touchEnd", [], timestamp + 0.1);
  };
  return { touch, pen, swipe, tap };
}

/** Each step costs a frame of the browser, and these tests make hundreds of drags. */
const POINTER_STEPS = 2;

/**
 * The same three actions for any device.
 * @param {"mouse" | "pen" | "touch"} device
 */
export async function pointer_of(page, device) {
  const { touch, pen } = await devices(page);
  const force = device === "pen" ? 0.9 : 0;
  const [down, move, up] =
    device === "touch"
      ? [
          (at) => touch("touchStart", [at]),
          (at) => touch("touchMove", [at]),
          () => touch("touchEnd", []),
        ]
      : [
          (at) => pen("mousePressed", at, force, device),
          (at) => pen("mouseMoved", at, force, device),
          (at) => pen("mouseReleased", at, 0, device),
        ];

  async function drag(from, to) {
    await down(from);
    for (let step = 1; to !== from && step <= POINTER_STEPS; ++step)
      await move(between(from, to, step, POINTER_STEPS));
    await up(to);
  }

  /** Scrolls to a control, and gives the point at a share of its width, which nothing may cover. */
  async function reach(control, share) {
    const { is_free, ...point } = await control.evaluate(async (element, share) => {
      // A finger's click follows its release as a gesture of its own, and must be waited for.
      window.clicked = new Promise((resolve) =>
        element.addEventListener("click", () => resolve(), { once: true }),
      );
      const [before] = element.getClientRects();
      element.scrollIntoView({ block: "nearest" });
      const box = element.getBoundingClientRect();
      // Touches are aimed by the compositor, which learns of a scroll a frame later.
      if (box.y !== before.y)
        await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
      const [x, y] = [box.x + share * box.width, box.y + box.height / 2];
      return { x, y, is_free: element.contains(document.elementFromPoint(x, y)) };
    }, share);
    assert.ok(is_free, `something covers ${control}`);
    return point;
  }

  return {
    drag,
    async tap(control) {
      const at = await reach(control, 0.5);
      await drag(at, at);
      await page.evaluate(() => window.clicked);
    },
    /** Drags a slider's thumb to a share of its travel. */
    async slide(slider, share) {
      const thumb = 0.08 + 0.84 * Number(await slider.inputValue());
      await drag(await reach(slider, thumb), await reach(slider, 0.08 + 0.84 * share));
    },
  };
}
