import assert from "node:assert/strict";
import { test } from "node:test";
import { complete_camera } from "../../web/lib/camera.js";
import { sound_memory } from "../../web/lib/project_memory.js";

const OPENING = { position: [0, 0, 5], target: [0, 0, 0], up: [0, 1, 0], fov: 40 };
const KEPT = {
  camera: complete_camera({ ...OPENING, projection: "orthographic", height: 2 }),
  shading: "clay",
  symmetry: ["x"],
  radial: 5,
  radial_axis: "z",
  centers: [{ name: "scan", layer: 1, point: [1, 2, 3] }],
  dismissed: ["a warning"],
};
const STORED = { ...KEPT, opening_camera: OPENING };

test("all that was kept comes back", () => {
  assert.deepEqual(sound_memory(STORED, OPENING), KEPT);
});

test("a new opening view takes the place of the kept camera, and of nothing else", () => {
  const memory = sound_memory(STORED, { ...OPENING, fov: 50 });
  assert.deepEqual({ ...memory, camera: KEPT.camera }, KEPT);
  assert.equal(memory.camera, undefined);
});

test("what the server would refuse is dropped", () => {
  for (const stored of [null, 7, "text", []]) assert.deepEqual(sound_memory(stored, OPENING), {});
  for (const [key, value] of [
    ["camera", { ...KEPT.camera, position: [0, null, 5] }],
    ["camera", { ...KEPT.camera, position: KEPT.camera.target }],
    ["camera", { ...KEPT.camera, projection: "fisheye" }],
    ["camera", { ...KEPT.camera, aperture: -1 }],
    ["shading", "toon"],
    ["symmetry", ["w"]],
    ["radial", 1000],
    ["radial", 2.5],
    ["centers", [null]],
    ["dismissed", "all"],
  ]) {
    const memory = sound_memory({ ...STORED, [key]: value }, OPENING);
    assert.deepEqual(
      Object.keys(memory),
      Object.keys(KEPT).filter((other) => other !== key),
    );
  }
});
