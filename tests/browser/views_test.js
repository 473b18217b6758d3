import assert from "node:assert/strict";
import { axes, project_point } from "../../web/lib/camera.js";
import { length, subtract } from "../../web/lib/vector.js";
import { NOISE_LEVELS, largest_change, rise_at } from "./images.js";
import { CENTER, SQUARE, VIEW, pixel_to_point, write_square_scene } from "./square_scene.js";
import { editor_test } from "./editor.js";

/** The unknown key makes a warning. */
const scene = (folder) => write_square_scene(folder, { objects: [{ ...SQUARE, sheen: 1 }] });

editor_test("the camera's controls", { scene, coarseness: 4 }, async (editor, t) => {
  const { page } = editor;
  const camera = () => editor.sent_of_type("camera").at(-1);
  const assert_looks_from = (direction) =>
    assert.ok(length(subtract(axes(camera()).back, direction)) < 1e-3, `${camera().position}`);
  await editor.open({ keep_warnings: true });
  await editor.button("Dismiss").click();

  await t.test("keys and the gizmo look along the axes, and the gizmo turns along", async () => {
    for (const [key, direction] of [
      ["Shift+S", [1, 0, 0]],
      ["Shift+S", [-1, 0, 0]],
      ["Numpad7", [0, 1, 0]],
      ["Control+Numpad1", [0, 0, -1]],
      ["Shift+F", [0, 0, 1]],
    ]) {
      await editor.press(key);
      assert_looks_from(direction);
    }
    const front = await editor.button("Front view").boundingBox();
    await editor.act(() => editor.button("Right view").click());
    assert_looks_from([1, 0, 0]);
    assert.deepEqual(await editor.button("Right view").boundingBox(), front);
    await editor.drag(front, { x: front.x + 130, y: front.y });
    assert_looks_from([0, 0, 1]);
  });

  await t.test("an orthographic view zooms by its height, and strokes land true", async () => {
    await editor.press("o");
    const { height, position } = camera();
    await editor.press("+");
    assert.equal(camera().projection, "orthographic");
    assert.ok(camera().height < height);
    assert.ok(length(subtract(camera().position, position)) < 1e-9);

    await editor.press("ArrowLeft");
    await editor.press("ArrowLeft");
    const [spot, flat] = [{ x: 410, y: 160 }, await editor.map()];
    await editor.set_brush({ radius: 8, percent: 50 });
    await editor.dab(project_point(camera(), pixel_to_point(spot), VIEW));
    assert.ok(rise_at(spot, flat, await editor.map()) > 0);
  });

  await t.test("a reload keeps camera, symmetry and view, and the notice stays away", async () => {
    await page.keyboard.press("x");
    await page.keyboard.press("r");
    await editor.press("v");
    const before = await editor.picture();
    await page.reload();
    await editor.wait_for_picture();
    assert.ok(largest_change(before, await editor.picture()) <= NOISE_LEVELS);
    for (const name of ["Mirror in X", "Radial symmetry", "Clay view", "Orthographic"])
      assert.equal(await editor.button(name).getAttribute("aria-pressed"), "true", name);
    assert.equal(await page.locator(".notice").count(), 0);
    await editor.act(() => editor.button("Path-traced view").click());
    await editor.press("Home");
    assert.equal(camera().projection, "perspective");
  });

  await t.test("the lens is set, and goes to the opening view and to a render", async () => {
    await editor.button("Lens").click();
    await editor.act(() => editor.type("Field of view in degrees", 20));
    const corner = project_point(camera(), pixel_to_point({ x: 400, y: 300 }), VIEW);
    assert.ok(Math.hypot(corner.x - 400, corner.y - 300) < 1e-6, "the model changed its size");
    await editor.act(() => editor.type("Blur in percent", 80));
    await editor.button("Set focus").click();
    const strokes = editor.sent_of_type("stroke_begin").length;
    await editor.dab({ x: CENTER.x - 100, y: CENTER.y + 90 });
    assert.equal(editor.sent_of_type("stroke_begin").length, strokes);
    await editor.press("-");
    const { position, aperture, focus } = camera();
    assert.ok(aperture > 0);
    assert.ok(Math.abs(focus - position[2]) < 1e-3, "the square left the focus");

    await editor.tab("Light");
    await editor.act(() => editor.button("Set as opening view").click());
    const opening = (await editor.scene()).camera;
    assert.ok(Math.abs(opening.aperture - aperture) + Math.abs(opening.focus - focus) < 1e-4);
    await editor.button("Render").click();
    await editor.type("Width", 16);
    await editor.type("Height", 16);
    const [reply] = await Promise.all([
      page.waitForResponse("**/api/v1/jobs"),
      editor.button("Start render").click(),
    ]);
    assert.equal(reply.status(), 201);
    const { type, seq } = camera();
    assert.deepEqual({ ...reply.request().postDataJSON().camera, type, seq }, camera());
  });
});
