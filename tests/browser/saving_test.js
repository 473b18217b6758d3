import assert from "node:assert/strict";
import { readdirSync, truncateSync } from "node:fs";
import path from "node:path";
import { changed_texels } from "./images.js";
import { CENTER, write_square_scene } from "./square_scene.js";
import { editor_test } from "./editor.js";

/** Chromium logs every failed connection, and a page cannot stop it. */
const expected_errors = /^WebSocket connection to .* failed|^Failed to load resource/;

let data_folder;
function scene(folder) {
  data_folder = path.join(folder, "data");
  return write_square_scene(folder);
}

editor_test(
  "the page says whether work is safe",
  { scene, expected_errors, coarseness: 4 },
  async (editor, t) => {
    const { page, server } = editor;
    let is_disk_slow = false;
    const send = await editor.intercept(
      (message, pass) => (is_disk_slow && message.type === "saved") || pass(message),
    );
    const saved = (text) =>
      page.locator("#saved").getByText(text, { exact: true }).waitFor({ state: "attached" });
    const warns_on_leaving = () =>
      page.evaluate(() => !dispatchEvent(new Event("beforeunload", { cancelable: true })));
    const api = (method, route, body) =>
      fetch(new URL(`api/v1/${route}`, server.url), {
        method,
        body: body && JSON.stringify(body),
        headers: { Authorization: `Bearer ${server.token}` },
      });
    await editor.open();
    const flat = await editor.map();

    await t.test("a saved stroke needs no warning", async () => {
      await editor.dab(CENTER);
      await saved("Saved");
      assert.equal(await warns_on_leaving(), false);
    });

    await t.test("a storage fault is shown with the archive, until it is over", async () => {
      send({ type: "storage", fault: "the disk is full" });
      await saved("Not saved");
      assert.match(await page.getByRole("alert").innerText(), /cannot save.*disk is full/s);
      assert.equal(await warns_on_leaving(), true);
      const archive = await editor.download_by(page.getByRole("link", { name: "Download" }));
      assert.match(archive.name, /\.burin$/);
      send({ type: "storage", fault: null });
      await saved("Saved");
      assert.ok(await page.locator("#storage").isHidden());
    });

    const { id } = await (await api("POST", "projects", { copy_of: "square" })).json();

    await t.test("an unsaved stroke warns on leaving, and when the link drops", async () => {
      is_disk_slow = true;
      await editor.dab(CENTER);
      await saved("Saving…");
      assert.equal(await warns_on_leaving(), true);
      await server.stop();
      await editor.wait_for("reconnecting");
      assert.match(await page.locator("#notices").innerText(), /may be lost/);

      for (const file of readdirSync(data_folder, { recursive: true, withFileTypes: true })) {
        const name = path.join(file.parentPath ?? file.path, file.name);
        if (file.isFile() && name.includes(id)) truncateSync(name, 3);
      }
      await server.start();
      await editor.wait_for("converged");
      assert.ok(changed_texels(flat, await editor.map()).length > 0);
    });

    const leads_to_projects = async (state, words) => {
      await editor.wait_for(state);
      assert.match(await page.getByRole("alert").innerText(), words);
      assert.ok(await page.getByRole("link", { name: "Go to the projects" }).isVisible());
    };
    await t.test("a deleted or damaged project leads to the start page", async () => {
      assert.equal((await api("DELETE", "projects/square")).status, 204);
      await leads_to_projects("deleted", /has been deleted/);
      await page.reload();
      await page.waitForURL("**/projects.html");
      await page.goto(`${server.url.origin}/?project=${id}`);
      await leads_to_projects("damaged", /cannot be opened/);
    });
  },
);
