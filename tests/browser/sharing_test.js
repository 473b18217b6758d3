import assert from "node:assert/strict";
import { test } from "node:test";
import { MARKUP, REFUSALS, with_team } from "./team.js";

/** Longer than a page ever waits before it tries to connect again. */
const RETRIES_MS = 9000;

async function menu_of({ page }, id) {
  const items = page.locator(`.card[data-project="${id}"] [role="menuitem"]`);
  await page.locator(`.card[data-project="${id}"]`).waitFor();
  return items.allTextContents();
}

async function says(editor, state, words) {
  await editor.wait_for(state);
  assert.match(await editor.page.getByRole("alert").innerText(), words);
}

/** Whether the page tries to connect again while its clock is run forward. */
async function tries_again({ page }) {
  await page.evaluate(() => (window.sockets = 0));
  await page.clock.fastForward(RETRIES_MS);
  return page.evaluate(() => window.sockets > 0);
}

/** Before the page is opened, for `tries_again`. */
async function watch_attempts({ page }) {
  await page.clock.install();
  await page.addInitScript(() => {
    window.WebSocket = new Proxy(WebSocket, {
      construct: (target, list) => (++window.sockets, new target(...list)),
    });
  });
}

test("sharing", (t) =>
  with_team(t, async (team, step) => {
    await Promise.all([team.add("Ana"), team.add(MARKUP), team.add("Director", "viewer")]);
    const { id } = await team.api("POST", "projects", { name: MARKUP, copy_of: "square" });
    await team.api("PATCH", `projects/${id}/sharing`, { owner: "Ana" });
    const sharing = () => team.api("GET", `projects/${id}/sharing`);
    const ana = await team.visit("Ana", "./", {
      permissions: ["clipboard-read", "clipboard-write"],
    });
    const dialog = ana.page.getByRole("dialog");
    const saved = () => ana.page.locator("dialog:not([data-busy])").waitFor();
    let ben, guest;

    await step(
      "one who may not view the served project lands on the start page",
      async () => {
        await ana.page.waitForURL("**/projects.html");
        assert.deepEqual(await menu_of(ana, id), [
          "Rename…",
          "Share…",
          "Duplicate",
          "Download archive",
          "Delete…",
        ]);
        assert.match(await ana.page.locator("#me").innerText(), /Ana\s+Artist/);
        assert.equal(await ana.page.locator(".card").count(), 1);
        assert.equal(await ana.page.getByRole("link", { name: "Admin" }).count(), 0);
      },
      REFUSALS,
    );

    await step("the owner shares with named people and with everyone", async () => {
      await ana.page.getByRole("button", { name: "Actions for" }).click();
      await ana.page.getByRole("menuitem", { name: "Share…" }).click();
      for (const name of [MARKUP, "Director"]) {
        await ana.control("Share with").selectOption(name);
        await ana.button("Add").click();
        await ana.control(`Access for ${name}`).waitFor();
      }
      assert.deepEqual((await sharing()).people, [
        { name: MARKUP, right: "edit" },
        { name: "Director", right: "view" },
      ]);
      await ana.button("Remove Director").click();
      await ana.button("Remove Director").waitFor({ state: "detached" });
      await ana.control("Access for everyone").selectOption("view");
      await saved();
      const { everyone, people } = await sharing();
      assert.deepEqual([everyone, people.length], ["view", 1]);
    });

    await step("the start page offers each only what they may do", async () => {
      const director = await team.visit("Director", "projects.html");
      assert.deepEqual(await menu_of(director, id), []);
      assert.match(await director.page.locator(".card").innerText(), /By Ana\s+View only\s+<img/);
      assert.ok(await director.page.locator("#sources").isHidden());
      await director.page.goto(new URL("admin.html", team.server.url).href);
      await director.page.getByText("for admins only").waitFor();

      ben = await team.visit(MARKUP, "projects.html");
      assert.deepEqual(await menu_of(ben, id), ["Duplicate", "Download archive"]);
      await ben.page.locator(".card").click();
      await ben.wait_for("converged");
      assert.equal(await ben.button("Share").count(), 0);
    });

    await step("a guest watches by the copied link", async () => {
      await ana.button("Make a link").click();
      await ana.button("Copy").click();
      await ana.button("Copied").waitFor();
      const link = await ana.page.evaluate(() => navigator.clipboard.readText());
      guest = await team.browser();
      await watch_attempts(guest);
      await guest.page.goto(link);
      await guest.wait_for("converged");
      assert.equal(new URL(guest.page.url()).search, `?project=${id}`);
      assert.ok(await guest.page.getByText("View only", { exact: true }).isVisible());
      assert.equal(await guest.page.locator("#project").innerText(), MARKUP);
      await ben.button("Follow Guest").waitFor();
    });

    await step("the admin page shows who is on, and keeps up", async () => {
      const { page } = await team.visit("Administrator", "projects.html");
      await page.getByRole("link", { name: "Admin" }).click();
      const rows = page.locator("#viewers tbody tr");
      await rows.nth(1).waitFor();
      const cells = await rows.filter({ hasText: "Guest" }).locator("td").allTextContents();
      assert.deepEqual([cells[1], cells[2], cells[5]], [MARKUP, "View", "160 × 120"]);
      assert.match(
        await page.locator(".device").innerText(),
        /Memory\s+[\d.]+ .B of [^]*<img.*\s+2\s/,
      );
      assert.match(await page.locator("#people").innerText(), /Director\s+Viewer/);

      await ana.button("Withdraw").click();
      await rows.filter({ hasText: "Guest" }).waitFor({ state: "detached" });
      assert.match(await page.locator(".device").innerText(), /Load\s+\d+%/);

      await page.route("**/api/v1/status", async (route) => {
        const json = await (await route.fetch()).json();
        json.devices[0].warning = "its driver is missing";
        await route.fulfill({ json });
      });
      await page.getByText("No GPU is in use: its driver is missing.").waitFor();
      await page.close();
    });

    await step(
      "the withdrawn link ends the visit, and a pasted token starts another",
      async () => {
        assert.equal((await sharing()).link, false);
        await says(guest, "access_ended", /access has ended/);
        assert.equal(await tries_again(guest), false);
        await guest.page.reload();
        await says(guest, "unauthorized", /paste it/);
        assert.equal(await tries_again(guest), false);
        await guest.control("Token or link").fill(team.tokens.Director);
        await guest.page.keyboard.press("Enter");
        await ben.button("Follow Director").waitFor();
      },
      REFUSALS,
    );

    await step("a removed person is told", async () => {
      team.server.user("remove", "Director");
      await says(guest, "access_ended", /token was withdrawn/);
      await ben.button("Follow Director").waitFor({ state: "detached" });
      await guest.page.close();
    });

    await step("a project is handed over, and its new owner shares it in the editor", async () => {
      await ana.button("Hand over…").click();
      await ana.control("New owner").selectOption(MARKUP);
      await ana.button("Hand over").click();
      await ana.page.getByText(`By ${MARKUP}`).waitFor();
      assert.equal(await dialog.count(), 0);
      assert.deepEqual(await menu_of(ana, id), ["Duplicate", "Download archive"]);

      await ben.button("Share").click();
      assert.equal(await ben.control("Access for Ana").inputValue(), "edit");
      assert.equal((await sharing()).owner, MARKUP);
      await team.close_pages();
    });

    await step(
      "each refusal has its words, and is tried again only if that can help",
      async () => {
        const editor = await team.browser();
        const { page } = editor;
        let refusal;
        await page.routeWebSocket(/\/ws\b/, (socket) => {
          if (!refusal) return socket.connectToServer();
          if (refusal.code)
            socket.send(JSON.stringify({ type: "error", message: "no", ...refusal }));
          return refusal.code === "no_room" || socket.close();
        });
        await page.route("**/api/v1/projects", (route) =>
          route.fulfill({
            status: refusal?.status,
            json: refusal?.json ?? { message: "the origin is foreign" },
          }),
        );
        await watch_attempts(editor);
        const shortage = { code: "out_of_memory", message: "this project needs 9 GB" };
        for (const [cause, state, words, is_retried] of [
          [{ status: 403 }, "forbidden", /refuses this page\s+The origin is foreign/, false],
          [{ status: 429 }, "throttled", /Too many wrong tokens/, true],
          [{ code: "too_many_viewers" }, "too_many_viewers", /Too many views/, true],
          [shortage, "out_of_memory", /This project needs 9 GB/, false],
          [{ status: 503, json: shortage }, "out_of_memory", /This project needs 9 GB/, false],
          [{ status: 503 }, "unreachable", /does not answer/, true],
          [{ status: 507, json: { message: "no space" } }, "storage_failed", /No space/, false],
          [{ code: "no_room" }, "no_room", /memory is full/, true],
        ]) {
          refusal = cause;
          await page.goto(team.server.url.href);
          await says(editor, state, words);
          assert.equal(await tries_again(editor), is_retried, state);
        }
        refusal = null;
        await page.clock.fastForward(RETRIES_MS);
        await editor.wait_for("converged");
      },
      REFUSALS,
    );
  }));
