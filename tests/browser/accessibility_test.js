import assert from "node:assert/strict";
import { cube_obj, knob_stl } from "./base_mesh_files.js";
import { choose } from "./projects_files.js";
import { SQUARE, write_square_scene } from "./square_scene.js";
import { editor_test } from "./editor.js";
import { violations } from "./violations.js";

/** The unknown key makes a warning, and so a notice. */
const scene = (folder) => write_square_scene(folder, { objects: [{ ...SQUARE, sheen: 1 }] });

editor_test(
  "axe-core finds nothing serious in the editor, its dialogs or the other pages",
  { scene, coarseness: 4, context: { viewport: { width: 1366, height: 768 } } },
  async (editor) => {
    const { page, server } = editor;
    const faults = [];
    const check = async (where) =>
      faults.push(...(await violations(page)).map((fault) => `${where}: ${fault}`));
    const check_dialog = async (opener, content) => {
      await editor.button(opener).click();
      await page.locator("dialog:not([data-busy])").last().waitFor();
      await content?.waitFor();
      await check(opener);
      await page.keyboard.press("Escape");
    };

    await editor.open({ keep_warnings: true });
    // A second page, for the list of who else is here.
    const other = await page.context().browser().newPage();
    await other.addInitScript(() => localStorage.setItem("burin.resolution", '"4"'));
    await other.goto(server.url.href);
    await page.locator("#peers button").click();
    for (const name of ["Paint", "Mirror in X", "Radial symmetry", "Lens"])
      await editor.button(name).click();
    for (const tab of ["Brush", "Light", "Object"]) {
      await editor.tab(tab);
      await check(tab);
    }
    await other.close();

    await editor.tab("Layers");
    await check_dialog("Add fill");
    await editor.button("Add text").click();
    await page.getByRole("dialog").getByLabel("Text").fill("Sign");
    await check("Add text");
    await editor.act(() => page.getByRole("dialog").getByText("Add", { exact: true }).click());
    await editor.button("Add mask").click();
    await editor.act(() => page.getByRole("menuitem", { name: "Facing" }).click());
    await editor.act(() => editor.button("Show on model").click());
    await editor.button("Add mask").click();
    await check("a decal");
    await editor.act(() => editor.button("Remove layer").click());
    await editor.tab("Object");

    for (const opener of [/rename project/, "Keys and gestures", "Export", "Maps…", "Add object"])
      await check_dialog(opener);
    await editor.button("Add object").click();
    await choose(editor.button("Choose files…"), [knob_stl("knob.stl"), cube_obj("cube.obj")]);
    await editor.button("Add").click();
    await editor.button("Change files…").waitFor();
    await check("a mesh's choices");
    await page.getByLabel("Bake to a light base and a map").check();
    await check("a bake");
    await page.keyboard.press("Escape");
    await editor.button("Export").click();
    for (const name of ["Displaced mesh", "By tolerance"])
      await page.getByRole("radio", { name }).check();
    await check("a tolerance");
    await page.keyboard.press("Escape");
    await check_dialog("Versions");
    await check_dialog("Share");
    await editor.button("Render").click();
    await editor.type("Width", 16);
    await editor.type("Height", 16);
    await editor.button("Start render").click();
    await check_dialog("View", page.locator(".job-picture"));
    await check("Render");
    await page.keyboard.press("Escape");
    await page.setViewportSize({ width: 360, height: 640 });
    await check("a phone");

    for (const [name, content] of [
      ["jobs", ".job"],
      ["admin", "table"],
      ["projects", ".card"],
    ]) {
      await page.goto(new URL(`${name}.html`, server.url).href);
      await page.locator(content).first().waitFor();
      await check(name);
    }
    await check_dialog("Sphere");
    assert.deepEqual(faults, []);
  },
);
