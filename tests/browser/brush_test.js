import assert from "node:assert/strict";
import { PNG } from "pngjs";
import { assert_same_map, changed_texels, rise_at } from "./images.js";
import { CENTER, SQUARE, texel_to_pixel, write_square_scene } from "./square_scene.js";
import { editor_test } from "./editor.js";

/** Left of the side panel. */
const SPOT = { x: 250, y: 200 };

/** A stamp that is high in its left half only. */
function half_stamp() {
  const png = new PNG({ width: 32, height: 32 });
  for (let pixel = 0; pixel < 32 * 32; ++pixel) {
    png.data.fill(pixel % 32 < 16 ? 255 : 0, 4 * pixel, 4 * pixel + 3);
    png.data[4 * pixel + 3] = 255;
  }
  return { name: "half.png", mimeType: "image/png", buffer: PNG.sync.write(png) };
}

editor_test("the brush's settings and keys", { coarseness: 4 }, async (editor, t) => {
  const { page } = editor;
  await editor.open();
  await editor.tab("Brush");
  const flat = await editor.map();
  const from_flat = (name, body) => t.test(name, () => editor.undo_all().then(body));

  await from_flat("Shift smooths with any tool, and X and Y mirror", async () => {
    await editor.set_brush({ radius: 20, percent: 90 });
    for (const key of ["x", "y"]) await page.keyboard.press(key);
    await editor.dab(SPOT);
    const bumps = await editor.map();
    await editor.dab(SPOT, { key: "Shift" });
    const smoothed = await editor.map();
    for (const x of [SPOT.x, 2 * CENTER.x - SPOT.x]) {
      for (const y of [SPOT.y, 2 * CENTER.y - SPOT.y]) {
        assert.ok(rise_at({ x, y }, flat, bumps) > 0 && rise_at({ x, y }, bumps, smoothed) < 0);
      }
    }
    for (const key of ["x", "y"]) await page.keyboard.press(key);
  });

  await from_flat("with smoothing the brush trails on a string, which is drawn", async () => {
    await editor.type("Smoothing in pixels", 60);
    await editor.act(async () => {
      await page.mouse.move(SPOT.x, 130);
      await page.mouse.down();
      await page.mouse.move(SPOT.x, 300, { steps: 4 });
      const string = await page.locator("#smoothing-line").boundingBox();
      assert.deepEqual([string.y, string.height].map(Math.round), [240, 60]);
      assert.equal((await editor.ring()).y, 240);
      await page.mouse.up();
    });
    const map = await editor.map();
    assert.ok(rise_at({ x: SPOT.x, y: 235 }, flat, map) > 0);
    assert.equal(rise_at({ x: SPOT.x, y: 290 }, flat, map), 0);
  });

  await from_flat("paint has the picked colour, and can add height or cut holes", async () => {
    await page.keyboard.press("8");
    await editor.set_brush({ radius: 30, percent: 100 });
    await editor.type("Falloff in percent", 10);
    await editor.type("Height in percent", 50);
    await editor.control("Paint colour").fill("#3080c0");
    await editor.drag(SPOT, { x: SPOT.x + 30, y: SPOT.y });
    const painted = (await editor.colors())(SPOT);
    assert.ok(
      [0x30, 0x80, 0xc0, 255].every((byte, index) => Math.abs(painted[index] - byte) <= 2),
      `the paint is ${painted}`,
    );
    assert.ok(rise_at(SPOT, flat, await editor.map()) > 0);
    await editor.control("Cut holes").check();
    await editor.dab(SPOT);
    assert.equal((await editor.colors())(SPOT)[3], 0);
  });

  await from_flat("scattered stamps differ from stroke to stroke", async () => {
    await page.keyboard.press("6");
    await editor.button("Scales").click();
    await editor.button("Scatter").click();
    await editor.dab(SPOT);
    const first = await editor.map();
    await editor.undo_all();
    await editor.dab(SPOT);
    assert.ok(changed_texels(first, await editor.map()).length > 0);
    assert.equal(editor.sent_of_type("stroke_begin").at(-1).brush.shape, "scales");
  });

  await from_flat("an uploaded stamp is used, turned and removed", async () => {
    const [chooser] = await Promise.all([
      page.waitForEvent("filechooser"),
      editor.button("Upload stamp").click(),
    ]);
    await chooser.setFiles(half_stamp());
    await editor.button("half").and(page.locator('[aria-pressed="true"]')).waitFor();
    await page.locator("dialog[open]").waitFor({ state: "hidden" });
    await editor.button("Fixed").click();
    await editor.type("Rotation in degrees", 90);
    await editor.dab(SPOT);
    const map = await editor.map();
    assert.ok(rise_at({ x: SPOT.x, y: SPOT.y + 20 }, flat, map) > 0, "left has turned to below");
    assert.equal(rise_at({ x: SPOT.x, y: SPOT.y - 20 }, flat, map), 0);
    await editor.button("Remove stamp").click();
    await editor.button("half").waitFor({ state: "detached" });
    assert.equal(await editor.button("Scales").getAttribute("aria-pressed"), "true");
  });

  await t.test("each tool keeps its settings over a reload, until it is reset", async () => {
    await editor.open();
    await editor.tab("Brush");
    const radius = () => editor.control("Radius in pixels").inputValue();
    assert.equal(await radius(), "20");
    await page.keyboard.press("8");
    assert.equal(await radius(), "30");
    await editor.button("Reset this tool").click();
    assert.equal(await radius(), "40");
  });

  await t.test("? lists the keys", async () => {
    await page.keyboard.press("?");
    assert.match(
      await page.getByRole("dialog").innerText(),
      /Choose a tool\s+1 to 9, 0[^]*Symmetry/,
    );
  });
});

const turned_scene = (folder) =>
  write_square_scene(folder, { objects: [{ ...SQUARE, transform: { rotate: [-60, 0, 0] } }] });

editor_test(
  "the ring lies on the surface",
  { scene: turned_scene, coarseness: 4 },
  async (editor) => {
    const { page } = editor;
    const held = [];
    let is_holding = true;
    const send = await editor.intercept((message, pass) =>
      is_holding && message.type === "picked" ? held.push(message) : pass(message),
    );
    await editor.open();
    await editor.type("Radius in pixels", 40);
    await page.mouse.move(CENTER.x - 60, CENTER.y);
    await page.mouse.move(CENTER.x, CENTER.y, { steps: 6 });
    // The server answers in order, so a frame shows that every pick before it has been answered.
    await editor.press("v");
    assert.equal(held.length, 1, "only one pick is on its way");
    assert.equal((await editor.ring()).x, CENTER.x, "the ring does not wait for the server");

    is_holding = false;
    send(held[0]);
    await page.locator('#ring-outline[rx^="19.9"], #ring-outline[rx^="20"]').waitFor();
    const { ry, turn } = await editor.ring();
    assert.equal(ry, 40);
    assert.ok(Math.abs(turn + 90) < 6, `the normal leans to ${turn}°, and not upward`);
  },
);

/** A sheet of glass, turned so that it bends the view of the square behind it well to one side. */
const glass_scene = (folder) =>
  write_square_scene(folder, {
    objects: [
      SQUARE,
      {
        ...SQUARE,
        name: "glass",
        transform: { translate: [0, 0, 1.5], rotate: [0, 40, 0], scale: 0.8 },
        material: { transmission: 1, roughness: 0, ior: 1.5 },
      },
    ],
    lights: [],
    environment: { color: [1, 1, 1] },
    render: { samples: 4, bounces: 3 },
  });

editor_test(
  "glass is sculpted, and sculpted through",
  { scene: glass_scene, coarseness: 2 },
  async (editor) => {
    const maps = () => Promise.all([editor.map(), editor.map({ object: "glass" })]);
    await editor.open();
    const [square, glass] = await maps();
    const clean = await editor.picture();

    await editor.dab(CENTER, { converge: false });
    assert_same_map(await editor.map(), square);
    assert.ok(changed_texels(glass, await editor.map({ object: "glass" })).length > 0);
    await editor.act(() => editor.button("Undo").click(), { converge: false });

    // Dark paint with height marks the same place in the picture and in the map.
    await editor.tab("Brush");
    await editor.button("Paint").click();
    await editor.button("Soot").click();
    await editor.type("Height in percent", 20);
    await editor.control("Sculpt through glass").check();
    await editor.close_panel();
    await editor.set_brush({ radius: 20, percent: 100 });
    await editor.dab(CENTER);

    const [sculpted, same_glass] = await maps();
    assert_same_map(same_glass, glass);
    const offset = (points) => {
      const mean = (axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length;
      return Math.hypot(mean("x") - CENTER.x, mean("y") - CENTER.y);
    };
    const bend = offset(changed_texels(square, sculpted).map(texel_to_pixel));
    assert.ok(bend > 30, `the dab lies ${bend} pixels from the straight ray`);
    const darkening = (await editor.picture()).map((block, index) => ({
      ...block,
      level: clean[index].level - block.level,
    }));
    const darkest = Math.max(...darkening.map(({ level }) => level));
    const miss = offset(darkening.filter(({ level }) => level > darkest / 2));
    assert.ok(
      darkest > 20 && miss < 6,
      `a mark of ${darkest} levels is ${miss} pixels off the cursor`,
    );
  },
);
