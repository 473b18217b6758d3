import assert from "node:assert/strict";
import { test } from "node:test";
import { NOISE_LEVELS, assert_same_map, decode_map, largest_change, rise_at } from "./images.js";
import { NGINX, make_certificate, start_nginx } from "./nginx.js";
import { drop, grey_png, write_files } from "./projects_files.js";
import { BESIDE, CENTER, MAP_SIZE } from "./square_scene.js";
import { REFUSALS, with_team } from "./team.js";

/** More than nginx takes in a request unless it is told otherwise. */
const UPLOAD_BYTES = 2 << 20;

async function exported_map(editor) {
  await editor.button("Export").click();
  const { bytes } = await editor.download_by(editor.button("Download"));
  await editor.page.keyboard.press("Escape");
  return decode_map(bytes);
}

/** Uploads a flat map, sculpts on it, and downloads the result. */
async function work(editor, folder, level) {
  const image = grey_png("height.png", MAP_SIZE, level);
  image.buffer = Buffer.concat([image.buffer, Buffer.alloc(UPLOAD_BYTES)]);
  await drop(editor.page, write_files(folder, [image]));
  await editor.page.getByRole("radio", { name: "Height map" }).check();
  await editor.button("Use image").click();
  await editor.page.getByRole("dialog").waitFor({ state: "detached" });
  await editor.dab(CENTER);
  const map = await exported_map(editor);
  assert.equal(map[0], level);
  assert.ok(rise_at(CENTER, new Uint16Array(map.length).fill(level), map) > 0);
  return map;
}

async function through_nginx(team, step, base) {
  const { server, folder } = team;
  const editor = await team.join("Ana", "square", { base, ignoreHTTPSErrors: true });
  const { page } = editor;
  const strays = [];
  page.on("request", (request) => {
    if (!/^blob:/.test(request.url()) && !request.url().startsWith(base.href))
      strays.push(request.url());
  });

  await step("under nginx's sub-path, one sculpts, uploads and downloads", async () => {
    assert.equal(page.url(), `${base}?project=square`);
    const [cookie] = await page.context().cookies();
    assert.deepEqual([cookie.path, cookie.secure, cookie.httpOnly], ["/burin", true, true]);
    assert_same_map(await work(editor, folder, 30000), await editor.map());
  });

  const restart = async () => {
    await editor.drag(BESIDE, { x: BESIDE.x - 60, y: BESIDE.y });
    await editor.button("Clay").click();
    await page.locator('#saved[data-state="saved"]').waitFor({ state: "attached" });
    const [picture, map] = [await editor.picture(), await editor.map()];
    assert.equal(await server.stop(), 0);
    await editor.wait_for("reconnecting");
    await server.start();
    await editor.wait_for("converged");
    assert.ok(largest_change(picture, await editor.picture()) <= NOISE_LEVELS);
    assert_same_map(await editor.map(), map);
    await editor.dab(CENTER);
    assert.equal(editor.sent_of_type("stroke_begin").at(-1).brush.tool, "clay");
  };
  await step("after a restart the page is back, with its camera and tool", restart, REFUSALS);

  await step("links and the other pages stay under the sub-path", async () => {
    await editor.button("Share").click();
    await editor.button("Make a link").click();
    const link = await editor.control("View-only link").inputValue();
    assert.ok(link.startsWith(`${base}?project=square&token=`), link);
    await editor.button("Done").click();
    await page.locator('#saved[data-state="saved"]').waitFor({ state: "attached" });
    await page.getByRole("link", { name: "Projects" }).click();
    await page.locator('.card[data-project="square"]').waitFor();
    await page.goto(`${base}admin.html?token=${server.token}`);
    await page.locator(".device").waitFor();
    assert.equal(page.url(), `${base}admin.html`);
    assert.deepEqual(strays, []);
  });
  await team.close_pages();
}

test("TLS", (t) =>
  with_team(t, async (team, step) => {
    const { server, folder } = team;
    const certificate = make_certificate(folder);
    await team.add("Ana");
    await team.api("PATCH", "projects/square/sharing", { owner: "Ana" });

    if (NGINX) {
      const nginx = await start_nginx(folder, server.url.port, certificate);
      await through_nginx(team, step, nginx.url).finally(nginx.stop);
    } else {
      const skip = process.env.CI !== "true" && "nginx is not installed";
      await t.test("through nginx", { skip }, () => assert.fail("install nginx"));
    }

    await step("with the server's own certificate, one does the same", async () => {
      assert.equal(await server.stop(), 0);
      await server.start({ flags: ["--tls-cert", certificate.cert, "--tls-key", certificate.key] });
      assert.equal(server.url.protocol, "https:");
      await work(await team.join("Ana", "square", { ignoreHTTPSErrors: true }), folder, 20000);
    });
  }));
