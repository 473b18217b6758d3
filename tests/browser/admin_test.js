import assert from "node:assert/strict";
import { test } from "node:test";
import { MARKUP, REFUSALS, with_team } from "./team.js";
import { violations } from "./violations.js";

const GIGABYTE = 1024 ** 3;

test("the admin page", (t) =>
  with_team(t, async (team, step) => {
    const admin = await team.visit("Administrator", "admin.html", {
      viewport: { width: 1100, height: 768 },
      permissions: ["clipboard-read", "clipboard-write"],
    });
    const { page } = admin;
    const dialog = page.getByRole("dialog");
    const row = (name) => page.locator("#people tbody tr", { hasText: name });
    const account = async (name) =>
      (await team.api("GET", "people")).people.find((person) => person.name === name);
    const is_accessible = async () => assert.deepEqual(await violations(page), []);
    /** Has the page load the status now, and waits until it shows it. */
    async function refresh() {
      const card = await page.locator("#server article").elementHandle();
      await page.evaluate(() => document.dispatchEvent(new Event("visibilitychange")));
      await card.waitForElementState("hidden");
    }
    async function name_of(link) {
      const headers = { Authorization: `Bearer ${new URL(link).searchParams.get("token")}` };
      return (await (await fetch(new URL("api/v1/me", link), { headers })).json()).name;
    }
    async function take_link() {
      await admin.button("Copy").click();
      await admin.button("Copied").waitFor();
      await admin.button("Done").click();
      return page.evaluate(() => navigator.clipboard.readText());
    }
    async function start_adding(name) {
      await admin.button("Add a person").click();
      await admin.control("Name").fill(name);
    }
    let link;

    await step("a person is added, and their link is shown once", async () => {
      await start_adding(` ${MARKUP} `);
      assert.equal(await row("Administrator").getByRole("button").count(), 0);
      await is_accessible();
      await refresh();
      await page.keyboard.press("Enter");
      await admin.control("Sign-in link").waitFor();
      await is_accessible();
      link = await take_link();
      assert.match(await row(MARKUP).innerText(), /Artist\s+0 bytes/);
      const newcomer = await team.browser();
      await newcomer.page.goto(link);
      await newcomer.page.locator("#me").getByText(MARKUP).waitFor();
      await newcomer.page.close();
    });

    await step(
      "a name that is taken is refused in the dialog",
      async () => {
        await start_adding(MARKUP);
        await page.keyboard.press("Enter");
        assert.ok((await dialog.getByRole("alert").innerText()).includes(MARKUP));
        await admin.button("Cancel").click();
      },
      REFUSALS,
    );

    await step("a new token takes the place of the old one", async () => {
      await admin.button(`New token for ${MARKUP}`).click();
      await admin.button("Replace token").click();
      assert.equal(await name_of(await take_link()), MARKUP);
      assert.equal(await name_of(link), undefined);
    });

    await step("a quota is set, lifted and reset, and the focus stays", async () => {
      const opener = admin.button(`Quota for ${MARKUP}`);
      for (const [choice, expected] of [
        ["A quota of their own", [1.5 * GIGABYTE, true]],
        ["No limit", [null, true]],
        ["The server’s default", [null, false]],
      ]) {
        await opener.click();
        await page.getByRole("radio", { name: new RegExp(`^${choice}`) }).check();
        if (expected[0]) {
          await admin.type("Quota in GB", 1.5);
          await is_accessible();
        }
        await admin.button("Save").click();
        await dialog.waitFor({ state: "detached" });
        await refresh();
        const { quota, own_quota } = await account(MARKUP);
        assert.deepEqual([quota, own_quota], expected);
        assert.equal((await row(MARKUP).innerText()).includes("of 1.5 GB"), quota !== null);
        assert.ok(await opener.evaluate((button) => button === document.activeElement));
        if (quota) await is_accessible();
      }
    });

    await step("a removed person's project waits for a namesake, or goes to an heir", async () => {
      await team.api("POST", "people", { name: "Ana", role: "artist" });
      await team.api("PATCH", "projects/square/sharing", { owner: MARKUP });
      await refresh();
      await admin.button(`Remove ${MARKUP}`).click();
      await is_accessible();
      await admin.button("Remove").click();
      await row(MARKUP).waitFor({ state: "detached" });
      await start_adding(MARKUP);
      await page.keyboard.press("Enter");
      await dialog.getByText("They get 1 project").waitFor();
      await admin.button("Done").click();

      await admin.button(`Remove ${MARKUP}`).click();
      await admin.control("Give their 1 project to").selectOption("Ana");
      await admin.button("Remove").click();
      await row(MARKUP).waitFor({ state: "detached" });
      assert.deepEqual((await account("Ana")).projects, ["square"]);
    });

    await step("memory, a full disk and a project that cannot be saved are shown", async () => {
      const shown = await page.locator("#server").innerText();
      assert.match(shown, /\d .B of disk free, with a reserve of \d[^]*Memory\s+\d.* of \d/);
      await page.route("**/api/v1/status", async (route) => {
        const json = await (await route.fetch()).json();
        json.disk.free_bytes = json.disk.reserve_bytes;
        const fault = { unsaved: 3, storage_fault: "the disk is full" };
        json.devices[0].projects = [{ id: "a", name: "A", device_bytes: 0, viewers: [], ...fault }];
        await route.fulfill({ json });
      });
      await refresh();
      await page.getByText("The disk is down to its reserve").waitFor();
      await page.getByText(/“A” cannot be saved: The disk is full.*lose 3 changes/).waitFor();
      await page.setViewportSize({ width: 360, height: 640 });
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
      await is_accessible();
      await page.unrouteAll({ behavior: "ignoreErrors" });
    });
  }));
