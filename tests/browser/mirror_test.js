import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import path from "node:path";
import { assert_raised_only_along, rise_at } from "./images.js";
import { CENTER, SQUARE, write_square_scene } from "./square_scene.js";
import { editor_test } from "./editor.js";

const at = (offset, y) => ({ x: CENTER.x + offset, y });

editor_test("strokes mirror about a chosen centre", { coarseness: 2 }, async (editor) => {
  const { page } = editor;
  const press_in_panel = async (name) => {
    await editor.tab("Brush");
    await editor.button(name).click();
    await editor.close_panel();
  };
  await editor.open();
  const flat = await editor.map();
  await editor.set_brush({ radius: 12, percent: 50 });
  await editor.button("Mirror in X").click();

  await press_in_panel("Set centre");
  await page.mouse.click(CENTER.x + 40, CENTER.y);
  await page.locator(".mirror-cross").waitFor();
  assert.deepEqual(editor.sent_of_type("stroke_begin"), []);

  await editor.dab(at(90, 200));
  const centred = await editor.map();
  assert.ok(rise_at(at(-10, 200), flat, centred) > 0, "no mirror image about the centre");
  assert.equal(rise_at(at(-90, 200), flat, centred), 0);
  const ring = await page.locator(".mirror-ring").evaluate((element) => {
    const { x, y, width, height } = element.getBoundingClientRect();
    return { x: x + width / 2, y: y + height / 2 };
  });
  assert.ok(
    Math.hypot(ring.x - (CENTER.x - 10), ring.y - 200) < 3,
    "the ring is off the mirror image",
  );

  await press_in_panel("Reset centre");
  await editor.dab(at(90, 280));
  const plain = await editor.map();
  assert.ok(rise_at(at(-90, 280), flat, plain) > 0, "no mirror image about the middle");
  assert.equal(rise_at(at(-10, 280), flat, plain), 0);

  // The status line's menu is the panel's too.
  await editor.act(() => editor.control("View resolution").selectOption("4"));
  assert.equal(editor.sent_of_type("resize").at(-1).width, 160);
});

/** The square as a scan might come: far from its origin. */
function off_centre_scene(folder) {
  const corners = "v 39 -1 0\nv 41 -1 0\nv 41 1 0\nv 39 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n";
  writeFileSync(path.join(folder, "far.obj"), `${corners}f 1/1 2/2 3/3 4/4\n`);
  return write_square_scene(folder, {
    objects: [{ ...SQUARE, mesh: "far.obj" }],
    camera: { position: [40, 0, 5], target: [40, 0, 0], fov: 40 },
  });
}

editor_test("an off-centre model", { scene: off_centre_scene, coarseness: 4 }, async (editor, t) => {
  const { page } = editor;
  await editor.open();
  const flat = await editor.map();
  await editor.set_brush({ radius: 12, percent: 50 });

  await t.test("is mirrored about its middle, where a line shows the plane", async () => {
    await page.keyboard.press("x");
    const cut = page.locator('#symmetry-guides .cut[d^="M"]');
    await cut.waitFor({ state: "attached" });
    const box = await cut.evaluate((line) => {
      const { x, width, height } = line.getBBox();
      return { x, width, height };
    });
    assert.ok(Math.abs(box.x - CENTER.x) + box.width < 1 && box.height > 230, JSON.stringify(box));
    await editor.dab(at(90, 200));
    assert.ok(rise_at(at(-90, 200), flat, await editor.map()) > 0);
    await page.keyboard.press("x");
    assert.equal(await page.locator("#symmetry-guides *").count(), 0);
    await editor.undo_all();
  });

  await t.test("gets radial copies where their rings are", async () => {
    await editor.button("Radial symmetry").click();
    await editor.tab("Brush");
    await editor.type("Copies value", 5);
    await editor.control("Radial axis").getByRole("button", { name: "Z" }).click();
    await editor.close_panel();
    await editor.dab(at(80, 200));
    const rings = await page.locator(".mirror-ring").evaluateAll((elements) =>
      elements.map((element) => {
        const { x, y, width, height } = element.getBoundingClientRect();
        return { x: x + width / 2, y: y + height / 2 };
      }),
    );
    const map = await editor.map();
    assert.equal(rings.length, 4);
    for (const ring of rings) assert.ok(rise_at(ring, flat, map) > 0, JSON.stringify(ring));
    await page.keyboard.press("r");
    await editor.undo_all();
  });

  await t.test("takes a straight stroke from a crooked drag", async () => {
    const line = { from: at(-80, 170), to: at(70, 200), radius: 12 };
    await page.keyboard.press("l");
    await editor.act(async () => {
      await page.mouse.move(line.from.x, line.from.y);
      await page.mouse.down();
      for (const { x, y } of [at(0, 320), line.to]) await page.mouse.move(x, y, { steps: 2 });
      assert.ok((await page.locator("#straight-guide").boundingBox()).width > 150);
      await page.mouse.up();
    });
    assert_raised_only_along(line, flat, await editor.map());
    assert.ok(await page.locator("#straight-guide").isHidden());
  });
});
