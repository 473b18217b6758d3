// The studio's project dialogs; those for exports are in download_test.js.

import assert from "node:assert/strict";
import { assert_same_map, changed_texels } from "./images.js";
import { choose, color_png, drop, file, get_json, grey_png } from "./projects_files.js";
import { middle_color, squares, write_files } from "./projects_files.js";
import { CENTER, SQUARE, write_square_scene } from "./square_scene.js";
import { studio_test } from "./studio.js";

const MARKUP = "<img src=x>";
const SMALL_SQUARE = { ...SQUARE, displacement: { ...SQUARE.displacement, resolution: 64 } };

/** The temporary folder of the test that is running. */
let test_folder;

function scene_with(object) {
  return (folder) => {
    test_folder = folder;
    write_files(folder, [squares("twins.obj", [0, 0])]);
    return write_square_scene(folder, { objects: [object], render: { samples: 1 } });
  };
}

async function description({ server }) {
  return (await get_json(server, "projects/square")).scene;
}

/** Presses a button that does its work and then closes the dialog. */
async function answer(studio, name) {
  await studio.page.getByRole("dialog").getByRole("button", { name, exact: true }).click();
  await studio.page.getByRole("dialog").waitFor({ state: "detached" });
}

studio_test(
  "versions are saved, restored and deleted",
  { scene: scene_with(SMALL_SQUARE) },
  async (studio) => {
    const { page, server } = studio;
    const names = async () =>
      (await get_json(server, "projects/square/versions")).versions.map(({ name }) => name);
    await studio.open();
    await studio.dab(CENTER);
    const first = await studio.map();

    await studio.button("Versions").click();
    await page.getByLabel("Version name").fill(MARKUP);
    await page.keyboard.press("Enter");
    await studio.button(`Restore ${MARKUP}`).waitFor();
    await studio.button("Save version").click();
    await studio.button("Restore Version 2").focus();
    assert.deepEqual(await names(), ["Version 2", MARKUP]);
    assert.equal(await page.locator('img[src="x"]').count(), 0);
    await studio.button("Done").press("Control+z");
    await answer(studio, "Done");
    assert.deepEqual(studio.sent_of_type("undo"), [], "keys in a dialog do not reach the model");

    await studio.dab(CENTER);
    const second = await studio.map();
    assert.ok(changed_texels(first, second).length > 0);
    await studio.button("Versions").click();
    await studio.button("Delete Version 2").click();
    await studio.button("Delete").click();
    await studio.button("Restore Version 2").waitFor({ state: "detached" });
    assert.deepEqual(await names(), [MARKUP]);
    await answer(studio, `Restore ${MARKUP}`);
    assert_same_map(await studio.map(), first);

    await studio.button("Rename project").click();
    await page.getByRole("dialog").getByLabel("Name").fill("Slab");
    await answer(studio, "Rename");
    assert.equal((await description(studio)).name, "Slab");
  },
);

studio_test(
  "maps are replaced and resampled, and shared UVs get a fresh atlas",
  { scene: scene_with({ ...SMALL_SQUARE, mesh: "twins.obj" }), expected_errors: /status of 422/ },
  async (studio) => {
    const dialog = studio.page.getByRole("dialog");
    const object = async () => (await description(studio)).objects[0];
    const notice = studio.page.locator(".notice", { hasText: /overlap|share/ });
    await studio.open({ keep_warnings: true });
    await notice.waitFor();
    await studio.tab("Object");
    await studio.act(() => studio.type("Depth value", 0.000123));
    const depth = await studio.control("Depth value").evaluate((input) => ({
      value: input.valueAsNumber,
      fits: input.scrollWidth <= input.clientWidth,
    }));
    assert.deepEqual(depth, { value: 0.000123, fits: true });
    await studio.button("Maps…").click();

    await choose(studio.button("Replace height map"), [file("cut.png", "\x89PNG")]);
    assert.match(await dialog.getByRole("alert").innerText(), /^cut\.png: /);
    await choose(studio.button("Replace height map"), [grey_png("new.png", 32, 40000)]);
    await dialog.getByText("Height map replaced").waitFor();
    assert.deepEqual(await studio.map(), new Uint16Array(32 * 32).fill(40000));

    for (const name of ["Colour", "Roughness", "Metallic"]) {
      const add = studio.button(`Add ${name.toLowerCase()} map`);
      await choose(add, [color_png("any.png", [0, 255, 0])]);
      await dialog.getByText(`${name} map added`).waitFor();
    }
    assert.deepEqual((await object()).materials[0].maps.sort(), [
      "color_map",
      "metallic_map",
      "roughness_map",
    ]);

    await dialog.getByLabel("Resolution").selectOption("256");
    await studio.button("Resample").click();
    await dialog.getByText("256 × 256").waitFor();
    assert.equal((await object()).map.width, 256);

    assert.ok((await object()).overlapping_uvs);
    const offer = dialog.getByRole("status").filter({ hasText: "share UVs" });
    await offer.getByRole("button", { name: "Make a fresh atlas" }).click();
    await offer.waitFor({ state: "detached" });
    assert.ok(!(await object()).overlapping_uvs);
    await notice.waitFor({ state: "detached" });

    const tiles = [grey_png("h.1001.png", 16, 100), grey_png("h.1002.png", 16, 200)];
    await choose(studio.button("Replace height map"), tiles);
    await dialog.getByText("Height map replaced").waitFor();
    assert.deepEqual(new Set(await studio.map()), new Set([100, 200]));
  },
);

studio_test(
  "objects and images are brought in",
  { scene: scene_with(SMALL_SQUARE) },
  async (studio) => {
    const { page, server } = studio;
    const dialog = page.getByRole("dialog");
    await studio.open();

    await drop(page, write_files(test_folder, [color_png("photo.png", [0, 0, 255])]));
    await dialog.getByRole("radio", { name: "Colour map" }).check();
    await answer(studio, "Use image");
    const colors = await server.get("api/v1/projects/square/objects/square/color.png");
    assert.deepEqual(middle_color(colors), [0, 0, 255]);

    await drop(
      page,
      write_files(test_folder, [squares("rock.obj"), grey_png("height.png", 16, 7)]),
    );
    await answer(studio, "Add");
    assert.equal((await studio.map({ object: "rock" }))[0], 7);

    await studio.tab("Object");
    await studio.button("Add object").click();
    await dialog.getByRole("radio", { name: "Plane" }).check();
    await dialog.getByLabel("Name", { exact: true }).fill("floor");
    await dialog.getByLabel("Map resolution").selectOption("256");
    await answer(studio, "Add");
    const { name, map } = (await description(studio)).objects.at(-1);
    assert.deepEqual([name, map.width], ["floor", 256]);

    const imported = (route) => page.waitForResponse(`**/projects/square/${route}`);
    await studio.tab("Light");
    await Promise.all([
      imported("environment"),
      choose(studio.button("Upload environment…"), [color_png("sky.png", [90, 120, 200])]),
    ]);
    await dialog.waitFor({ state: "detached" });
    assert.equal((await description(studio)).environment.preset, "map");

    await studio.tab("Brush");
    await studio.button("Stamp").click();
    await Promise.all([
      imported("stamps"),
      choose(studio.button("Upload stamp"), [grey_png("knot.v2.png", 16, 65535)]),
    ]);
    await dialog.waitFor({ state: "detached" });
    assert.deepEqual((await description(studio)).stamps, ["knot.v2"]);
  },
);
