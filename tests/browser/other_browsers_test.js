// The editor's main path in Firefox and WebKit. Chromium takes the same path, so a failure shows
// whether it is peculiar to one browser.

import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { test } from "node:test";
import {
  BLOCK_PIXELS,
  NOISE_LEVELS,
  assert_raised_only_along,
  assert_same_map,
  distance_to_segment,
  largest_change,
} from "./images.js";
import { REPOSITORY, Server } from "./server.js";
import { BESIDE, CENTER, write_square_scene } from "./square_scene.js";
import { BROWSERS } from "./webdriver_browsers.js";
import { KEY, WebDriverEditor } from "./webdriver_editor.js";
import { start_error_proxy } from "./webdriver_errors.js";
import { ProcessGroup, poll } from "./webdriver_process.js";

/** A tablet's. */
const PIXEL_RATIO = 2;
/** Off both axes, so that a mirrored or transposed map fails. */
const STROKE = { from: { x: 240, y: 170 }, to: { x: 300, y: 185 }, radius: 24 };
/** How far a stroke's shadow and bounce light may show, in radii. */
const LIGHT_REACH = 4;
/** Of 255: less than the lit square differs from the background by. */
const CONTRAST_LEVELS = 50;
const SCREENSHOTS = path.join(REPOSITORY, "build", "screenshots");

async function check_picture(editor) {
  assert.equal(await editor.evaluate(() => devicePixelRatio), PIXEL_RATIO);
  const picture = await editor.picture();
  const level_at = (pixel) =>
    picture.find(({ x, y }) => Math.hypot(x - pixel.x, y - pixel.y) < BLOCK_PIXELS).level;
  assert.ok(level_at(CENTER) > level_at(BESIDE) + CONTRAST_LEVELS, "the square does not show");
}

async function check_sculpting(editor) {
  assert.ok(await editor.matches("#undo:disabled"));
  await editor.type("Radius in pixels", STROKE.radius);
  await editor.type("Strength in percent", 80);
  const [flat, flat_picture] = [await editor.map(), await editor.picture()];

  await editor.act(() => editor.drag(STROKE.from, STROKE.to));
  const [sculpted, picture] = [await editor.map(), await editor.picture()];
  assert_raised_only_along(STROKE, flat, sculpted);
  const radii_away = (block) => distance_to_segment(block, STROKE.from, STROKE.to) / STROKE.radius;
  const change_where = (is_included) => largest_change(flat_picture, picture, is_included);
  assert.ok(change_where((block) => radii_away(block) < 1) > NOISE_LEVELS);
  assert.ok(change_where((block) => radii_away(block) > LIGHT_REACH) <= NOISE_LEVELS);

  assert.deepEqual(await editor.ring(), { ...STROKE.to, radius: STROKE.radius });
  await editor.hover(STROKE.from);
  assert.deepEqual(await editor.ring(), { ...STROKE.from, radius: STROKE.radius });

  assert.ok(await editor.matches("#redo:disabled"));
  await editor.act(() => editor.click("#undo"));
  assert_same_map(await editor.map(), flat);
  assert.ok(largest_change(flat_picture, await editor.picture()) <= NOISE_LEVELS);
  await editor.act(() => editor.click("#redo"));
  assert_same_map(await editor.map(), sculpted);

  await editor.act(() => editor.press(KEY.control, "z"));
  assert_same_map(await editor.map(), flat);
  await editor.act(() => editor.press(KEY.control, KEY.shift, "z"));
  assert_same_map(await editor.map(), sculpted);
}

async function check_pointer(editor, pointer_type) {
  const stroke = { from: { x: 340, y: 300 }, to: { x: 400, y: 280 }, radius: STROKE.radius };
  const before = await editor.map();
  await editor.act(() => editor.drag(stroke.from, stroke.to, { pointer_type }));
  assert_raised_only_along(stroke, before, await editor.map());
}

async function check_navigation(editor, buttons) {
  const [map, home] = [await editor.map(), await editor.picture()];
  const drag_left = (from, button) => editor.drag(from, { x: from.x - 90, y: from.y }, { button });
  const moves = {
    "a drag beside the model": () => drag_left(BESIDE),
    "Alt drag": () => editor.hold([KEY.alt], () => drag_left(CENTER)),
    "Alt Shift drag": () => editor.hold([KEY.alt, KEY.shift], () => drag_left(CENTER)),
    "the wheel": () => editor.scroll(CENTER, -200),
  };
  for (const button of buttons) moves[`${button} drag`] = () => drag_left(CENTER, button);
  for (const [name, move] of Object.entries(moves)) {
    await editor.act(move);
    const change = largest_change(home, await editor.picture());
    assert.ok(change > 4 * NOISE_LEVELS, `${name} left the picture as it was`);
    await editor.act(() => editor.press(KEY.home));
    const rest = largest_change(home, await editor.picture());
    assert.ok(rest <= NOISE_LEVELS, `Home did not undo ${name}`);
  }
  assert_same_map(await editor.map(), map);
}

/** Ends with an error of its own, which shows that errors are recorded. */
async function check_no_errors(editor) {
  assert.deepEqual(await editor.errors(), []);
  await editor.evaluate(() => void document.head.append(Object.assign(new Image(), { src: "x:" })));
  await poll("the error to be recorded", async () => (await editor.errors()).length > 0);
}

for (const browser of BROWSERS) {
  const is_installed = Object.values(browser.programs).every(Boolean);
  const advice = `${browser.name} cannot be driven; install ${browser.packages}`;
  const skip = !is_installed && process.env.CI !== "true" && advice;

  test(`a person sculpts, undoes and navigates in ${browser.name}`, { skip }, async (t) => {
    assert.ok(is_installed, advice);
    const folder = mkdtempSync(path.join(tmpdir(), "burin-browser-"));
    const server = new Server(write_square_scene(folder), path.join(folder, "data"));
    const processes = new ProcessGroup(folder);
    let proxy, editor, exit_status;
    try {
      await server.start({ flags: ["--device", "cpu"] });
      proxy = await start_error_proxy(server.url);
      const driver = await browser.start({ processes, folder, pixel_ratio: PIXEL_RATIO });
      editor = new WebDriverEditor(server, driver);
      await editor.open(proxy.url);
      await check_picture(editor);
      await check_sculpting(editor);
      await check_navigation(editor, browser.buttons);
      // The pen comes last, since a touch soon after it is taken for the palm.
      for (const type of browser.pointer_types) await check_pointer(editor, type);
      mkdirSync(SCREENSHOTS, { recursive: true });
      writeFileSync(path.join(SCREENSHOTS, `${browser.name}.png`), await editor.screenshot());
      await check_no_errors(editor);
    } catch (error) {
      t.diagnostic(`page: ${await editor?.errors().catch(String)}`);
      t.diagnostic(`browser: ${processes.log}`);
      t.diagnostic(`server: ${server.log}`);
      throw error;
    } finally {
      await processes.stop();
      proxy?.stop();
      exit_status = await server.stop();
      rmSync(folder, { recursive: true, force: true });
    }
    assert.equal(exit_status, 0, server.log);
  });
}
