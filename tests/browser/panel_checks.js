// Each panel, judged by the map or the picture. They follow one another, with the side panel open.

import assert from "node:assert/strict";
import { PNG } from "pngjs";
import { NOISE_LEVELS, assert_same_map, largest_change, rise_at } from "./images.js";
import { VIEW } from "./square_scene.js";
import { row } from "./tool_checks.js";

/** Returns a function that runs an action, and asserts that the picture shows a difference. */
async function watch_picture(studio) {
  let picture = await studio.picture();
  return async (name, action) => {
    await studio.act(action);
    const before = picture;
    picture = await studio.picture();
    assert.ok(largest_change(before, picture) > NOISE_LEVELS, `${name} left the picture as it was`);
  };
}

async function layers(studio, hand) {
  const edit = (name) => studio.act(() => hand.tap(studio.button(name)));
  const rows = studio.page.getByRole("list", { name: "Layers" }).locator(".name span");
  const { from, at, to } = row(4);
  const base = await studio.map();

  await edit("Add layer");
  await studio.act(() => hand.drag(from, to));
  const drawn = await studio.map();
  assert.ok(rise_at(at, base, drawn) > 0);
  await edit("Show Layer 1");
  assert_same_map(await studio.map(), base);
  await edit("Show Layer 1");

  await studio.act(() => hand.slide(studio.control("Amount"), 0));
  assert.ok(rise_at(at, base, await studio.map()) < 0, "a negative layer is a dent");
  await edit("Undo");
  assert_same_map(await studio.map(), drawn);

  await edit("Add layer");
  await hand.tap(studio.button("Rename layer"));
  await studio.act(() => studio.type("New name", "Pores"));
  await edit("Move layer down");
  assert.deepEqual(await rows.allTextContents(), ["Layer 1", "Pores", "Base"]);
  await hand.tap(studio.button("Layer 1"));
  await edit("Merge layer down");
  assert.deepEqual(await rows.allTextContents(), ["Pores", "Base"]);
  assert_same_map(await studio.map(), drawn);
  await edit("Remove layer");
  assert_same_map(await studio.map(), base);
}

async function object(studio, hand) {
  await hand.tap(studio.page.getByRole("tab", { name: "Object" }));
  const shows = await watch_picture(studio);
  await shows("depth", () => hand.slide(studio.control("Depth"), 0.9));
  await shows("flip V", () => hand.tap(studio.control("Flip V")));
  await shows("metal", () => hand.tap(studio.button("Metal")));
  await shows("metallic", () => hand.slide(studio.control("Metallic"), 0));
  await hand.tap(studio.control("Position X"));
  await shows("position", () => studio.type("Position X", -0.5));
  assert.deepEqual((await studio.scene()).objects[0].transform.translate, [-0.5, 0, 0]);
}

async function light(studio, hand) {
  await hand.tap(studio.page.getByRole("tab", { name: "Light" }));
  const shows = await watch_picture(studio);
  await shows("elevation", () => hand.slide(studio.control("Elevation"), 0.5));
  await shows("a new light", () => hand.tap(studio.button("Add point light")));
  await shows("its removal", () => hand.tap(studio.button("Remove light")));
  assert.deepEqual(
    (await studio.scene()).lights.map(({ type }) => type),
    ["sun"],
  );
  await shows("intensity", () => hand.slide(studio.control("Intensity"), 1));
  await shows("the preset", () => hand.tap(studio.button("Sunset")));
  await shows("exposure", () => hand.slide(studio.control("Exposure"), 0.1));
}

async function view(studio, hand) {
  const shows = await watch_picture(studio);
  for (const name of ["Clay view", "Normals view", "Frame the selection", "Path-traced view"])
    await shows(name, () => hand.tap(studio.button(name)));
  const file = await studio.download_by({ click: () => hand.tap(studio.button("Save picture")) });
  const { width, height, data } = PNG.sync.read(file.bytes);
  assert.deepEqual(
    { name: file.name, width, height },
    { name: "square.png", width: VIEW.width / 4, height: VIEW.height / 4 },
  );
  assert.ok(new Set(data).size > 16, "the picture is blank");
}

export const PANEL_CHECKS = { layers, object, light, view };
