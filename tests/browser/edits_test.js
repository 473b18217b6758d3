import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { NOISE_LEVELS, assert_same_map, changed_texels, largest_change } from "./images.js";
import { CENTER, SQUARE, write_square_scene } from "./square_scene.js";
import { editor_test } from "./editor.js";

const MARKUP = "<img src=x>";
const [ON_LEFT, ON_RIGHT] = [
  { x: 160, y: 240 },
  { x: 280, y: 240 },
];

const two_squares = (folder) =>
  write_square_scene(folder, {
    objects: [
      { ...SQUARE, transform: { translate: [-1.2, 0, 0], scale: 0.4 } },
      { ...SQUARE, name: MARKUP, transform: { translate: [-0.3, 0, 0], scale: 0.4 } },
    ],
  });

editor_test(
  "editing a scene of two objects",
  { scene: two_squares, coarseness: 4 },
  async (editor, t) => {
    const { page } = editor;
    /** While it is a list, the server's messages wait in it. */
    let held = null;
    const send = await editor.intercept((message, pass) =>
      held ? held.push(message) : pass(message),
    );
    const release = () => {
      const messages = held;
      held = null;
      messages.forEach(send);
    };
    await editor.open();
    await editor.tab("Brush");
    const click = (name) => editor.act(() => editor.button(name).click());

    await t.test(
      "a stroke selects its object, and goes to that object's active layer",
      async () => {
        await click("Add layer");
        await editor.button("Base").click();
        await editor.dab(ON_RIGHT);
        assert.equal(await page.locator(".tab-footer summary").innerText(), `Layers of ${MARKUP}`);
        await click("Add layer");
        const [left, right] = [await editor.map(), await editor.map({ object: MARKUP })];
        await editor.dab(ON_RIGHT);
        await click("Show Layer 1");
        assert_same_map(await editor.map({ object: MARKUP }), right);
        await editor.dab(ON_LEFT);
        await click("Show Layer 1");
        assert.ok(
          changed_texels(left, await editor.map()).length > 0,
          "the dab is in the base layer",
        );
      },
    );

    await t.test("a stroke on a hidden layer gets one error, and changes nothing", async () => {
      const before = await editor.map({ object: MARKUP });
      await page.mouse.click(ON_RIGHT.x, ON_RIGHT.y);
      await page.locator(".toast").first().waitFor();
      await editor.press("Home");
      assert.equal(await page.locator(".toast").count(), 1);
      assert.match(await page.locator(".toast").innerText(), /hidden/);
      assert_same_map(await editor.map({ object: MARKUP }), before);
      await page.locator('#saved[data-state="saved"]').waitFor({ state: "attached" });
    });

    await t.test("a drag on a slow link is two edits and one undo step", async () => {
      await editor.tab("Object");
      const slider = editor.control("Roughness");
      await slider.scrollIntoViewIfNeeded();
      const { x, y, width, height } = await slider.boundingBox();
      const roughness = async () => (await editor.scene()).objects[1].materials[0].roughness;
      await editor.act(async () => {
        held = [];
        await page.mouse.move(x + width / 4, y + height / 2);
        await page.mouse.down();
        await page.mouse.move(x + width + 20, y + height / 2, { steps: 8 });
        release();
      });
      await page.mouse.up();
      assert.deepEqual(
        editor.sent_of_type("object_set").map(({ continues }) => continues),
        [undefined, true],
      );
      assert.equal(await roughness(), 1);
      await click("Undo");
      assert.equal(await roughness(), 0.5);
      assert.equal(await editor.control("Roughness in percent").inputValue(), "50");
    });

    await t.test("a new scene leaves alone what is being dragged or typed", async () => {
      const scene = await editor.scene();
      const arrives = async (name) => {
        send({ type: "scene", scene: { ...scene, name } });
        await page.locator("#project", { hasText: name }).waitFor();
      };
      await editor.control("Roughness in percent").fill("7");
      await arrives("typing");
      assert.equal(await editor.control("Roughness in percent").inputValue(), "7");
      await page.keyboard.press("Escape");
      assert.equal(await editor.control("Roughness in percent").inputValue(), "50");

      await editor.control("Metallic").hover();
      await editor.act(() => page.mouse.down());
      const dragged = await editor.control("Metallic").inputValue();
      await arrives("dragging");
      assert.equal(await editor.control("Metallic").inputValue(), dragged);
      await page.mouse.up();
      await click("Undo");
    });

    await t.test("colours, glow and lights reach the scene and the picture", async () => {
      const shows = async (action) => {
        const before = await editor.picture();
        await editor.act(action);
        assert.ok(largest_change(before, await editor.picture()) > NOISE_LEVELS, String(action));
      };
      await shows(() => editor.control("Colour").fill("#ff0000"));
      await shows(() => editor.type("Glow value", 2));
      const { color, emission } = (await editor.scene()).objects[1].materials[0];
      assert.deepEqual({ color, emission }, { color: [1, 0, 0], emission: [2, 2, 2] });

      await editor.tab("Light");
      await shows(() => editor.button("Add area light").click());
      await shows(() => editor.type("Azimuth in degrees", -120));
      await shows(() => editor.control("Sky tint").fill("#ffffff"));
      await shows(() => editor.button("Sunset").click());
      await shows(() => editor.type("Rotation in degrees", 120));
    });

    await t.test("objects are renamed and removed, and names stay text", async () => {
      await editor.tab("Object");
      await editor.button("square").dblclick();
      await page.keyboard.type("x1 <b>");
      await editor.press("Enter");
      assert.equal(await editor.button("x1 <b>").getAttribute("aria-current"), "true");
      assert.equal(await editor.button("Mirror in X").getAttribute("aria-pressed"), "false");
      assert.equal(await page.locator('img[src="x"], #side b').count(), 0);
      await click("Remove object");
      assert.deepEqual(
        (await editor.scene()).objects.map(({ name }) => name),
        [MARKUP],
      );
      assert.ok(await editor.button("Remove object").isDisabled());
    });
  },
);

function two_materials(folder) {
  const file = write_square_scene(folder, { objects: [{ ...SQUARE, material: undefined }] });
  const mesh = path.join(folder, SQUARE.mesh);
  const names = ["lower", "upper"];
  writeFileSync(
    path.join(folder, "square.mtl"),
    names.map((name) => `newmtl ${name}\nKd 0.6 0.6 0.6\n`).join(""),
  );
  const faces = readFileSync(mesh, "utf8").replace(/^f /gm, () => `usemtl ${names.shift()}\nf `);
  writeFileSync(mesh, `mtllib square.mtl\n${faces}`);
  return file;
}

editor_test(
  "a material slot is edited alone",
  { scene: two_materials, coarseness: 4 },
  async (editor) => {
    await editor.open();
    const before = await editor.picture();
    await editor.tab("Object");
    await editor.control("Slot").selectOption({ label: "upper" });
    await editor.act(() => editor.control("Colour").fill("#000000"));
    const after = await editor.picture();
    // The square's diagonal runs from its lower left to its upper right.
    const above = ({ x, y }) => CENTER.x + CENTER.y - x - y;
    assert.ok(largest_change(before, after, (block) => above(block) > 40) > 4 * NOISE_LEVELS);
    assert.ok(largest_change(before, after, (block) => above(block) < -40) <= NOISE_LEVELS);
  },
);
