// CAD parts, subdivision cages and scans, from their import to the files that leave.

import assert from "node:assert/strict";
import { cube_obj, knob_stl, sheet_obj, stl_points } from "./base_mesh_files.js";
import { editor_test } from "./editor.js";
import { choose } from "./projects_files.js";
import { CENTER, SQUARE, write_square_scene } from "./square_scene.js";

const small_square = { ...SQUARE, displacement: { ...SQUARE.displacement, resolution: 64 } };
const WITH_SQUARE = {
  scene: (folder) => write_square_scene(folder, { objects: [small_square] }),
  coarseness: 4,
};

function assert_near(actual, expected, tolerance) {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not ${expected}`);
}

const largest = (numbers) => numbers.reduce((most, number) => Math.max(most, number));
const dialog_button = ({ page }, name) =>
  page.getByRole("dialog").getByRole("button", { name, exact: true });

/** Presses a dialog's button, and waits until its work is done and any warnings are read. */
async function finish(editor, name) {
  await dialog_button(editor, name).click();
  await editor.page.locator("dialog[data-busy]").waitFor({ state: "detached" });
  const go_on = dialog_button(editor, "Continue");
  if (await go_on.isVisible()) await go_on.click();
  await editor.page.getByRole("dialog").waitFor({ state: "detached" });
}

/** Takes files as far as the choices about their mesh. */
async function offer_files(editor, files, submit) {
  await choose(editor.button("Choose files…"), files);
  await editor.control("Map resolution").selectOption("256");
  await dialog_button(editor, submit).click();
  await editor.button("Change files…").waitFor();
}

async function offer_object(editor, files) {
  await editor.tab("Object");
  await editor.button("Add object").click();
  await offer_files(editor, files, "Add");
}

async function exported_points({ server }, project, object) {
  const route = `api/v1/projects/${project}/objects/${object}/mesh.stl?triangles=20000`;
  return stl_points(await server.get(route));
}

async function download(editor, ...options) {
  for (const name of options) await editor.page.getByRole("radio", { name, exact: true }).check();
  return editor.download_by(editor.button("Download"));
}

/** Presses a button that asks for a face, and clicks the middle of the view. */
async function click_face(editor, label) {
  await editor.button(`${label}: click a face`).click();
  await editor.close_panel();
  await editor.wait_for_picture();
  await editor.dab(CENTER);
}

editor_test(
  "an STL knob stands upright, takes millimetres and face masks, and leaves ready to print",
  { scene: () => null, coarseness: 4 },
  async (editor) => {
    const { page, server } = editor;
    const dialog = page.getByRole("dialog");
    const knob = async () => (await editor.scene("knob")).objects[0];
    const points = () => exported_points(editor, "knob", "knob");
    const reach = (some) => largest(some.map(([x, y]) => Math.hypot(x, y)));
    const heights = (some) => [-largest(some.map(([, , z]) => -z)), largest(some.map((p) => p[2]))];

    // The import suggests how to read it.
    await page.goto(new URL(`projects.html?token=${server.token}`, server.url).href);
    await page.getByRole("button", { name: "Import files" }).click();
    await offer_files(editor, [knob_stl("knob.stl")], "Create");
    await editor.control("Unit").selectOption("inch");
    await dialog.getByText("762 × 762 × 406.4 mm").waitFor();
    await editor.control("Unit").selectOption("millimeter");
    await editor.type("Sharper than, in degrees", 25);
    await editor.button("Create").click();
    const open = editor.button("Open project");
    await open.or(page.locator("#view")).waitFor();
    if (await open.isVisible()) await open.click();
    await page.waitForURL(/\?project=knob/);
    await editor.wait_for_picture();
    if (await editor.button("Dismiss").isVisible()) await editor.button("Dismiss").click();
    const { up, unit, crease_angle, bounds, map } = await knob();
    assert.deepEqual([up, unit, crease_angle, map.width], ["z", "millimeter", 25, 256]);
    assert_near(bounds.center[1], 8, 0.5);

    // A fill goes on the clicked side alone, as deep as was typed.
    await editor.tab("Layers");
    await editor.button("Add fill").click();
    await editor.act(() => editor.button("Plain colour").click());
    await editor.act(() => editor.button("Height channel").click());
    await editor.act(() => editor.type("Depth in millimetres", 0.5));
    await editor.press("Shift+F");
    await editor.button("Smooth").last().click();
    await click_face(editor, "Only here");
    assert.equal((await knob()).layers[1].fill.axis, "z");
    const raised = await points();
    assert_near(reach(raised), 15.5, 0.05);
    assert.deepEqual(heights(raised).map(Math.abs), [0, 16]);

    // Text on its side is upright.
    await editor.press("Shift+S");
    await editor.tab("Layers");
    await editor.button("Add text").click();
    await dialog.getByLabel("Text").fill("IIIIIIII");
    await editor.act(() => dialog_button(editor, "Add").click());
    await editor.tab("Layers");
    assert.equal(await editor.control("Rotation in degrees").inputValue(), "0");
    await editor.act(() => editor.type("Size in millimetres", 12));
    await editor.act(() => editor.type("Depth in millimetres", 2));
    const letters = (await points()).filter(([x, y]) => Math.hypot(x, y) > 16.2);
    const [low, high] = heights(letters);
    const width = 2 * largest(letters.map(([, y]) => Math.abs(y)));
    assert.ok(width > 9 && high - low < width / 2, `${width} wide and ${high - low} high`);
    await editor.act(() => editor.button("Remove layer").click());

    // A protected face takes no stroke.
    const map_bytes = () => editor.map_bytes({ project: "knob", object: "knob", format: "exr" });
    await editor.press("Shift+T");
    await page.keyboard.press("9");
    await editor.tab("Brush");
    await click_face(editor, "Protect");
    const protected_map = await map_bytes();
    await page.keyboard.press("1");
    await editor.dab(CENTER);
    assert.ok(protected_map.equals(await map_bytes()));
    await page.keyboard.press("9");
    await editor.tab("Brush");
    await click_face(editor, "Free");
    await page.keyboard.press("1");
    await editor.dab(CENTER);
    assert.ok(!protected_map.equals(await map_bytes()));

    // Lengths allow for the unit and the scale.
    await editor.tab("Object");
    await editor.act(() => editor.control("Unit").selectOption("centimeter"));
    for (const axis of "XYZ") await editor.act(() => editor.type(`Scale ${axis}`, 2));
    await page.getByText("600 × 600 × 320 mm").waitFor();
    await editor.tab("Layers");
    assert.equal(await editor.control("Depth in millimetres").inputValue(), "10");
    await editor.act(() => editor.type("Depth in millimetres", 5));
    assert.equal((await knob()).layers[1].fill.depth, 0.25);

    // An export keeps to its tolerance, and says what it wrote.
    await editor.button("Export").click();
    for (const name of ["Displaced mesh", "By tolerance"])
      await page.getByRole("radio", { name }).check();
    await editor.type("Largest error, in mm", 1);
    const asked = page.waitForRequest(/mesh\.stl\?tolerance=0\.1$/);
    const { bytes } = await download(editor, "STL");
    await asked;
    const report = await dialog.getByRole("status").filter({ hasText: "Downloaded" }).innerText();
    const [, count, error] = report.match(/([\d,]+) triangles, within ([\d.]+) mm/);
    assert.equal(Number(count.replaceAll(",", "")), stl_points(bytes).length / 3);
    assert.ok(Number(error) > 0.1 && Number(error) <= 1, report);
    const model = await download(editor, "3MF");
    assert.equal(model.name, "knob_mesh.3mf");
    assert.ok(model.bytes.includes("3dmodel.model"));
    await editor.button("Done").click();

    // Another mesh takes over its layers and settings, in one step.
    const before = await knob();
    await editor.tab("Object");
    await choose(editor.button("Replace mesh…"), [knob_stl("taller.stl", { height: 18 })]);
    await dialog.getByText("300 × 300 × 180 mm").waitFor();
    await finish(editor, "Replace");
    await page.getByText("600 × 600 × 360 mm").waitFor();
    const after = await knob();
    assert.deepEqual([after.layers, after.crease_angle], [before.layers, 25]);
    await editor.act(() => editor.button("Undo").click());
    assert.deepEqual((await knob()).box, before.box);

    // The up axis and the hard edges can be changed later.
    const up_axis = page.getByRole("group", { name: "Up axis" });
    await editor.act(() => up_axis.getByRole("button", { name: "Y" }).click());
    await editor.act(() => editor.control("Hard edges").uncheck());
    const changed = await knob();
    assert.deepEqual([changed.up, changed.crease_angle], ["y", null]);
  },
);

editor_test("quads are offered as a cage, which can be exported", WITH_SQUARE, async (editor) => {
  const { page } = editor;
  await editor.open();
  await offer_object(editor, [cube_obj("cage.obj")]);
  await page.getByLabel("Smooth as a subdivision cage").check();
  await finish(editor, "Add");
  const points = await exported_points(editor, "square", "cage");
  // The corners of a cube's limit surface lie half way out.
  assert_near(largest(points.map(([x, y, z]) => x + y + z)), 1.5, 0.02);

  await page.getByText("It is smoothed as a subdivision cage").waitFor();
  await editor.button("Export").click();
  await page.locator('input[value="cage"]').check();
  const { bytes } = await download(editor);
  assert.equal(bytes.toString().match(/^f( \S+){4}$/gm).length, 6);
  await page.getByRole("dialog").getByLabel("Object").selectOption("square");
  assert.ok(await editor.button("Download").isDisabled());

  await download(editor, "Displaced mesh", "STL");
  await page.getByRole("dialog").getByRole("status").filter({ hasText: /open/ }).waitFor();
});

editor_test("a scan is baked onto a new base, or onto its own", WITH_SQUARE, async (editor) => {
  const { page } = editor;
  const z_at = (x, y) => 0.04 * Math.sin(6 * x) * Math.sin(6 * y);
  const scan = sheet_obj("scan.obj", 64, z_at);
  async function baked_object() {
    const object = (await editor.scene()).objects.at(-1);
    const points = await exported_points(editor, "square", encodeURIComponent(object.name));
    const inner = points.filter(([x, y]) => Math.max(Math.abs(x), Math.abs(y)) < 0.9);
    assert_near(largest(inner.map(([x, y, z]) => Math.abs(z - z_at(x, y)))), 0, 0.005);
    return object;
  }
  // These bakes are too short for their real progress to be caught.
  await page.route(/uploads\/[^/]+$/, (route) =>
    route.fulfill({ json: { progress: { stage: "Baking the map", done: 0.4 } } }),
  );
  await editor.open();

  await offer_object(editor, [scan, sheet_obj("low.obj", 2, () => 0)]);
  await page.getByLabel("Bake to a light base and a map").check();
  await dialog_button(editor, "Add").click();
  await page.getByRole("dialog", { name: "Imported and baked" }).waitFor();
  await finish(editor, "Continue");
  assert.equal((await baked_object()).triangles, 8);

  // A mesh that really is dense would take too long, so this one is passed off as dense.
  await page.route("**/inspect", async (route) => {
    const json = await (await route.fetch()).json();
    json.meshes[0].offers.bake = true;
    await route.fulfill({ json });
  });
  await page.route("**/objects", async (route) => {
    await page.getByText("Baking the map40%").waitFor();
    await route.continue();
  });
  await offer_object(editor, [scan]);
  await editor.type("Base triangles", 1000);
  await finish(editor, "Add");
  const { triangles, map } = await baked_object();
  assert.ok(triangles > 500 && triangles <= 1200, `${triangles} triangles`);
  assert.equal(map.width, 256);
});
