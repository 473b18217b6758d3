// Fills, masks and decals, judged by the maps that they leave.

import assert from "node:assert/strict";
import { PNG } from "pngjs";
import { editor_test } from "./editor.js";
import { assert_same_map, changed_texels, largest_change, rise_at } from "./images.js";
import { pointer_of } from "./pointers.js";
import { choose, color_png, drop, file, grey_png, logo_png } from "./projects_files.js";
import { write_files } from "./projects_files.js";
import { CENTER, pixel_to_point, texel_to_pixel, write_square_scene } from "./square_scene.js";

/** Left of the side panel. */
const SPOT = { x: 250, y: 200 };
const FAR = { x: 250, y: 320 };
const MARKUP = "<img src=x>";

/** The temporary folder of the test that is running. */
let test_folder;
const scene = (folder) => write_square_scene((test_folder = folder));

const layers_of = async (editor) => (await editor.scene()).objects[0].layers;
const top_layer = async (editor) => (await layers_of(editor)).at(-1);

/** Waits until a layer that was added over HTTP is the active one, and its dialog has gone. */
async function imported(editor, count) {
  await editor.page.waitForFunction(
    (count) => document.querySelectorAll(".tab-header li").length === count,
    count,
  );
  await editor.page.getByRole("dialog").waitFor({ state: "detached" });
}

/** The centre and the size, in pixels, of what has changed between two maps. */
function changed_box(before, after) {
  const pixels = changed_texels(before, after).map(texel_to_pixel);
  const [[left, right], [top, bottom]] = ["x", "y"].map((axis) =>
    [Math.min, Math.max].map((end) => pixels.map((at) => at[axis]).reduce((a, b) => end(a, b))),
  );
  return {
    x: (left + right) / 2,
    y: (top + bottom) / 2,
    width: right - left,
    height: bottom - top,
  };
}

editor_test(
  "fills and their masks",
  { scene, coarseness: 4, expected_errors: /status of 4\d\d/ },
  async (editor, t) => {
    const { page } = editor;
    const click = (name) => editor.act(() => editor.button(name).click());
    const type = (label, value) => editor.act(() => editor.type(label, value));
    await editor.open();
    await editor.tab("Layers");
    const mouse = await pointer_of(page, "mouse");
    const flat = await editor.map();

    await t.test("a pattern from the gallery is sized by a drag, in one undo step", async () => {
      await editor.button("Add fill").click();
      await editor
        .button("Knurl")
        .locator("img")
        .evaluate((picture) => picture.decode());
      await click("Knurl");
      const knurled = await editor.map();
      assert.ok(changed_texels(flat, knurled).length > flat.length / 2);

      await editor.act(() => mouse.slide(editor.control("Size"), 0.8));
      const { size } = (await top_layer(editor)).fill;
      assert.equal(size, Number(await editor.control("Size value").inputValue()));
      const dragged = await editor.map();
      await click("Undo");
      assert_same_map(await editor.map(), knurled);
      await type("Size value", size);
      assert_same_map(await editor.map(), dragged);
      await click("Remove layer");
    });

    await t.test("a fill takes another pattern, and then a map of one's own", async () => {
      await editor.button("Add fill").click();
      await click("Knurl");
      const knurled = await editor.map();
      await editor.button("Change pattern…").click();
      await click("Brick");
      assert.equal((await top_layer(editor)).fill.pattern, "brick");
      assert.ok(changed_texels(knurled, await editor.map()).length > flat.length / 2);

      await editor.button("Upload a map").click();
      const colors = page.getByRole("menuitem", { name: "Colour map…" });
      await choose(colors, [color_png("blue.png", [0, 0, 200])]);
      while ((await top_layer(editor)).fill.pattern) await page.waitForTimeout(50);
      await imported(editor, 2);
      assert.deepEqual((await editor.colors())(SPOT), [0, 0, 200, 255]);
      await click("Remove layer");
    });

    await t.test("a file that is no image is named, and changes nothing", async () => {
      await editor.button("Add fill").click();
      await choose(editor.button("Choose files…"), [file("cut_Color.png", "\x89PNG")]);
      assert.match(await page.getByRole("dialog").getByRole("alert").innerText(), /cut_Color\.png/);
      await editor.button("Done").click();
      assert.equal((await layers_of(editor)).length, 1);
    });

    await t.test("dropped maps make a fill, with its depth, level, blend and opacity", async () => {
      const maps = [grey_png("a_Height.png", 16, 65535), color_png("a_2.png", [200, 0, 0])];
      await drop(page, write_files(test_folder, [...maps, file("a.mtlx", "")]));
      assert.equal(await page.getByLabel("Use of a_Height.png").inputValue(), "height");
      await page.getByLabel("Use of a_2.png").selectOption("color");
      await page.getByRole("dialog").getByRole("button", { name: "Add fill" }).click();
      await imported(editor, 2);
      // Of the square's scale of 0.2, this is a quarter, and half of it stands above the midlevel.
      await type("Depth value", 0.05);
      await type("Level in percent", 50);
      const rise = async () => Math.round((rise_at(SPOT, flat, await editor.map()) / 65535) * 400);
      assert.equal(await rise(), 50);
      assert.deepEqual((await editor.colors())(SPOT), [200, 0, 0, 255]);
      await type("Opacity in percent", 50);
      assert.equal(await rise(), 25);
      await click("Undo");
      await click("Higher");
      await type("Level in percent", -50);
      assert.equal(await rise(), 0);
      assert.notEqual((await editor.colors())(SPOT)[1], 0, "its colour shows where it is lower");
      await click("Add");
      await type("Level in percent", 50);
    });

    await t.test("a smart mask limits it, is shown on the model, and is inverted", async () => {
      const lit = await editor.picture();
      await editor.button("Add mask").click();
      await editor.act(() => page.getByRole("menuitem", { name: "Altitude" }).click());
      await type("Low level in percent", 50);
      const rises = async () => {
        const map = await editor.map();
        return [SPOT, FAR].map((at) => rise_at(at, flat, map) > 0);
      };
      assert.deepEqual(await rises(), [true, false]);
      await click("Invert altitude mask");
      assert.equal((await top_layer(editor)).masks[0].invert, true);
      assert.ok((await rises())[1]);
      await click("Remove altitude mask");

      await click("Show on model");
      assert.ok(largest_change(lit, await editor.picture()) > 100, "a full mask is white");
      await click("Done with the mask");
      assert.ok(largest_change(lit, await editor.picture()) < 10);
    });

    await t.test("its mask is painted, and other strokes go under it or over it", async () => {
      await editor.button("Paint mask").click();
      await editor.set_brush({ radius: 30, percent: 100 });
      const filled = await editor.map();
      await editor.drag(SPOT, { x: SPOT.x + 20, y: SPOT.y });
      const masked = await editor.map();
      assert.ok(rise_at(SPOT, filled, masked) < 0 && rise_at(FAR, filled, masked) === 0);

      await editor.button("Draw").click();
      await editor.dab(FAR);
      assert.ok(rise_at(FAR, masked, await editor.map()) > 0);
      assert.match(await page.locator(".toast").last().innerText(), /sculpting “Base”/);

      await editor.button("Paint").click();
      await editor.drag(FAR, { x: FAR.x + 20, y: FAR.y });
      assert.ok((await editor.colors())(FAR)[1] > 50, "the paint lies over the red fill");
      await editor.tab("Layers");
      await click("Show Paint");
      assert.deepEqual((await editor.colors())(FAR), [200, 0, 0, 255]);
    });
  },
);

for (const device of ["mouse", "pen", "touch"]) {
  const options = { scene, coarseness: 4, context: { hasTouch: device !== "mouse" } };
  editor_test(`a logo is moved, sized and turned by ${device}`, options, async (editor) => {
    const { page } = editor;
    await editor.open();
    const pointer = await pointer_of(page, device);
    const flat = await editor.map();
    const box = async () => changed_box(flat, await editor.map());
    const handle = async (key) => {
      const { x, y, width, height } = await page
        .locator(`[data-sets=${key}]`)
        .first()
        .boundingBox();
      return { x: x + width / 2, y: y + height / 2 };
    };
    const assert_near = (actual, expected) => {
      for (const [key, value] of Object.entries(expected))
        assert.ok(Math.abs(actual[key] - value) < 6, `${key} is ${actual[key]}, not ${value}`);
    };

    await editor.tab("Layers");
    await choose(editor.button("Add logo"), [logo_png("logo.png", [0, 0, 0])]);
    await page.locator("#decal-handles:not([hidden])").waitFor();
    await page.getByRole("dialog").waitFor({ state: "detached" });
    const first = await box();
    assert_near(first, CENTER);

    // Held off its centre, it moves as far as the pointer does.
    const to = { x: CENTER.x - 40, y: CENTER.y - 30 };
    const held = ({ x, y }) => ({ x: x + 8, y: y + 4 });
    await editor.act(() => pointer.drag(held(CENTER), held(to)));
    assert_near(await box(), { ...to, width: first.width });

    const corner = await handle("size");
    const further = { x: to.x + 1.5 * (corner.x - to.x), y: to.y + 1.5 * (corner.y - to.y) };
    await editor.act(() => pointer.drag(corner, further));
    assert_near(await box(), { ...to, width: 1.5 * first.width });

    const stalk = await handle("rotation");
    await editor.act(() => pointer.drag(stalk, { x: to.x - 60, y: to.y - 3 }));
    assert.equal((await top_layer(editor)).fill.rotation, 90);
    assert_near(await box(), { ...to, height: 1.5 * first.width });

    for (let step = 0; step < 3; ++step) await editor.press("Control+z");
    assert.deepEqual(await box(), first);
    assert.deepEqual(editor.sent_of_type("stroke_begin"), []);
  });
}

editor_test(
  "text is embossed, edited and moved later",
  { scene, coarseness: 4 },
  async (editor) => {
    const { page } = editor;
    await editor.open();
    const flat = await editor.map();
    await editor.tab("Layers");
    await editor.button("Add text").click();
    await page.getByRole("dialog").getByLabel("Text").fill(MARKUP);
    await editor.act(() => editor.button("Add").last().click());
    await editor.button("Done with the decal").click();
    const line = changed_box(flat, await editor.map());
    assert.ok(line.width > 3 * line.height);

    await editor.tab("Layers");
    assert.equal(await editor.control("Text").inputValue(), MARKUP);
    assert.equal(await page.locator('img[src="x"]').count(), 0);
    await editor.act(() => editor.type("Text", "I\nI"));
    await editor.act(() => editor.button("Sunken").click());
    const engraved = await editor.map();
    assert.ok(changed_texels(flat, engraved).every((texel) => engraved[texel] < flat[texel]));
    const column = changed_box(flat, engraved);
    assert.ok(column.height > column.width);

    // Within a few pixels of the square's middle, it snaps there.
    await editor.button("Move on the model").click();
    await editor.drag({ x: 200, y: 130 }, { x: CENTER.x + 3, y: 180 });
    const { position, direction } = (await top_layer(editor)).fill;
    assert.deepEqual([position[0], ...direction], [0, 0, 0, 1]);
    assert.ok(Math.abs(position[1] - pixel_to_point({ x: 0, y: 180 })[1]) < 0.05);
  },
);

editor_test("paint and stamps", { coarseness: 4 }, async (editor, t) => {
  const { page, server } = editor;
  await editor.open();
  await editor.tab("Brush");
  const flat = await editor.map();
  const middle_of = async (name) => {
    const png = PNG.sync.read(
      await server.get(`api/v1/projects/square/objects/square/${name}.png`),
    );
    return png.data[4 * (png.width * Math.floor(png.height / 2) + png.width / 4)] / 255;
  };
  const at = { x: CENTER.x - 66, y: CENTER.y };

  await t.test("a preset paints metal, and the eyedropper finds it to be saved", async () => {
    await editor.button("Paint").click();
    await editor.set_brush({ radius: 30, percent: 100 });
    await editor.button("Gold").click();
    await editor.drag({ x: at.x, y: at.y - 30 }, { x: at.x, y: at.y + 30 });
    assert.ok((await middle_of("metallic")) > 0.95);
    assert.ok(Math.abs((await middle_of("roughness")) - 0.25) < 0.03);

    await editor.button("Enamel").click();
    await editor.button("Eyedropper").click();
    await page.mouse.click(at.x, at.y);
    await page.locator("#point-prompt").waitFor({ state: "hidden" });
    await editor.tab("Brush");
    await editor.button("Save as a preset").click();
    await page.getByRole("dialog").getByLabel("Name").fill(MARKUP);
    await editor.button("Save").click();
    await editor.button("Wet").click();

    await editor.open();
    await editor.tab("Brush");
    await editor.button("Paint").click();
    await editor.button(MARKUP).click();
    assert.ok((await editor.control("Metallic in percent").inputValue()) > 95);
    assert.match(await editor.control("Paint colour").inputValue(), /^#f.[de].[9a].$/);
    await editor.button("Remove preset").click();
    assert.equal(await editor.button(MARKUP).count(), 0);
    await editor.undo_all();
  });

  await t.test("a wide logo lands where its preview was, in its own colour", async () => {
    await editor.button("Stamp").click();
    await choose(editor.button("Upload stamp"), [logo_png("logo.png", [0, 0, 200])]);
    await page.getByRole("dialog").waitFor({ state: "detached" });
    await editor.control("Image’s own colours").check();
    await editor.set_brush({ radius: 40, percent: 100 });
    await page.mouse.move(SPOT.x, SPOT.y);
    await page.locator("#stamp-preview:not([hidden], .round)").waitFor();
    const preview = await page.locator("#stamp-preview").boundingBox();
    assert.deepEqual(Object.values(preview).map(Math.round), [SPOT.x - 40, SPOT.y - 20, 80, 40]);
    await editor.dab(SPOT);
    const { width, height } = changed_box(flat, await editor.map());
    assert.ok(Math.abs(width - 70) < 5 && Math.abs(height - 30) < 5, `${width} × ${height}`);
    const [red, , blue] = (await editor.colors())({ x: SPOT.x + 30, y: SPOT.y + 11 });
    assert.ok(blue > red + 100);
    await editor.press("Control+z");
  });

  await t.test("the same image is the tip of another tool, and can be inverted", async () => {
    await editor.button("Draw").click();
    await editor.button("logo").click();
    await editor.dab(SPOT);
    const [inside, above] = [SPOT, { x: SPOT.x, y: SPOT.y - 24 }];
    const map = await editor.map();
    assert.ok(rise_at(inside, flat, map) > 0 && rise_at(above, flat, map) === 0);
    await editor.press("Control+z");
    await editor.control("Invert image").check();
    await editor.dab(SPOT);
    const frame = await editor.map();
    assert.ok(rise_at(inside, flat, frame) === 0 && changed_texels(flat, frame).length > 0);
  });
});
