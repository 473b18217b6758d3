import assert from "node:assert/strict";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { assert_same_map } from "./images.js";
import { CENTER, write_square_scene } from "./square_scene.js";
import { editor_test } from "./editor.js";
import { violations } from "./violations.js";

let mesh_file, scene_file;
function scene(folder) {
  mesh_file = path.join(folder, "square.obj");
  return (scene_file = write_square_scene(folder));
}

editor_test(
  "changed source files are named, and reloaded under the layers",
  { scene, coarseness: 4, expected_errors: /status of 422/ },
  async (editor) => {
    const { page } = editor;
    const notice = page.locator('.notice[data-topic="source"]');
    const reload = editor.button("Reload and keep the layers");
    const lines = () => notice.getByRole("listitem").allTextContents();
    /** Runs an action after which the page asks about its source, and lets it take the answer. */
    async function asks(action = () => page.evaluate(() => dispatchEvent(new Event("focus")))) {
      const [response] = await Promise.all([page.waitForResponse("**/source"), action()]);
      await response.finished();
      await page.evaluate(() => new Promise((resolve) => setTimeout(resolve, 50)));
    }
    const mesh = readFileSync(mesh_file, "utf8");
    await asks(() => editor.open());
    assert.equal(await notice.count(), 0);
    await editor.dab(CENTER);
    const sculpted = await editor.map();

    writeFileSync(mesh_file, mesh.replace("v 1 1 0", "v 1 1.25 0"));
    await asks();
    await notice.waitFor();
    assert.deepEqual(await lines(), ["square.obj has changed."]);
    assert.deepEqual(await violations(page), []);
    await editor.button("Dismiss").click();
    await asks();
    assert.equal(await notice.count(), 0, "the same files stay dismissed");

    const text = readFileSync(scene_file, "utf8");
    writeFileSync(scene_file, "{");
    await asks();
    await reload.click();
    assert.match(await page.getByRole("dialog").getByRole("alert").innerText(), /square\.json/);
    await editor.button("Done").click();
    const both = ["square.json has changed.", "square.obj has changed."];
    assert.deepEqual((await lines()).sort(), both);

    writeFileSync(scene_file, text);
    const { objects } = await editor.scene();
    await reload.click();
    await notice.waitFor({ state: "detached" });
    assert.notDeepEqual((await editor.scene()).objects[0].bounds, objects[0].bounds);
    assert_same_map(await editor.map(), sculpted);

    rmSync(mesh_file);
    await page.reload();
    await notice.waitFor();
    assert.deepEqual(await lines(), ["square.obj is missing."]);
    assert.equal(await reload.count(), 0);
    await editor.button("Dismiss").click();
    await asks(() => page.reload());
    assert.equal(await notice.count(), 0, "with nothing to reload, a dismissal outlasts the page");
  },
);
