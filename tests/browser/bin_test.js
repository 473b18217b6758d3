import assert from "node:assert/strict";
import { test } from "node:test";
import { get_json } from "./projects_files.js";
import { with_start_page } from "./projects_start_page.js";
import { violations } from "./violations.js";

const MARKUP = "<img src=x> Küh";

async function remove(start, id) {
  await start.command(id, "Delete…");
  assert.match(await start.dialog.innerText(), /moves to the bin.* for 30 days/);
  await start.button("Delete").click();
  await start.card(id).waitFor({ state: "detached" });
}

test("the bin", (t) =>
  with_start_page(t, async (page_test) => {
    await page_test("a deleted project is restored", {}, async (start) => {
      const bin = start.page.locator("#bin");
      const id = await start.add_project(MARKUP);
      await start.open();
      assert.ok(await bin.isHidden());
      await remove(start, id);
      const row = await bin.getByRole("listitem").innerText();
      assert.match(row, /<img src=x> Küh\s+\d+ KB · Deleted .* · 30 days left/);
      assert.deepEqual(await violations(start.page), []);
      await start.button(`Restore ${MARKUP}`).click();
      await start.card(id).locator("a:focus").waitFor();
      assert.ok(await bin.isHidden());
    });

    await page_test("deleting for good asks first, and says what it frees", {}, async (start) => {
      const binned = async () =>
        (await get_json(start.server, "bin")).projects.map(({ name }) => name).sort();
      const ids = [];
      for (const name of ["Bark", "Moss", "Slate"]) ids.push(await start.add_project(name));
      await start.open();
      for (const id of ids) await remove(start, id);

      await start.button("Delete for good: Moss").click();
      assert.match(await start.dialog.innerText(), /“Moss” for good\?[^]*frees \d+ KB/);
      await start.button("Delete for good").click();
      await start.button("Restore Moss").waitFor({ state: "detached" });
      assert.deepEqual(await binned(), ["Bark", "Slate"]);

      await start.button("Empty the bin").click();
      assert.match(await start.dialog.innerText(), /2 projects for good.*frees \d+ KB/);
      await start.dialog.getByRole("button", { name: "Empty the bin" }).click();
      await start.page.locator("#bin").waitFor({ state: "hidden" });
      assert.deepEqual(await binned(), []);
    });

    const refused = { expected_errors: /status of 404|WebSocket connection to .* failed/ };
    await page_test("without the served project, / leads to the list", refused, async (start) => {
      const { page, server } = start;
      await start.open();
      await remove(start, "square");
      await page.goto(server.url.href);
      await page.waitForURL("**/projects.html");
      await start.button("Restore square").waitFor();
    });
  }));
