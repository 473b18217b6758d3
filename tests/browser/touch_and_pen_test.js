import assert from "node:assert/strict";
import { between, devices } from "./pointers.js";
import { assert_raised_only_along, assert_same_map, changed_texels, rise_at } from "./images.js";
import { BESIDE, CENTER } from "./square_scene.js";
import { DRAG_STEPS, editor_test } from "./editor.js";

const TABLET = { context: { hasTouch: true }, coarseness: 2 };
const STROKE = { from: { x: 240, y: 170 }, to: { x: 300, y: 185 }, radius: 20 };

async function open_tablet(editor) {
  await editor.open();
  await editor.set_brush({ radius: STROKE.radius, percent: 30 });
  return devices(editor.page);
}

editor_test(
  "one finger sculpts or orbits, and two pan and zoom without sculpting",
  TABLET,
  async (editor) => {
    const { swipe } = await open_tablet(editor);
    const flat = await editor.map();
    await editor.act(() => swipe(STROKE));
    const sculpted = await editor.map();
    assert_raised_only_along(STROKE, flat, sculpted);

    const finger = (from_x, to_x) => ({
      from: { x: from_x, y: CENTER.y },
      to: { x: to_x, y: CENTER.y },
    });
    await editor.act(() => swipe(finger(290, 300), finger(350, 420)));
    const pinched = editor.sent_of_type("camera").at(-1);
    assert.ok(Math.abs(pinched.position[2] - 2.5) < 0.01, "twice the spread is half the distance");
    assert.ok(pinched.target[0] < 0, "the model follows the fingers to the right");

    await editor.act(() => editor.button("Reset view").tap());
    await editor.act(() => swipe({ from: BESIDE, to: { x: BESIDE.x, y: BESIDE.y - 90 } }));
    assert.ok(editor.sent_of_type("camera").at(-1).position[1] < -1);

    assert_same_map(await editor.map(), sculpted);
    assert.deepEqual(
      await editor.page.evaluate(() => [scrollX, scrollY, visualViewport.scale]),
      [0, 0, 1],
    );
  },
);

editor_test("a pen's pressure counts, also where it poses as a mouse", TABLET, async (editor) => {
  const { pen } = await open_tablet(editor);
  const flat = await editor.map();
  let area;
  const rise_of_dab = async (pointer_type, force) => {
    await editor.act(async () => {
      await pen("mousePressed", CENTER, force, pointer_type);
      await pen("mouseReleased", CENTER, 0, pointer_type);
    });
    const map = await editor.map();
    area = changed_texels(flat, map).length;
    await editor.press("Control+z");
    return rise_at(CENTER, flat, map);
  };

  const [light, full] = [await rise_of_dab("pen", 0.25), await rise_of_dab("pen", 1)];
  assert.ok(light > 0 && light < full, `${light} at light pressure, ${full} at full`);
  assert.equal(await rise_of_dab("mouse", 0.25), light);
  assert.equal(await rise_of_dab("mouse", 0.5), full);

  await editor.tab("Brush");
  await editor.control("Pressure sets strength").uncheck();
  await editor.close_panel();
  assert.equal(await rise_of_dab("pen", 0.25), full);

  const full_area = area;
  await editor.tab("Brush");
  await editor.control("Pressure sets size").check();
  await editor.close_panel();
  await rise_of_dab("pen", 0.25);
  assert.ok(area > 0 && area < full_area / 4, `${area} texels, and ${full_area} at full size`);
});

editor_test(
  "a palm does nothing, whether it lands before the pen or after",
  TABLET,
  async (editor) => {
    const { touch, pen } = await open_tablet(editor);
    const flat = await editor.map();
    const palm = (step) => [
      { x: 380 + 5 * step, y: 310 },
      { x: 340, y: 330 - 5 * step },
    ];
    await editor.act(async () => {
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
    assert_raised_only_along(STROKE, flat, await editor.map());
    assert.deepEqual(editor.sent_of_type("camera"), []);
  },
);

editor_test("fingers undo, redo and orbit on the model", TABLET, async (editor) => {
  const { swipe, tap, pen } = await open_tablet(editor);
  const fingers = [-50, 0, 50].map((dx) => ({ x: CENTER.x + dx, y: CENTER.y + 60 }));
  const to_left = (from) => ({ from, to: { x: from.x - 60, y: from.y } });
  const flat = await editor.map();
  await editor.button("Straight strokes").tap();
  await editor.act(() => swipe(STROKE));
  const sculpted = await editor.map();
  assert_raised_only_along(STROKE, flat, sculpted);

  await editor.act(() => tap(...fingers.slice(1)));
  assert_same_map(await editor.map(), flat);
  await editor.act(() => tap(...fingers));
  assert_same_map(await editor.map(), sculpted);
  assert.deepEqual(editor.sent_of_type("camera"), []);

  const assert_orbits = async (...paths) => {
    await editor.act(() => swipe(...paths));
    const { position, target } = editor.sent_of_type("camera").at(-1);
    assert.ok(position[0] - target[0] > 1);
    await editor.act(() => editor.button("Reset view").tap());
  };
  await assert_orbits(...fingers.map(to_left));
  await editor.button("Pen sculpts, finger orbits").tap();
  await assert_orbits(to_left(CENTER));
  assert_same_map(await editor.map(), sculpted);
  await editor.act(async () => {
    await pen("mousePressed", CENTER, 1);
    await pen("mouseReleased", CENTER, 0);
  });
  assert.ok(rise_at(CENTER, sculpted, await editor.map()) > 0);
});
