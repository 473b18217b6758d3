import assert from "node:assert/strict";
import { readFileSync, truncateSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { decode_map } from "./images.js";
import { choose, color_png, drop, file, grey_png, squares } from "./projects_files.js";
import { write_files, zip } from "./projects_files.js";
import { with_start_page } from "./projects_start_page.js";

const MARKUP = "<img src=x> Küh #1 50%?";

async function heights_of({ server }, { id, objects }) {
  const object = encodeURIComponent(objects[0].name);
  return decode_map(await server.get(`api/v1/projects/${id}/objects/${object}/displacement.png`));
}

function file_names({ dialog }) {
  return dialog.getByRole("list", { name: "Files" }).locator(".one-line").allTextContents();
}

test("making projects on the start page", (t) =>
  with_start_page(t, async (page_test) => {
    await page_test("a primitive gets the chosen name and resolution", {}, async (start) => {
      await start.open();
      await start.button("Torus").click();
      await start.page.getByLabel("Map resolution").selectOption("256");
      await start.page.getByLabel("Name", { exact: true }).fill("Ring");
      await start.page.keyboard.press("Enter");
      const { name, objects } = await start.opened_project();
      assert.deepEqual([name, objects[0].name, objects[0].map.width], ["Ring", "torus", 256]);
    });

    await page_test("the tower example opens with its fills", {}, async (start) => {
      await start.open();
      await start.button("Brick tower").click();
      const { scene } = await start.opened_project();
      assert.ok(scene.objects.some(({ layers }) => layers.some(({ fill }) => fill?.text)));
    });

    await page_test("a dropped folder brings a mesh and its maps", {}, async (start) => {
      const folder = path.join(start.folder, "rock");
      write_files(folder, [squares("rock.obj"), file(".DS_Store", "")]);
      write_files(path.join(folder, "textures"), [
        grey_png("rock_height.png", 32, 13107),
        color_png("rock_color.png", [255, 0, 0]),
      ]);
      const expected = ["rock.obj", "rock_color.png", "rock_height.png"];
      await start.open();
      await start.page.getByRole("button", { name: "Import files" }).click();
      await choose(start.button("Choose a folder…"), folder);
      await start.dialog.getByText("3 files").waitFor();
      assert.deepEqual(await file_names(start), expected);
      await start.button("Cancel").click();
      await start.dialog.waitFor({ state: "detached" });

      await drop(start.page, [folder]);
      await start.dialog.waitFor();
      assert.deepEqual(await file_names(start), expected);
      await start.create_with_guesses();
      const project = await start.opened_project();
      assert.equal(project.name, "rock");
      assert.deepEqual(project.scene.objects[0].materials[0].maps, ["color_map"]);
      assert.deepEqual(await heights_of(start, project), new Uint16Array(32 * 32).fill(13107));
    });

    await page_test("warnings come before the editor, and stay text", {}, async (start) => {
      await start.open();
      await start.start_import([
        squares(`${MARKUP}.obj`),
        grey_png("height.png", 16, 0),
        color_png(`${MARKUP}_normal.png`, [128, 128, 255]),
      ]);
      await start.create_with_guesses();
      const warnings = await start.dialog.getByRole("list", { name: "Warnings" }).innerText();
      assert.ok(warnings.includes(`${MARKUP}_normal.png`), warnings);
      assert.equal(await start.page.locator('img[src="x"]').count(), 0);
      await start.button("Open project").click();
      assert.equal((await start.opened_project()).name, MARKUP);
    });

    await page_test("the guessed uses of images can be corrected", {}, async (start) => {
      await start.open();
      await start.start_import([
        squares("egg.obj"),
        color_png("egg_color.png", [255, 0, 0]),
        grey_png("egg_rough.png", 32, 13107),
        grey_png("egg_metal.png", 16, 65535),
        color_png("snapshot.png", [0, 0, 255]),
      ]);
      await start.button("Create").click();
      const use_of = (name) => start.dialog.getByLabel(`Use of ${name}`);
      assert.equal(await use_of("egg_color.png").inputValue(), "color");
      assert.equal(await use_of("egg_rough.png").inputValue(), "roughness");
      assert.equal(await use_of("snapshot.png").inputValue(), "unused");
      await use_of("egg_rough.png").selectOption("height");
      await use_of("egg_metal.png").selectOption("unused");
      await start.button("Create").click();
      const project = await start.opened_project();
      assert.deepEqual(project.warnings, [], "what was shown as unused needs no warning");
      assert.deepEqual(project.scene.objects[0].materials[0].maps, ["color_map"]);
      assert.deepEqual(await heights_of(start, project), new Uint16Array(32 * 32).fill(13107));
    });

    await page_test("a ZIP of everything has its images listed", {}, async (start) => {
      await start.open();
      await start.start_import([
        zip("all.zip", [squares("nut.obj"), grey_png("nut_height.png", 16, 900)]),
      ]);
      await start.create_with_guesses();
      assert.equal((await heights_of(start, await start.opened_project()))[0], 900);
    });

    const refused = { expected_errors: /status of 422/ };
    await page_test("a scene's missing file is named, and can be added", refused, async (start) => {
      const objects = [{ mesh: "../models/wall.obj", displacement: { map: "maps/bricks.png" } }];
      await start.open();
      await start.start_import([
        file("wall.json", JSON.stringify({ objects })),
        squares("wall.obj"),
      ]);
      await start.button("Create").click();
      assert.match(await start.dialog.getByRole("alert").innerText(), /bricks\.png/);
      assert.deepEqual(start.stored_uploads(), []);

      await drop(start.page, write_files(start.folder, [grey_png("bricks.png", 16, 40000)]));
      await start.dialog.getByText("3 files").waitFor();
      await start.button("Create").click();
      assert.equal((await heights_of(start, await start.opened_project()))[0], 40000);
    });

    await page_test("a downloaded archive imports as the same project", {}, async (start) => {
      await start.open();
      const [download] = await Promise.all([
        start.page.waitForEvent("download"),
        start.command("square", "Download archive"),
      ]);
      assert.equal(download.suggestedFilename(), "square.burin");
      await start.start_import([file("square.burin", readFileSync(await download.path()))]);
      await start.button("Create").click();
      const copy = await start.opened_project();
      const original = (await start.listed()).find(({ id }) => id === "square");
      assert.notEqual(copy.id, original.id);
      assert.deepEqual([copy.name, copy.objects], [original.name, original.objects]);
    });

    await page_test("files over the limit are refused before they are sent", {}, async (start) => {
      const paths = write_files(start.folder, [squares("scan.obj"), file("scan_height.exr", "")]);
      truncateSync(paths[1], 3 * 1024 ** 3);
      await start.open();
      const requests = [];
      start.page.on("request", (request) => requests.push(request.url()));
      await drop(start.page, paths);
      await start.button("Create").click();
      assert.match(await start.dialog.getByRole("alert").innerText(), /3 GB.*2 GB/);
      assert.deepEqual(
        requests.filter((url) => url.includes("uploads")),
        [],
      );

      await start.button("Leave out scan_height.exr").click();
      assert.deepEqual(await file_names(start), ["scan.obj"]);
    });

    await page_test("an upload shows its progress, and can be cancelled", {}, async (start) => {
      const { page } = start;
      const files = [squares("slow.obj"), grey_png("slow_height.png", 16, 0)];
      const [mesh_bytes, map_bytes] = files.map(({ buffer }) => buffer.length);
      await start.open();
      const before = await start.listed();
      await start.start_import(files);

      // A request that is routed and never answered stands for a slow link.
      await page.route("**/slow_height.png", () => {});
      await start.button("Create").click();
      await page.getByText(`${mesh_bytes} bytes of ${mesh_bytes + map_bytes} bytes`).waitFor();
      assert.equal(start.stored_uploads().length, 1);
      await start.button("Cancel").click();
      await start.button("Create").waitFor();
      assert.deepEqual(start.stored_uploads(), []);
      assert.equal((await start.listed()).length, before.length);
      assert.equal(await start.dialog.getByRole("alert").count(), 0);

      await page.unroute("**/slow_height.png");
      let hold;
      const held = new Promise((resolve) => (hold = resolve));
      // The page also lists the projects again, for late thumbnails.
      await page.route("**/api/v1/projects", (route) =>
        route.request().method() === "POST" ? hold(route) : route.continue(),
      );
      await start.create_with_guesses();
      await page.getByText("Importing…").waitFor();
      await page.keyboard.press("Escape");
      assert.ok(await start.dialog.isVisible(), "an import cannot be called back");
      await (await held).continue();
      assert.equal((await start.opened_project()).name, "slow");
    });
  }));
