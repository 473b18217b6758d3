import assert from "node:assert/strict";
import { rise_at } from "./images.js";
import { CENTER } from "./square_scene.js";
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
  assert.ok(rise_at(at(-90, 280), flat, plain) > 0, "no mirror image about the origin");
  assert.equal(rise_at(at(-10, 280), flat, plain), 0);

  // The status line's menu is the panel's too.
  await editor.act(() => editor.control("View resolution").selectOption("4"));
  assert.equal(editor.sent_of_type("resize").at(-1).width, 160);
});
