import assert from "node:assert/strict";
import { between, devices } from "./hands.js";
import { assert_raised_only_along, assert_same_map, changed_texels, rise_at } from "./images.js";
import { BESIDE, CENTER } from "./square_scene.js";
import { DRAG_STEPS, studio_test } from "./studio.js";

const TABLET = { context: { hasTouch: true }, coarseness: 2 };
const STROKE = { from: { x: 240, y: 170 }, to: { x: 300, y: 185 }, radius: 20 };

async function open_tablet(studio) {
  await studio.open();
  await studio.set_brush({ radius: STROKE.radius, percent: 30 });
  return devices(studio.page);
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
  let area;
  const rise_of_dab = async (pointer_type, force) => {
    await studio.act(async () => {
      await pen("mousePressed", CENTER, force, pointer_type);
      await pen("mouseReleased", CENTER, 0, pointer_type);
    });
    const map = await studio.map();
    area = changed_texels(flat, map).length;
    await studio.press("Control+z");
    return rise_at(CENTER, flat, map);
  };

  const [light, full] = [await rise_of_dab("pen", 0.25), await rise_of_dab("pen", 1)];
  assert.ok(light > 0 && light < full, `${light} at light pressure, ${full} at full`);
  assert.equal(await rise_of_dab("mouse", 0.25), light);
  assert.equal(await rise_of_dab("mouse", 0.5), full);

  await studio.tab("Brush");
  await studio.control("Pressure sets strength").uncheck();
  await studio.close_panel();
  assert.equal(await rise_of_dab("pen", 0.25), full);

  const full_area = area;
  await studio.tab("Brush");
  await studio.control("Pressure sets size").check();
  await studio.close_panel();
  await rise_of_dab("pen", 0.25);
  assert.ok(area > 0 && area < full_area / 4, `${area} texels, and ${full_area} at full size`);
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
