// Playwright has neither pens nor several fingers, so these speak Chromium's DevTools protocol.

import assert from "node:assert/strict";
import { assert_raised_only_along, assert_same_map, rise_at } from "./images.js";
import { BESIDE, CENTER } from "./square_scene.js";
import { DRAG_STEPS, studio_test } from "./studio.js";

const TABLET = { context: { hasTouch: true } };
const STROKE = { from: { x: 240, y: 170 }, to: { x: 300, y: 185 }, radius: 20 };

function between(from, to, step) {
  const t = step / DRAG_STEPS;
  return { x: from.x + t * (to.x - from.x), y: from.y + t * (to.y - from.y) };
}

async function open_tablet(studio) {
  await studio.open();
  await studio.set_brush({ radius: STROKE.radius, percent: 30 });
  const devtools = await studio.page.context().newCDPSession(studio.page);

  const touch = (type, points) =>
    devtools.send("Input.dispatchTouchEvent", {
      type,
      touchPoints: points.map((point, id) => ({ ...point, id })),
    });
  const pen = (type, point, force, pointerType = "pen") => {
    const buttons = type === "mouseReleased" ? 0 : 1;
    return devtools.send("Input.dispatchMouseEvent", {
      type,
      ...point,
      force,
      pointerType,
      button: "left",
      buttons,
    });
  };
  /** Lands the fingers one after the other, and moves them together. */
  const swipe = async (...paths) => {
    const at_step = (step) => paths.map(({ from, to }) => between(from, to, step));
    for (let count = 1; count <= paths.length; ++count)
      await touch("touchStart", at_step(0).slice(0, count));
    for (let step = 1; step <= DRAG_STEPS; ++step) await touch("touchMove", at_step(step));
    await touch("touchEnd", []);
  };
  return { touch, pen, swipe };
}

studio_test(
  "one finger sculpts or orbits, and two pan and zoom without a mark",
  TABLET,
  async (studio) => {
    const { swipe } = await open_tablet(studio);
    const flat = await studio.map();
    await studio.act(() => swipe(STROKE));
    const sculpted = await studio.map();
    assert_raised_only_along(STROKE, flat, sculpted);

    const finger = (from_x, to_x) => ({
      from: { x: from_x, y: CENTER.y },
      to: { x: to_x, y: CENTER.y },
    });
    await studio.act(() => swipe(finger(290, 300), finger(350, 420)));
    const pinched = studio.sent_of_type("camera").at(-1);
    assert.ok(Math.abs(pinched.position[2] - 2.5) < 0.01, "twice the spread is half the distance");
    assert.ok(pinched.target[0] < 0, "the model follows the fingers to the right");

    await studio.act(() => studio.button("Reset view").tap());
    await studio.act(() => swipe({ from: BESIDE, to: { x: BESIDE.x, y: BESIDE.y - 90 } }));
    assert.ok(studio.sent_of_type("camera").at(-1).position[1] < -1);

    assert_same_map(await studio.map(), sculpted);
    assert.deepEqual(
      await studio.page.evaluate(() => [scrollX, scrollY, visualViewport.scale]),
      [0, 0, 1],
    );
  },
);

studio_test("a pen's pressure counts, also where it poses as a mouse", TABLET, async (studio) => {
  const { pen } = await open_tablet(studio);
  const flat = await studio.map();
  const rise_of_dab = async (pointer_type, force) => {
    await studio.act(async () => {
      await pen("mousePressed", CENTER, force, pointer_type);
      await pen("mouseReleased", CENTER, 0, pointer_type);
    });
    const rise = rise_at(CENTER, flat, await studio.map());
    await studio.press("Control+z");
    return rise;
  };

  const [light, full] = [await rise_of_dab("pen", 0.25), await rise_of_dab("pen", 1)];
  assert.ok(light > 0 && light < full, `${light} at light pressure, ${full} at full`);
  assert.equal(await rise_of_dab("mouse", 0.25), light);
  assert.equal(await rise_of_dab("mouse", 0.5), full);
});

studio_test(
  "a palm does nothing, whether it lands before the pen or after",
  TABLET,
  async (studio) => {
    const { touch, pen } = await open_tablet(studio);
    const flat = await studio.map();
    const palm = (step) => [
      { x: 380 + 5 * step, y: 310 },
      { x: 340, y: 330 - 5 * step },
    ];
    await studio.act(async () => {
      await touch("touchStart", palm(0).slice(0, 1));
      await pen("mousePressed", STROKE.from, 0.8);
      await touch("touchStart", palm(0));
      for (let step = 1; step <= DRAG_STEPS; ++step) {
        await pen("mouseMoved", between(STROKE.from, STROKE.to, step), 0.8);
        await touch("touchMove", palm(step));
      }
      await pen("mouseReleased", STROKE.to, 0);
      await touch("touchEnd", []);
    });
    assert_raised_only_along(STROKE, flat, await studio.map());
    assert.deepEqual(studio.sent_of_type("camera"), []);
  },
);
