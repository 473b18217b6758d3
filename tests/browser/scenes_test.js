import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import path from "node:path";
import { changed_texels } from "./images.js";
import { REPOSITORY } from "./server.js";
import { CENTER } from "./square_scene.js";
import { editor_test } from "./editor.js";

const DATA = path.resolve(process.env.BURIN_TEST_DATA ?? path.join(REPOSITORY, "..", "shared"));

async function sculpt_center(editor) {
  const welcome = new Promise((resolve) => {
    editor.page.once("websocket", (socket) =>
      socket.once("framereceived", ({ payload }) => resolve(payload)),
    );
  });
  await editor.open({ converge: false });
  const { project, objects } = JSON.parse(await welcome);
  const sculptable = objects.filter((object) => object.sculptable);
  const maps = () =>
    Promise.all(sculptable.map(({ name }) => editor.map({ project, object: name })));

  const before = await maps();
  await editor.drag(CENTER, { x: CENTER.x + 20, y: CENTER.y }, { converge: false });
  const shares = (await maps()).map(
    (map, index) => changed_texels(before[index], map).length / map.length,
  );
  assert.ok(
    shares.some((share) => share > 0),
    "no map changed",
  );
  assert.ok(
    shares.every((share) => share < 0.25),
    `a short stroke changed these shares of the maps: ${shares}`,
  );
}

editor_test(
  "the built-in demo can be sculpted",
  { scene: () => null, coarseness: 4 },
  sculpt_center,
);

for (const name of ["spot-tiles.json", "spot-coarse-moss.json", "head.json"]) {
  const file = path.join(DATA, "scenes", name);
  const skip = existsSync(path.dirname(file))
    ? undefined
    : "the sample scenes are missing; set BURIN_TEST_DATA to the folder that holds scenes/";
  editor_test(`${name} can be sculpted`, { scene: () => file, coarseness: 4, skip }, sculpt_center);
}
