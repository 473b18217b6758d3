import assert from "node:assert/strict";
import { inflateRawSync } from "node:zlib";
import { PNG } from "pngjs";
import { CENTER, SQUARE, VIEW, write_square_scene } from "./square_scene.js";
import { editor_test } from "./editor.js";
import { MARKUP } from "./team.js";

const small_square = { ...SQUARE, displacement: { ...SQUARE.displacement, resolution: 128 } };
const scene = (folder) => write_square_scene(folder, { objects: [small_square] });
const SIZE = { width: VIEW.width / 8, height: VIEW.height / 8 };

/** The files of a ZIP, by name. */
function unzip(bytes) {
  const files = {};
  const end = bytes.lastIndexOf("PK\x05\x06");
  let entry = bytes.readUInt32LE(end + 16);
  for (let left = bytes.readUInt16LE(end + 10); left > 0; --left) {
    const [name, extra, comment] = [28, 30, 32].map((at) => bytes.readUInt16LE(entry + at));
    const header = bytes.readUInt32LE(entry + 42);
    const start = header + 30 + bytes.readUInt16LE(header + 26) + bytes.readUInt16LE(header + 28);
    const content = bytes.subarray(start, start + bytes.readUInt32LE(entry + 20));
    const is_stored = bytes.readUInt16LE(entry + 10) === 0;
    const file = is_stored ? content : inflateRawSync(content);
    files[bytes.toString("utf8", entry + 46, entry + 46 + name)] = file;
    entry += 46 + name + extra + comment;
  }
  return files;
}

/** The channels of a picture where the view has `pixel`. */
function color_at({ data, width }, pixel) {
  const [x, y] = [pixel.x, pixel.y].map((value) => Math.floor((value * width) / VIEW.width));
  const [red, green, blue, alpha] = data.subarray(4 * (y * width + x));
  return { red, green, blue, alpha };
}

editor_test("jobs are rendered, steered and saved", { scene, coarseness: 4 }, async (editor, t) => {
  const { page, server } = editor;
  const job = async (id) => JSON.parse(await server.get(`api/v1/jobs/${id}`));
  const row = (id) => page.getByRole("listitem", { name: `Job ${id}`, exact: true });
  const reaches = (id, state) =>
    row(id)
      .and(page.locator(`[data-state="${state}"]`))
      .waitFor();
  const press = (id, name) => row(id).getByRole("button", { name, exact: true });
  const keys = [];
  page.on("request", (sent) => keys.push(sent.headers()["idempotency-key"]));
  await editor.open();

  await t.test("a picture has the page's camera and the last stroke", async () => {
    for (let step = 0; step < 6; ++step) await page.keyboard.press("Shift+ArrowRight");
    await editor.wait_for_picture();
    // The square has moved right by a quarter of the view's height.
    const middle = { x: CENTER.x + VIEW.height / 4, y: CENTER.y };
    await page.keyboard.press("8");
    await editor.set_brush({ radius: 50, percent: 100 });
    await page.mouse.click(middle.x, middle.y);
    await editor.button("Render").click();
    assert.equal(await editor.control("Width").inputValue(), String(VIEW.width));
    await editor.type("Width", SIZE.width);
    await editor.type("Height", SIZE.height);
    await editor.control("Denoise").uncheck();
    await editor.control("Transparent").check();
    await editor.button("Start render").click();
    await reaches(1, "done");
    await row(1).locator("img").waitFor();

    const { name, bytes } = await editor.download_by(press(1, "Download"));
    assert.match(name, /^square.*\.png$/);
    const picture = PNG.sync.read(bytes);
    assert.deepEqual({ width: picture.width, height: picture.height }, SIZE);
    assert.equal(color_at(picture, { x: CENTER.x - 60, y: CENTER.y }).alpha, 0);
    const bare = color_at(picture, { x: middle.x + 100, y: middle.y });
    assert.equal(bare.alpha, 255);
    assert.ok(Math.abs(bare.green - bare.blue) < 5, "the square is not grey");
    const painted = color_at(picture, middle);
    assert.ok(painted.green > painted.blue + 20, "the paint is missing");
    await page.getByText("Job 1 is done").waitFor();

    await editor.button("Done").click();
    await page.locator(".notice img").click();
    const shown = await page.getByAltText("The picture of job 1").evaluate(async (image) => {
      await image.decode();
      return { width: image.naturalWidth, height: image.naturalHeight };
    });
    assert.deepEqual(shown, SIZE);
    await editor.button("Done").click();
    await editor.button("Render").click();
  });

  await t.test("a turntable that is sent twice is one job, and comes as a ZIP", async () => {
    await page.getByRole("radio", { name: "Turntable" }).check();
    await editor.type("Frames", 3);
    const cut_reply = async (route) => route.fulfill({ response: await route.fetch(), body: "{" });
    await page.route("**/api/v1/jobs", cut_reply, { times: 1 });
    await editor.button("Start render").click();
    await page.getByRole("dialog").getByRole("alert").waitFor();
    await editor.button("Start render").click();
    await reaches(2, "done");
    await assert.rejects(job(3), /404/);
    const { name, bytes } = await editor.download_by(press(2, "Download ZIP"));
    assert.equal(name, "square.zip");
    const frames = Object.values(unzip(bytes)).map((file) => PNG.sync.read(file));
    assert.deepEqual(
      frames.map(({ width, height }) => ({ width, height })),
      [SIZE, SIZE, SIZE],
    );
    assert.equal(new Set(frames.map(({ data }) => data.toString("hex"))).size, 3);

    await press(2, "View").click();
    const picture = page.getByAltText("The picture of job 2");
    const first = await picture.getAttribute("src");
    await page.getByRole("slider", { name: "frame 1" }).fill("2");
    assert.notEqual(await picture.getAttribute("src"), first);
    await page.keyboard.press("Escape");
  });

  await t.test("a long job is given priority, cancelled, retried and removed", async () => {
    await editor.type("Samples", 1000000);
    await editor.button("Start render").click();
    await row(3).getByLabel("Priority").selectOption("High priority");
    await press(3, "Cancel").click();
    await reaches(3, "cancelled");
    const { state, priority } = await job(3);
    assert.deepEqual({ state, priority }, { state: "cancelled", priority: 10 });
    assert.equal(new Set(keys.filter(Boolean)).size, 3);

    await press(3, "Retry").click();
    await press(3, "Cancel").waitFor();
    await press(3, "Remove").click();
    assert.match((await job(3)).state, /queued|running/);
    await editor.button("Delete").click();
    await row(3).waitFor({ state: "detached" });
    await assert.rejects(job(3), /404/);
  });

  await t.test("the jobs page lists them all, a page at a time", async () => {
    for (let count = 0; count < 24; ++count) {
      const response = await fetch(new URL("api/v1/jobs", server.url), {
        method: "POST",
        headers: { Authorization: `Bearer ${server.token}` },
        body: JSON.stringify({ project: "square", name: MARKUP, samples: 1000000 }),
      });
      assert.equal(response.status, 201);
    }
    await page.goto(new URL("projects.html", server.url).href);
    await page.getByRole("link", { name: "Jobs" }).click();
    await row(27).getByText(MARKUP).waitFor();
    assert.equal(await page.getByRole("listitem").count(), 25);
    await editor.button("Older").click();
    await row(1).waitFor();
    assert.equal(await page.getByRole("listitem").count(), 1);
    await editor.button("Newer").click();
    await row(2).waitFor();
  });
});
