// Each panel, judged by the map or the picture. They follow one another, with the side panel open.

import assert from "node:assert/strict";
import { PNG } from "pngjs";
import { NOISE_LEVELS, assert_same_map, largest_change, rise_at } from "./images.js";
import { VIEW } from "./square_scene.js";
import { row } from "./tool_checks.js";

/** Returns a function that runs an action, and asserts that the picture shows a difference. */
async function watch_picture(editor) {
  let picture = await editor.picture();
  return async (name, action) => {
    await editor.act(action);
    const before = picture;
    picture = await editor.picture();
    assert.ok(largest_change(before, picture) > NOISE_LEVELS, `${name} left the picture as it was`);
  };
}

async function layers(editor, pointer) {
  const edit = (name) => editor.act(() => pointer.tap(editor.button(name)));
  const rows = editor.page.getByRole("list", { name: "Layers" }).locator(".name span");
  const { from, at, to } = row(4);
  const base = await editor.map();

  await edit("Add layer");
  await editor.act(() => pointer.drag(from, to));
  const drawn = await editor.map();
  assert.ok(rise_at(at, base, drawn) > 0);
  await edit("Show Layer 1");
  assert_same_map(await editor.map(), base);
  await edit("Show Layer 1");

  await editor.act(() => pointer.slide(editor.control("Amount"), 0));
  assert.ok(rise_at(at, base, await editor.map()) < 0, "a negative layer is a dent");
  await edit("Undo");
  assert_same_map(await editor.map(), drawn);

  await edit("Add layer");
  await pointer.tap(editor.button("Rename layer"));
  await editor.act(() => editor.type("New name", "Pores"));
  await edit("Move layer down");
  assert.deepEqual(await rows.allTextContents(), ["Layer 1", "Pores", "Base"]);
  await pointer.tap(editor.button("Layer 1"));
  await edit("Merge layer down");
  assert.deepEqual(await rows.allTextContents(), ["Pores", "Base"]);
  assert_same_map(await editor.map(), drawn);
  await edit("Remove layer");
  assert_same_map(await editor.map(), base);
}

async function object(editor, pointer) {
  await pointer.tap(editor.page.getByRole("tab", { name: "Object" }));
  const shows = await watch_picture(editor);
  await shows("depth", () => pointer.slide(editor.control("Depth"), 0.9));
  await shows("flip V", () => pointer.tap(editor.control("Flip V")));
  await shows("metal", () => pointer.tap(editor.button("Metal")));
  await shows("metallic", () => pointer.slide(editor.control("Metallic"), 0));
  await pointer.tap(editor.control("Position X"));
  await shows("position", () => editor.type("Position X", -0.5));
  assert.deepEqual((await editor.scene()).objects[0].transform.translate, [-0.5, 0, 0]);
}

async function light(editor, pointer) {
  await pointer.tap(editor.page.getByRole("tab", { name: "Light" }));
  const shows = await watch_picture(editor);
  await shows("elevation", () => pointer.slide(editor.control("Elevation"), 0.5));
  await shows("a new light", () => pointer.tap(editor.button("Add point light")));
  await shows("its removal", () => pointer.tap(editor.button("Remove light")));
  assert.deepEqual(
    (await editor.scene()).lights.map(({ type }) => type),
    ["sun"],
  );
  await shows("intensity", () => pointer.slide(editor.control("Intensity"), 1));
  await shows("the preset", () => pointer.tap(editor.button("Sunset")));
  await shows("exposure", () => pointer.slide(editor.control("Exposure"), 0.1));
}

async function view(editor, pointer) {
  // In so small a window the panel covers the camera's buttons.
  await pointer.tap(editor.button("Side panel"));
  const shows = await watch_picture(editor);
  for (const name of ["Clay view", "Normals view", "Frame the selection", "Path-traced view"])
    await shows(name, () => pointer.tap(editor.button(name)));
  const file = await editor.download_by({
    click: () => pointer.tap(editor.button("Save picture")),
  });
  const { width, height, data } = PNG.sync.read(file.bytes);
  assert.deepEqual(
    { name: file.name, width, height },
    { name: "square.png", width: VIEW.width / 4, height: VIEW.height / 4 },
  );
  assert.ok(new Set(data).size > 16, "the picture is blank");
}

export const PANEL_CHECKS = { layers, object, light, view };
