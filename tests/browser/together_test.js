import assert from "node:assert/strict";
import { test } from "node:test";
import { dot, normalize, subtract } from "../../web/lib/vector.js";
import {
  NOISE_LEVELS,
  assert_raised_only_along,
  assert_same_map,
  largest_change,
  rise_at,
} from "./images.js";
import { drop, grey_png, write_files } from "./projects_files.js";
import { PATIENCE_MS } from "./server.js";
import { BESIDE, CENTER } from "./square_scene.js";
import { MARKUP, with_team } from "./team.js";

const UPPER = { from: { x: 250, y: 180 }, to: { x: 390, y: 180 }, radius: 20 };
const LOWER = { from: { x: 250, y: 300 }, to: { x: 390, y: 300 }, radius: 20 };

/** Waits until a page shows a named cursor at a pixel, and gives its radius. */
async function cursor_at({ page }, name, pixel) {
  const radius = await page.waitForFunction(
    ([name, { x, y }]) => {
      const cursors = [...document.querySelectorAll(".peer-cursor:not([hidden])")];
      const ring = cursors.find(({ textContent }) => textContent === name)?.querySelector("i");
      const box = ring?.getBoundingClientRect();
      const gap = box && Math.hypot(box.x + box.width / 2 - x, box.y + box.height / 2 - y);
      return gap < 4 && ring.offsetHeight / 2;
    },
    [name, pixel],
  );
  return radius.jsonValue();
}

/** The map as this page's own cookie gets it. */
async function own_map({ page, server }) {
  const route = "api/v1/projects/square/objects/square/displacement.exr";
  const response = await page.request.get(new URL(route, server.url).href);
  assert.ok(response.ok());
  return response.body();
}

/** A page has no input of its own to wait for when it is another's that changes its picture. */
async function same_picture(a, b) {
  const deadline = AbortSignal.timeout(PATIENCE_MS);
  while (largest_change(await a.picture(), await b.picture()) > NOISE_LEVELS)
    assert.ok(!deadline.aborted, "the two pictures differ");
}

test("two people in one project", (t) =>
  with_team(t, async (team, step) => {
    const share = (people) => team.api("PATCH", "projects/square/sharing", people);
    await Promise.all([team.add("Ana"), team.add(MARKUP)]);
    await share({ everyone: "edit" });
    const [ana, ben] = await Promise.all([team.join("Ana"), team.join(MARKUP)]);
    const flat = await ana.map();
    const following = ben.page.locator("#following");

    await step("each sees the other's name and cursor", async () => {
      const chip = ana.button(`Follow ${MARKUP}`);
      assert.equal(await chip.textContent(), MARKUP);
      assert.equal(await chip.locator(".avatar").getAttribute("data-initials"), "IS");
      await ben.button("Follow Ana").waitFor();
      assert.equal(await ben.page.locator("#peers button").count(), 1);
      for (const editor of [ana, ben]) await editor.set_brush({ radius: 20, percent: 30 });
      await ana.page.mouse.move(UPPER.from.x, UPPER.from.y);
      await ben.page.mouse.move(LOWER.from.x, LOWER.from.y);
      assert.ok(Math.abs((await cursor_at(ben, "Ana", UPPER.from)) - 20) <= 1);
      await cursor_at(ana, MARKUP, LOWER.from);
    });

    await step("they sculpt at once, and end on the same map", async () => {
      const both = (action) => Promise.all([action(ana, UPPER), action(ben, LOWER)]);
      await both(({ page }) => page.mouse.down());
      await both(({ page }, { to }) => page.mouse.move(to.x, to.y, { steps: 6 }));
      // Both strokes are open now.
      await both(({ page }) => page.locator(".peer-cursor.sculpting > i").waitFor());
      await both((editor) => editor.act(() => editor.page.mouse.up()));

      const map = await ana.map();
      for (const { to } of [UPPER, LOWER]) assert.ok(rise_at(to, flat, map) > 0);
      assert.ok((await own_map(ana)).equals(await own_map(ben)));
      await same_picture(ana, ben);
    });

    await step("one's undo keeps the other's stroke", async () => {
      await ana.press("Control+z");
      assert_raised_only_along(LOWER, flat, await ana.map());
      assert.ok(await ana.button("Undo").isDisabled());
      assert.ok(await ben.button("Undo").isEnabled());
      await same_picture(ana, ben);
    });

    await step("a cursor is seen through one's own camera, and goes with the pointer", async () => {
      await ana.page.mouse.move(CENTER.x + 60, CENTER.y - 40);
      await ben.press("+");
      const radius = await cursor_at(ben, "Ana", { x: CENTER.x + 72, y: CENTER.y - 48 });
      assert.ok(Math.abs(radius - 24) <= 1);
      await ana.button("Undo").hover();
      await ben.page.locator(".peer-cursor > i").waitFor({ state: "hidden" });
    });

    await step("following takes the other's view, until one moves or stops", async () => {
      await ben.button("Follow Ana").click();
      assert.match(await following.innerText(), /Following Ana/);
      await ana.drag(BESIDE, { x: BESIDE.x - 80, y: BESIDE.y + 20 });
      await same_picture(ana, ben);

      // The move starts from the followed camera, so it backs away along that line of sight.
      await ben.press("-");
      assert.ok(await following.isHidden());
      const [led, own] = [ana, ben].map((editor) => editor.sent_of_type("camera").at(-1));
      const backed = normalize(subtract(own.position, led.position));
      assert.ok(dot(backed, normalize(subtract(led.position, led.target))) > 0.9999);

      await ben.button("Follow Ana").click();
      await ana.press("o");
      await ben.button("Orthographic").and(ben.page.locator('[aria-pressed="true"]')).waitFor();
      await ben.act(() => ben.button("Stop following").click());
      assert.equal(ben.sent_of_type("camera").at(-1).projection, "orthographic");
      await same_picture(ana, ben);
      const kept = await ben.picture();
      await ana.press("Home");
      await ben.press("v");
      await ben.act(() => ben.button("Path-traced view").click());
      assert.ok(largest_change(kept, await ben.picture()) <= NOISE_LEVELS);
    });

    await step("losing the right to edit leaves only the view, until it is back", async () => {
      const { page } = ben;
      await ben.press("Home");
      await ben.button("Export").click();
      await share({ everyone: "view" });
      await page.getByText("View only", { exact: true }).waitFor();
      assert.equal(await page.getByRole("dialog").count(), 0);
      for (const name of ["Clay", "Undo", "Render", "Export", "Versions", "Share", "Side panel"])
        assert.equal(await ben.button(name).count(), 0, name);
      assert.ok(await ben.button(/rename project/).isDisabled());

      const map = await ben.map();
      ben.sent.length = 0;
      await drop(page, write_files(team.folder, [grey_png("height.png", 16, 0)]));
      await page.keyboard.press("Control+z");
      await ben.drag(CENTER, { x: CENTER.x + 20, y: CENTER.y });
      assert.ok(ben.sent_of_type("camera").length > 0, "a drag on the model orbits");
      assert.deepEqual([...ben.sent_of_type("undo"), ...ben.sent_of_type("stroke_begin")], []);
      assert.equal(await page.getByRole("dialog").count(), 0);
      assert_same_map(await ben.map(), map);

      await share({ everyone: "edit" });
      await ben.button("Export").waitFor();
      await ben.dab(CENTER);
      assert.ok(rise_at(CENTER, map, await ben.map()) > 0);
    });

    await step("one who leaves is followed no more", async () => {
      await ben.button("Follow Ana").click();
      await ana.page.close();
      await ben.page.getByText("Ana has left").waitFor();
      assert.ok(await following.isHidden());
      assert.ok(await ben.page.locator("#peers").isHidden());
    });
  }));
