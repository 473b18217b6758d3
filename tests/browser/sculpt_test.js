import assert from "node:assert/strict";
import {
  NOISE_LEVELS,
  assert_raised_only_along,
  assert_same_map,
  changed_texels,
  distance_to_segment,
  largest_change,
  rise_at,
} from "./images.js";
import { CENTER } from "./square_scene.js";
import { studio_test } from "./studio.js";

/** Off both axes, so that a mirrored or transposed map fails. */
const STROKE = { from: { x: 240, y: 170 }, to: { x: 300, y: 185 }, radius: 24 };
/** How far a stroke's shadow and bounce light may show, in radii. */
const LIGHT_REACH = 4;

for (const [deviceScaleFactor, device, flags] of [
  [1, "the CPU", ["--device", "cpu"]],
  [2, "the CPU", ["--device", "cpu"]],
  [1, "Vulkan", ["--traversal", "compute"]],
]) {
  const name = `a drag sculpts under the cursor only, and undo and redo are exact, at DPR ${deviceScaleFactor} on ${device}`;
  studio_test(name, { context: { deviceScaleFactor }, flags }, async (studio) => {
    await studio.open();
    assert.ok(await studio.button("Undo").isDisabled());
    await studio.set_brush({ radius: STROKE.radius, percent: 80 });
    const [flat, flat_picture] = [await studio.map(), await studio.picture()];

    await studio.drag(STROKE.from, STROKE.to);
    const [sculpted, picture] = [await studio.map(), await studio.picture()];
    assert_raised_only_along(STROKE, flat, sculpted);
    const radii_away = (block) =>
      distance_to_segment(block, STROKE.from, STROKE.to) / STROKE.radius;
    assert.ok(
      largest_change(flat_picture, picture, (block) => radii_away(block) < 1) > NOISE_LEVELS,
    );
    assert.ok(
      largest_change(flat_picture, picture, (block) => radii_away(block) > LIGHT_REACH) <=
        NOISE_LEVELS,
    );

    const { x, y, ry } = await studio.ring();
    assert.deepEqual({ x, y, radius: ry }, { ...STROKE.to, radius: STROKE.radius });

    assert.ok(await studio.button("Redo").isDisabled());
    await studio.act(() => studio.button("Undo").click());
    assert_same_map(await studio.map(), flat);
    assert.ok(largest_change(flat_picture, await studio.picture()) <= NOISE_LEVELS);
    await studio.act(() => studio.button("Redo").click());
    assert_same_map(await studio.map(), sculpted);

    await studio.press("Control+z");
    assert_same_map(await studio.map(), flat);
    await studio.press("Meta+Shift+Z");
    assert_same_map(await studio.map(), sculpted);
  });
}

studio_test("direction, radius and strength shape a dab", {}, async (studio) => {
  await studio.open();
  const flat = await studio.map();
  const try_dab = async (options) => {
    await studio.dab(CENTER, { ...options, converge: false });
    const map = await studio.map();
    await studio.act(() => studio.button("Undo").click(), { converge: false });
    return { rise: rise_at(CENTER, flat, map), area: changed_texels(flat, map).length };
  };

  await studio.set_brush({ radius: 20, percent: 20 });
  const plain = await try_dab();
  assert.ok(plain.rise > 0);
  assert.ok((await try_dab({ key: "Control" })).rise < 0);
  await studio.button("Lower").click();
  assert.ok((await try_dab()).rise < 0);
  await studio.button("Raise").click();

  await studio.set_brush({ radius: 20, percent: 60 });
  assert.ok((await try_dab()).rise > 1.5 * plain.rise);

  await studio.set_brush({ radius: 20, percent: 20 });
  for (let count = 0; count < 5; ++count) await studio.page.keyboard.press("]");
  assert.equal(await studio.page.getByLabel("Radius in pixels").inputValue(), "40");
  assert.ok((await try_dab()).area > 3 * plain.area);
});

studio_test(
  "a stroke ends when released outside the window, or when the window is resized",
  {},
  async (studio) => {
    const { page } = studio;
    await studio.open();
    await studio.drag(CENTER, { x: -60, y: CENTER.y });
    assert.equal(studio.sent_of_type("stroke_end").length, 1);
    await studio.press("Control+z");
    const flat = await studio.map();

    await studio.set_brush({ radius: 20, percent: 50 });
    await page.mouse.move(CENTER.x, CENTER.y);
    await page.mouse.down();
    await page.setViewportSize({ width: 540, height: 480 });
    await page.locator('#view[width="540"]').waitFor();
    await page.mouse.move(CENTER.x, CENTER.y + 80);
    await page.mouse.up();
    await studio.wait_for("converged");
    const dabbed = await studio.map();
    assert_raised_only_along({ from: CENTER, to: CENTER, radius: 20 }, flat, dabbed);

    // The narrower view shows everything 50 pixels further left.
    const in_old_view = { x: 250, y: 170 };
    await studio.dab({ x: in_old_view.x - 50, y: in_old_view.y });
    assert_raised_only_along(
      { from: in_old_view, to: in_old_view, radius: 20 },
      dabbed,
      await studio.map(),
    );
  },
);
