import assert from "node:assert/strict";
import { NOISE_LEVELS, assert_same_map, largest_change } from "./images.js";
import { BESIDE, CENTER } from "./square_scene.js";
import { studio_test } from "./studio.js";

studio_test(
  "orbit, pan and zoom change the picture and not the map, and F goes back",
  {},
  async (studio) => {
    await studio.open();
    const [map, home] = [await studio.map(), await studio.picture()];
    const left_of = ({ x, y }) => ({ x: x - 90, y });
    const moves = [
      ["a drag beside the model", "orbit", () => studio.drag(BESIDE, left_of(BESIDE))],
      ["Alt drag", "orbit", () => studio.drag(CENTER, left_of(CENTER), { key: "Alt" })],
      ["right drag", "orbit", () => studio.drag(CENTER, left_of(CENTER), { button: "right" })],
      ["middle drag", "pan", () => studio.drag(CENTER, left_of(CENTER), { button: "middle" })],
      [
        "Shift right drag",
        "pan",
        () => studio.drag(CENTER, left_of(CENTER), { button: "right", key: "Shift" }),
      ],
      ["the wheel", "zoom", () => studio.act(() => studio.page.mouse.wheel(0, -200))],
    ];

    for (const [name, kind, move] of moves) {
      await move();
      const { position, target } = studio.sent_of_type("camera").at(-1);
      assert.equal(
        target[0] > 0 ? "pan" : position[0] > 0 ? "orbit" : position[2] < 5 ? "zoom" : "nothing",
        kind,
        name,
      );
      assert.ok(
        largest_change(home, await studio.picture()) > 4 * NOISE_LEVELS,
        `${name} left the picture as it was`,
      );
      await studio.press("f");
      assert.ok(
        largest_change(home, await studio.picture()) <= NOISE_LEVELS,
        `F did not undo ${name}`,
      );
    }
    assert_same_map(await studio.map(), map);
  },
);
