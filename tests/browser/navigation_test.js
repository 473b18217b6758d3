import assert from "node:assert/strict";
import { distance, to_view } from "../../web/lib/camera.js";
import { subtract } from "../../web/lib/vector.js";
import { NOISE_LEVELS, assert_same_map, largest_change } from "./images.js";
import { BESIDE, CENTER, VIEW, pixel_to_point } from "./square_scene.js";
import { editor_test } from "./editor.js";

function project_point(camera, point) {
  const [x, y, z] = to_view(camera, subtract(point, camera.position));
  const pixels = VIEW.height / (-2 * z * Math.tan((camera.fov * Math.PI) / 360));
  return { x: CENTER.x + x * pixels, y: CENTER.y - y * pixels };
}

editor_test(
  "orbit, pan and zoom change the picture and not the map, and Home goes back",
  { coarseness: 4 },
  async (editor, t) => {
    await editor.open();
    const [map, home] = [await editor.map(), await editor.picture()];
    const left_of = ({ x, y }) => ({ x: x - 90, y });
    const moves = [
      ["a drag beside the model", "orbit", () => editor.drag(BESIDE, left_of(BESIDE))],
      ["Alt drag", "orbit", () => editor.drag(CENTER, left_of(CENTER), { key: "Alt" })],
      ["right drag", "orbit", () => editor.drag(CENTER, left_of(CENTER), { button: "right" })],
      ["middle drag", "pan", () => editor.drag(CENTER, left_of(CENTER), { button: "middle" })],
      [
        "Shift right drag",
        "pan",
        () => editor.drag(CENTER, left_of(CENTER), { button: "right", key: "Shift" }),
      ],
      [
        "Ctrl right drag",
        "zoom",
        () =>
          editor.drag(
            CENTER,
            { x: CENTER.x, y: CENTER.y - 60 },
            { button: "right", key: "Control" },
          ),
      ],
      ["the wheel", "zoom", () => editor.act(() => editor.page.mouse.wheel(0, -200))],
    ];

    for (const [name, kind, move] of moves) {
      await move();
      const { position, target } = editor.sent_of_type("camera").at(-1);
      assert.equal(
        position[0] - target[0] > 1
          ? "orbit"
          : target[0] > 0.1
            ? "pan"
            : position[2] < 4.9
              ? "zoom"
              : "nothing",
        kind,
        name,
      );
      assert.ok(
        largest_change(home, await editor.picture()) > 4 * NOISE_LEVELS,
        `${name} left the picture as it was`,
      );
      await editor.press("Home");
      assert.ok(
        largest_change(home, await editor.picture()) <= NOISE_LEVELS,
        `Home did not undo ${name}`,
      );
    }
    assert_same_map(await editor.map(), map);

    const corner = { x: 420, y: 140 };
    const assert_corner_stays = () => {
      const seen = project_point(editor.sent_of_type("camera").at(-1), pixel_to_point(corner));
      assert.ok(
        Math.hypot(seen.x - corner.x, seen.y - corner.y) < 1,
        `it is at ${seen.x}, ${seen.y}`,
      );
    };
    await t.test("an orbit turns about the point that was pressed", async () => {
      await editor.drag(corner, { x: corner.x - 70, y: corner.y + 50 }, { key: "Alt" });
      assert_corner_stays();
    });

    await t.test("F frames the selected object", async () => {
      await editor.press("f");
      const camera = editor.sent_of_type("camera").at(-1);
      const { center, radius } = (await editor.scene()).objects[0].bounds;
      assert.deepEqual(camera.target, center);
      const share = radius / distance(camera) / Math.sin((camera.fov * Math.PI) / 360);
      assert.ok(share > 0.65 && share < 0.75, `the object fills ${share} of the view`);
    });

    await t.test("the view is rendered at the chosen resolution", async () => {
      await editor.tab("Light");
      for (const [value, width] of [
        ["2", "320"],
        ["4", "160"],
      ]) {
        await editor.act(() => editor.control("Resolution").selectOption(value));
        assert.equal(await editor.page.locator("#view").getAttribute("width"), width);
      }
    });

    await t.test("the opening view can be set, and outlasts a reload", async () => {
      const framed = await editor.picture();
      await editor.tab("Light");
      await editor.act(() => editor.button("Set as opening view").click());
      await editor.close_panel();
      await editor.press("-");
      await editor.open();
      assert.ok(largest_change(framed, await editor.picture()) > NOISE_LEVELS);
      await editor.press("Home");
      assert.ok(largest_change(framed, await editor.picture()) <= NOISE_LEVELS);
    });
  },
);
