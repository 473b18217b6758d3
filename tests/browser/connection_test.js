import assert from "node:assert/strict";
import { NOISE_LEVELS, changed_texels, largest_change } from "./images.js";
import { BESIDE, CENTER } from "./square_scene.js";
import { editor_test } from "./editor.js";

/** Chromium logs every failed connection, and a page cannot stop it. */
const FAILING = {
  coarseness: 4,
  expected_errors: /^WebSocket connection to .* failed|^Failed to load resource/,
};

editor_test(
  "the token leaves the address bar, and a reload works without it",
  {},
  async (editor) => {
    const { page, server } = editor;
    await page.goto(`${server.url.href}&project=square`);
    await editor.wait_for("converged");
    assert.equal(page.url(), `${server.url.origin}/?project=square`);
    await page.reload();
    await editor.wait_for("converged");
    assert.match(await page.locator("#status").innerText(), /Finished\s+1 \/ 1 samples/);
    const device = page.getByText("Rendered on the server");
    assert.match(await device.getAttribute("title"), /^The server’s device: .+\nTraces /);
  },
);

editor_test("the page says when the token or the project is wrong", FAILING, async (editor) => {
  const { page, server } = editor;
  for (const query of ["", "?token=wrong"]) {
    await page.goto(`${server.url.origin}/${query}`);
    await editor.wait_for("unauthorized");
    assert.match(await page.getByRole("alert").innerText(), /link.*token/s);
  }
  await page.goto(`${server.url.href}&project=absent`);
  await editor.wait_for("no_project");
  assert.match(await page.getByRole("alert").innerText(), /no such project/);
  await page.getByRole("link", { name: "Go to the projects" }).click();
  await page.waitForURL("**/projects.html");
});

editor_test("a restart keeps view and brush, and reports a cut stroke", FAILING, async (editor) => {
  const { page, server } = editor;
  await editor.open();
  await editor.drag(BESIDE, { x: BESIDE.x - 80, y: BESIDE.y });
  await editor.press("v");
  await editor.button("Clay").click();
  const turned = await editor.picture();
  // No strength, so that the picture is the same whether or not the server keeps the cut stroke.
  await editor.set_brush({ radius: 33, percent: 0 });
  await page.mouse.move(CENTER.x, CENTER.y);
  await page.mouse.down();

  await server.stop();
  await editor.wait_for("reconnecting");
  assert.match(await page.locator("#notices").innerText(), /stroke was cut/);
  await server.start();
  await editor.wait_for("converged");
  await page.mouse.up();
  assert.ok(largest_change(turned, await editor.picture()) <= NOISE_LEVELS);
  assert.equal(await page.getByLabel("Radius in pixels").inputValue(), "33");
  assert.equal(await editor.button("Clay").getAttribute("aria-pressed"), "true");

  await editor.button("Dismiss").click();
  const before = await editor.map();
  await editor.set_brush({ radius: 33, percent: 50 });
  await editor.dab(CENTER);
  assert.ok(changed_texels(before, await editor.map()).length > 0);

  await server.stop();
  await server.start();
  await page.reload();
  await editor.wait_for("converged");
  assert.ok(await editor.button("Undo").isEnabled(), "undo steps outlast the server and the page");
  await editor.act(() => editor.button("Undo").click());
  assert.equal(changed_texels(before, await editor.map()).length, 0);

  await server.stop();
  await server.start({ token: [...server.token].reverse().join("") });
  await editor.wait_for("unauthorized");
});

editor_test("after an upgrade the page asks to be reloaded", FAILING, async (editor) => {
  const { page, server } = editor;
  let version = "1.0.0";
  await editor.intercept((message, send) =>
    send(message.type === "welcome" ? { ...message, version } : message),
  );
  await editor.open();

  version = "2.0.0";
  await server.stop();
  await server.start();
  await editor.wait_for("outdated");
  assert.match(await page.getByRole("alert").innerText(), /Reload this page/);
  await editor.button("Reload").click();
  await editor.wait_for("converged");
});

editor_test(
  "frames that cannot be decoded still return their credit",
  { coarseness: 4 },
  async (editor) => {
    const { page } = editor;
    let frames_to_spoil = 12; // More than any credit, so that losing one each time would stall.
    await editor.intercept((message, send) => {
      const is_spoilt = Buffer.isBuffer(message) && frames_to_spoil-- > 0;
      send(is_spoilt ? message.subarray(0, 4 + message.readUInt32LE(0)) : message);
    });
    await page.goto(editor.server.url.href);
    await page.locator("#toasts", { hasText: "could not be shown" }).waitFor();
    await editor.wait_for("converged");
    while (frames_to_spoil >= 0) await editor.press("Home");
    assert.ok((await editor.picture()).some((block) => block.level > 0));
  },
);
