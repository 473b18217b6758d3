import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { PNG } from "pngjs";
import { with_start_page } from "./projects_start_page.js";
import { PATIENCE_MS } from "./server.js";
import { VIEW } from "./square_scene.js";

const MARKUP = "<img src=x> Küh";

async function names_by_id(start) {
  return Object.fromEntries((await start.listed()).map(({ id, name }) => [id, name]));
}

test("the start page", (t) =>
  with_start_page(t, async (page_test) => {
    const small = { context: { viewport: VIEW }, real_editor: true };
    await page_test(
      "a card opens its project, which gives it a thumbnail that is never a stale one",
      small,
      async (start) => {
        const { page } = start;
        await start.open();
        assert.equal(new URL(page.url()).search, "", "the token has left the address");
        assert.match(await start.card("square").innerText(), /No preview yet[^]*square[^]*\d KB/);

        await start.card("square").click();
        await page.locator('#status[data-state="converged"]').waitFor();
        assert.equal(new URL(page.url()).search, "?project=square");
        // The server stores the picture in its own time.
        const image = start.card("square").locator("img");
        const deadline = AbortSignal.timeout(PATIENCE_MS);
        while (!(await start.listed())[0].thumbnail)
          await setTimeout(50, null, { signal: deadline });
        await start.open();
        assert.ok(await image.evaluate((img) => img.decode().then(() => img.naturalWidth > 0)));

        // The list is the same after Back, but the picture need not be.
        const picture = (width) => (route) =>
          route.fulfill({ body: PNG.sync.write(new PNG({ width, height: 1 })) });
        const shows = (width) =>
          page.waitForFunction(
            (width) => document.querySelector(".card img")?.naturalWidth === width,
            width,
          );
        await page.getByRole("link", { name: "Jobs" }).click();
        await page.route("**/thumbnail.jpg*", picture(3));
        await page.goBack();
        await shows(3);
        await page.route("**/thumbnail.jpg*", picture(5));
        await page.evaluate(() =>
          dispatchEvent(new PageTransitionEvent("pageshow", { persisted: true })),
        );
        await shows(5);
      },
    );

    const unauthorized = { expected_errors: /status of 401/ };
    await page_test("without the token, it asks for it", unauthorized, async (start) => {
      const { page, server } = start;
      await page.goto(new URL("projects.html", server.url).href);
      await page.getByLabel("Token or link").fill("wrong");
      await page.keyboard.press("Enter");
      await page.getByText("does not know that token").waitFor();
      assert.equal(await page.locator(".card").count(), 0);
      await page.getByLabel("Token or link").fill(server.url.href);
      await page.keyboard.press("Enter");
      await start.card("square").waitFor();
    });

    const offline = { expected_errors: /net::ERR_/ };
    await page_test("it says when it is offline, and comes back", offline, async (start) => {
      const { page } = start;
      await page.clock.install();
      await start.open();
      await page.context().setOffline(true);
      await start.command("square", "Duplicate");
      assert.match(await start.dialog.getByRole("alert").innerText(), /cannot be reached/);
      await start.button("Done").click();
      await page.getByRole("heading", { name: "The server cannot be reached" }).waitFor();
      await page.context().setOffline(false);
      await page.clock.fastForward("00:05");
      await start.card("square").waitFor();
    });

    await page_test("a project is renamed by keyboard, and duplicated", {}, async (start) => {
      const { page } = start;
      const id = await start.add_project("Slab");
      await start.open();
      await start.card(id).getByRole("link").focus();
      for (const key of ["Tab", "Enter", "ArrowUp", "ArrowDown", "Enter"])
        await page.keyboard.press(key);
      await page.keyboard.insertText(MARKUP);
      await page.keyboard.press("Enter");
      await start.card(id).locator("a:focus", { hasText: MARKUP }).waitFor();
      assert.equal((await names_by_id(start))[id], MARKUP);

      await start.command(id, "Duplicate");
      await page.locator("a:focus", { hasText: `${MARKUP} copy` }).waitFor();
      assert.ok(Object.values(await names_by_id(start)).includes(`${MARKUP} copy`));
      assert.equal(await page.locator('img[src="x"]').count(), 0);
    });

    await page_test("a damaged project shows its fault, and can only go", {}, async (start) => {
      await start.open();
      const card = start.card("damaged");
      assert.match(await card.innerText(), /Cannot be opened[^]*is damaged/);
      assert.equal(await card.getByRole("link").count(), 0);
      await card.getByRole("button").click();
      assert.deepEqual(await card.getByRole("menuitem").allTextContents(), ["Delete…"]);
      await card.getByRole("menuitem").click();
      await start.button("Delete").click();
      await card.waitFor({ state: "detached" });
      assert.ok(!("damaged" in (await names_by_id(start))));
    });

    const tablet = { context: { viewport: { width: 600, height: 960 }, hasTouch: true } };
    await page_test("many projects can be searched, and fit a tablet", tablet, async (start) => {
      const { page } = start;
      const search = page.getByLabel("Search projects");
      await start.open();
      assert.ok(await search.isHidden());
      for (const name of ["Bark", "Moss", "Café wall", "W".repeat(200)])
        await start.add_project(name);
      await start.open();
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 600);
      await search.fill("WALL cafe");
      assert.deepEqual(await page.locator("#cards a").allTextContents(), ["Café wall"]);
      await search.fill("granite");
      assert.match(await page.locator("#no-cards").innerText(), /Nothing matches “granite”/);
    });

    await page_test("deleting asks first, down to an empty page", {}, async (start) => {
      await start.open();
      await start.command("square", "Delete…");
      assert.match(await start.dialog.innerText(), /Delete “square”\?/);
      await start.page.keyboard.press("Enter");
      await start.dialog.waitFor({ state: "detached" });
      assert.ok("square" in (await names_by_id(start)), "Enter alone keeps the project");

      for (const { id } of await start.listed()) {
        await start.command(id, "Delete…");
        await start.button("Delete").click();
        await start.card(id).waitFor({ state: "detached" });
      }
      assert.deepEqual(await start.listed(), []);
      assert.ok(await start.page.getByText("No projects yet").isVisible());
    });
  }));
