import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { assert_same_map, changed_texels, decode_map } from "./images.js";
import { grey_png, middle_color, squares, write_files } from "./projects_files.js";
import { CENTER, SQUARE, pixel_to_texel, write_square_scene } from "./square_scene.js";
import { editor_test } from "./editor.js";

const EXR_MAGIC = "762f3101";
const MARKUP = "<img src=x>";

const scene_of = (objects) => (folder) =>
  write_square_scene(folder, { objects, render: { samples: 1 } });

/** Picks the named options in the open dialog, and presses Download. */
async function download(editor, ...options) {
  for (const name of options) await editor.page.getByRole("radio", { name, exact: true }).check();
  return editor.download_by(editor.button("Download"));
}

/** The scale and midlevel that the page tells the artist to use with a file. */
async function shown_values({ page }, file_name) {
  const result = page.getByRole("dialog").getByRole("status").filter({ hasText: file_name });
  return {
    scale: Number(await result.getByLabel("Scale").inputValue()),
    midlevel: Number(await result.getByLabel("Midlevel").inputValue()),
  };
}

const small_square = { ...SQUARE, displacement: { ...SQUARE.displacement, resolution: 128 } };

editor_test(
  "every kind of export is saved",
  { scene: scene_of([small_square]) },
  async (editor) => {
    const served = (route) => editor.server.get(`api/v1/projects/square/${route}`);
    await editor.open();
    const flat = await editor.map();
    await editor.set_brush({ radius: 20, percent: 10 });
    await editor.dab(CENTER);
    await editor.button("Export").click();

    const png = await download(editor);
    assert.equal(png.name, "square_displacement.png");
    assert.ok(changed_texels(flat, decode_map(png.bytes)).length > 0);
    assert_same_map(decode_map(png.bytes), await editor.map());
    assert.deepEqual(await shown_values(editor, png.name), { scale: 0.2, midlevel: 0.5 });

    await editor.page.getByRole("radio", { name: "Displaced mesh" }).check();
    await editor.page.getByLabel("Density").selectOption("10000");
    for (const [route, ...options] of [
      ["mesh.obj?triangles=10000"],
      ["mesh.glb?triangles=10000", "GLB"],
      ["mesh.ply?triangles=10000", "PLY"],
      ["mesh.stl?triangles=10000", "STL"],
      ["base.obj", "Base mesh", "OBJ"],
      ["displacement.tif", "Height map", "TIFF"],
      ["displacement.exr", "EXR"],
      ["color.png", "Colour map"],
      ["normal.png", "Normal map"],
      ["bundle.zip", "Bundle"],
    ]) {
      const { name, bytes } = await download(editor, ...options);
      assert.equal(name, `square_${route.split("?")[0]}`);
      assert.ok(bytes.equals(await served(`objects/square/${route}`)), name);
    }

    const add_on = await editor.download_by(editor.page.getByRole("link", { name: "Blender" }));
    assert.ok(add_on.bytes.includes("blender_manifest.toml"), add_on.name);

    const archive = await download(editor, "Project archive");
    assert.equal(archive.name, "square.burin");
    assert.ok(archive.bytes.equals(await served("archive.burin")));
  },
);

// With midlevel 0, any dent lies below what an integer format can hold.
const floored = scene_of([{ ...SQUARE, displacement: { ...SQUARE.displacement, midlevel: 0 } }]);

editor_test(
  "a map that would clip is offered rescaled, or as EXR",
  { scene: floored },
  async (editor) => {
    await editor.open();
    await editor.dab(CENTER, { key: "Control" });
    const saved = [];
    editor.page.on("download", (file) => saved.push(file.suggestedFilename()));

    await editor.button("Export").click();
    await editor.button("Download").click();
    await editor.page.getByText(/[\d,]+ pixels of the map would be clipped/).waitFor();
    const fitted = await editor.download_by(editor.button("Rescale to fit"));
    const { scale, midlevel } = await shown_values(editor, fitted.name);
    const map = decode_map(fitted.bytes);
    const height = (texel) => (map[texel] / 65535 - midlevel) * scale;
    const step = scale / 65535;
    assert.ok(
      Math.abs(height(0)) <= step,
      "with the values shown, an untouched texel is still at height 0",
    );
    assert.ok(height(pixel_to_texel(CENTER)) < -10 * step, "the dent is kept");

    await editor.button("Download").click();
    const exr = await editor.download_by(editor.button("Download EXR"));
    assert.equal(exr.bytes.toString("hex", 0, 4), EXR_MAGIC);
    assert.deepEqual(saved, ["square_displacement_fit.png", "square_displacement.exr"]);
  },
);

const TILES = { 1001: 20000, 1002: 50000 };

function tiled_scene(folder) {
  const tiles = Object.entries(TILES).map(([udim, level]) => grey_png(`h.${udim}.png`, 16, level));
  write_files(folder, [squares("pair.obj", [0, 1]), ...tiles]);
  return scene_of([
    { ...small_square, transform: { translate: [-2.5, 0, 0] } },
    { name: MARKUP, mesh: "pair.obj", displacement: { map: "h.<UDIM>.png", scale: 0.1 } },
    { name: "plain", mesh: "square.obj", material: { color: [1, 0, 0] } },
  ])(folder);
}

editor_test(
  "an object and its UDIM tiles can be chosen",
  { scene: tiled_scene },
  async (editor) => {
    const { page } = editor;
    const dialog = page.getByRole("dialog");
    await editor.open();
    await editor.button("Export").click();
    assert.deepEqual(await dialog.getByLabel("Object").locator("option").allTextContents(), [
      "square · 128 × 128",
      `${MARKUP} · 2 tiles of 16 × 16`,
      "plain · No height map",
    ]);

    await dialog.getByLabel("Object").selectOption(MARKUP);
    const files = [];
    const all_saved = page.waitForEvent("download", (file) => files.push(file) === 2);
    await editor.button("Download").click();
    await all_saved;
    for (const file of files) {
      const [, udim] = file.suggestedFilename().match(/_displacement\.(\d+)\.png$/);
      const expected = new Uint16Array(16 * 16).fill(TILES[udim]);
      assert.deepEqual(decode_map(readFileSync(await file.path())), expected);
    }
    assert.deepEqual(await shown_values(editor, MARKUP), { scale: 0.1, midlevel: 0.5 });
    assert.equal(await page.locator('img[src="x"]').count(), 0);

    await dialog.getByLabel("UDIM tiles").selectOption("joined");
    assert.equal(decode_map((await download(editor)).bytes).length, 32 * 16);

    await dialog.getByLabel("Object").selectOption("plain");
    assert.ok(await editor.button("Download").isDisabled());
    assert.deepEqual(middle_color((await download(editor, "Colour map")).bytes), [255, 0, 0]);
  },
);
