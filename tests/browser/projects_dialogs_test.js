// The editor's project dialogs; those for exports are in download_test.js.

import assert from "node:assert/strict";
import { assert_same_map, changed_texels } from "./images.js";
import { choose, color_png, drop, file, get_json, grey_png } from "./projects_files.js";
import { middle_color, squares, write_files, zip } from "./projects_files.js";
import { CENTER, SQUARE, write_square_scene } from "./square_scene.js";
import { editor_test } from "./editor.js";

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
async function answer(editor, name) {
  await editor.page.getByRole("dialog").getByRole("button", { name, exact: true }).click();
  await editor.page.getByRole("dialog").waitFor({ state: "detached" });
}

editor_test(
  "versions are saved, restored and deleted",
  { scene: scene_with(SMALL_SQUARE) },
  async (editor) => {
    const { page, server } = editor;
    const names = async () =>
      (await get_json(server, "projects/square/versions")).versions.map(({ name }) => name);
    await editor.open();
    await editor.dab(CENTER);
    const first = await editor.map();

    await editor.button("Versions").click();
    await page.getByLabel("Version name").fill(MARKUP);
    await page.keyboard.press("Enter");
    await editor.button(`Restore ${MARKUP}`).waitFor();
    await editor.button("Save version").click();
    await editor.button("Restore Version 2").focus();
    assert.deepEqual(await names(), ["Version 2", MARKUP]);
    assert.equal(await page.locator('img[src="x"]').count(), 0);
    await editor.button("Done").press("Control+z");
    await answer(editor, "Done");
    assert.deepEqual(editor.sent_of_type("undo"), [], "keys in a dialog do not reach the model");

    await editor.dab(CENTER);
    const second = await editor.map();
    assert.ok(changed_texels(first, second).length > 0);
    await editor.button("Versions").click();
    await editor.button("Delete Version 2").click();
    await editor.button("Delete").click();
    await editor.button("Restore Version 2").waitFor({ state: "detached" });
    assert.deepEqual(await names(), [MARKUP]);
    await answer(editor, `Restore ${MARKUP}`);
    assert_same_map(await editor.map(), first);

    await editor.button(/rename project/).click();
    await page.getByRole("dialog").getByLabel("Name").fill("Slab");
    await answer(editor, "Rename");
    assert.equal((await description(editor)).name, "Slab");
  },
);

editor_test(
  "maps are replaced and resized, and shared UVs are made anew",
  { scene: scene_with({ ...SMALL_SQUARE, mesh: "twins.obj" }), expected_errors: /status of 422/ },
  async (editor) => {
    const dialog = editor.page.getByRole("dialog");
    const object = async () => (await description(editor)).objects[0];
    const notice = editor.page.locator(".notice", { hasText: /overlap|share/ });
    await editor.open({ keep_warnings: true });
    await notice.waitFor();
    await editor.tab("Object");
    await editor.act(() => editor.type("Depth value", 0.000123));
    const depth = await editor.control("Depth value").evaluate((input) => ({
      value: input.valueAsNumber,
      fits: input.scrollWidth <= input.clientWidth,
    }));
    assert.deepEqual(depth, { value: 0.000123, fits: true });
    await editor.button("Maps…").click();

    await choose(editor.button("Replace height map"), [file("cut.png", "\x89PNG")]);
    assert.match(await dialog.getByRole("alert").innerText(), /^cut\.png: /);
    await choose(editor.button("Replace height map"), [grey_png("new.png", 32, 40000)]);
    await dialog.getByText("Height map replaced").waitFor();
    assert.deepEqual(await editor.map(), new Uint16Array(64 * 64).fill(40000));

    for (const name of ["Colour", "Roughness", "Metallic", "Normal", "Emission"]) {
      const add = editor.button(`Add ${name.toLowerCase()} map`);
      await choose(add, [color_png("any.png", [0, 255, 0])]);
      await dialog.getByText(`${name} map added`).waitFor();
    }
    assert.deepEqual((await object()).materials[0].maps.sort(), [
      "color_map",
      "emission_map",
      "metallic_map",
      "normal_map",
      "roughness_map",
    ]);

    await dialog.getByLabel("Resolution").selectOption("256");
    await editor.button("Resize").click();
    await dialog.getByText("256 × 256").waitFor();
    assert.equal((await object()).map.width, 256);

    assert.ok((await object()).overlapping_uvs);
    const offer = dialog.getByRole("status").filter({ hasText: "share UVs" });
    await offer.getByRole("button", { name: "Make new UVs" }).click();
    await offer.waitFor({ state: "detached" });
    assert.ok(!(await object()).overlapping_uvs);
    await notice.waitFor({ state: "detached" });

    const tiles = [grey_png("h.1001.png", 16, 100), grey_png("h.1002.png", 16, 200)];
    await choose(editor.button("Replace height map"), tiles);
    await dialog.getByText("Height map replaced").waitFor();
    assert.deepEqual(new Set(await editor.map()), new Set([100, 200]));
  },
);

editor_test(
  "objects and images are brought in",
  { scene: scene_with(SMALL_SQUARE) },
  async (editor) => {
    const { page, server } = editor;
    const dialog = page.getByRole("dialog");
    await editor.open();

    await drop(page, write_files(test_folder, [color_png("photo.png", [0, 0, 255])]));
    await dialog.getByRole("radio", { name: "Colour map" }).check();
    await answer(editor, "Use image");
    const colors = await server.get("api/v1/projects/square/objects/square/color.png");
    assert.deepEqual(middle_color(colors), [0, 0, 255]);

    await drop(
      page,
      write_files(test_folder, [squares("rock.obj"), grey_png("height.png", 16, 7)]),
    );
    await dialog.getByRole("button", { name: "Add", exact: true }).click();
    await dialog.getByLabel("Use of height.png").waitFor();
    await answer(editor, "Add");
    assert.equal((await editor.map({ object: "rock" }))[0], 7);

    // Only the server can tell a ZIP of a model from that of a material.
    await drop(page, write_files(test_folder, [zip("model.zip", [squares("nut.obj")])]));
    await page.getByRole("dialog", { name: "Add an object" }).waitFor();
    await answer(editor, "Cancel");

    await editor.tab("Object");
    await editor.button("Add object").click();
    await dialog.getByRole("radio", { name: "Plane" }).check();
    await dialog.getByLabel("Name", { exact: true }).fill("floor");
    await dialog.getByLabel("Map resolution").selectOption("256");
    await answer(editor, "Add");
    const { name, map } = (await description(editor)).objects.at(-1);
    assert.deepEqual([name, map.width], ["floor", 256]);

    const imported = (route) => page.waitForResponse(`**/projects/square/${route}`);
    await editor.tab("Light");
    await Promise.all([
      imported("environment"),
      choose(editor.button("Upload environment…"), [color_png("sky.png", [90, 120, 200])]),
    ]);
    await dialog.waitFor({ state: "detached" });
    assert.equal((await description(editor)).environment.preset, "map");

    await editor.tab("Brush");
    await editor.button("Stamp").click();
    await Promise.all([
      imported("stamps"),
      choose(editor.button("Upload stamp"), [grey_png("knot.v2.png", 16, 65535)]),
    ]);
    await dialog.waitFor({ state: "detached" });
    assert.deepEqual((await description(editor)).stamps, ["knot.v2"]);
  },
);
