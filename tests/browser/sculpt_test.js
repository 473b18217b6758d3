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
import { editor_test } from "./editor.js";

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
  editor_test(name, { context: { deviceScaleFactor }, flags }, async (editor) => {
    await editor.open();
    assert.ok(await editor.button("Undo").isDisabled());
    await editor.set_brush({ radius: STROKE.radius, percent: 80 });
    const [flat, flat_picture] = [await editor.map(), await editor.picture()];

    await editor.drag(STROKE.from, STROKE.to);
    const [sculpted, picture] = [await editor.map(), await editor.picture()];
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

    const { x, y, ry } = await editor.ring();
    assert.deepEqual({ x, y, radius: ry }, { ...STROKE.to, radius: STROKE.radius });

    assert.ok(await editor.button("Redo").isDisabled());
    await editor.act(() => editor.button("Undo").click());
    assert_same_map(await editor.map(), flat);
    assert.ok(largest_change(flat_picture, await editor.picture()) <= NOISE_LEVELS);
    await editor.act(() => editor.button("Redo").click());
    assert_same_map(await editor.map(), sculpted);

    await editor.press("Control+z");
    assert_same_map(await editor.map(), flat);
    await editor.press("Meta+Shift+Z");
    assert_same_map(await editor.map(), sculpted);
  });
}

editor_test("direction, radius and strength shape a dab", {}, async (editor) => {
  await editor.open();
  const flat = await editor.map();
  const try_dab = async (options) => {
    await editor.dab(CENTER, { ...options, converge: false });
    const map = await editor.map();
    await editor.act(() => editor.button("Undo").click(), { converge: false });
    return { rise: rise_at(CENTER, flat, map), area: changed_texels(flat, map).length };
  };

  await editor.set_brush({ radius: 20, percent: 20 });
  const plain = await try_dab();
  assert.ok(plain.rise > 0);
  assert.ok((await try_dab({ key: "Control" })).rise < 0);
  await editor.button("Lower").click();
  assert.ok((await try_dab()).rise < 0);
  await editor.button("Raise").click();

  await editor.set_brush({ radius: 20, percent: 60 });
  assert.ok((await try_dab()).rise > 1.5 * plain.rise);

  await editor.set_brush({ radius: 20, percent: 20 });
  for (let count = 0; count < 5; ++count) await editor.page.keyboard.press("]");
  assert.equal(await editor.page.getByLabel("Radius in pixels").inputValue(), "40");
  assert.ok((await try_dab()).area > 3 * plain.area);
});

editor_test(
  "a stroke ends when released outside the window, or when the window is resized",
  {},
  async (editor) => {
    const { page } = editor;
    await editor.open();
    await editor.drag(CENTER, { x: -60, y: CENTER.y });
    assert.equal(editor.sent_of_type("stroke_end").length, 1);
    await editor.press("Control+z");
    const flat = await editor.map();

    await editor.set_brush({ radius: 20, percent: 50 });
    await page.mouse.move(CENTER.x, CENTER.y);
    await page.mouse.down();
    await page.setViewportSize({ width: 540, height: 480 });
    await page.locator('#view[width="540"]').waitFor();
    await page.mouse.move(CENTER.x, CENTER.y + 80);
    await page.mouse.up();
    await editor.wait_for("converged");
    const dabbed = await editor.map();
    assert_raised_only_along({ from: CENTER, to: CENTER, radius: 20 }, flat, dabbed);

    // The narrower view shows everything 50 pixels further left.
    const in_old_view = { x: 250, y: 170 };
    await editor.dab({ x: in_old_view.x - 50, y: in_old_view.y });
    assert_raised_only_along(
      { from: in_old_view, to: in_old_view, radius: 20 },
      dabbed,
      await editor.map(),
    );
  },
);
