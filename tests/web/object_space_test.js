import assert from "node:assert/strict";
import { test } from "node:test";
import { symmetric_copies, to_object, to_world } from "../../web/lib/object_space.js";

const rounded = (vector) => vector.map((value) => Math.round(1e6 * value) / 1e6 + 0);

test("an object is scaled, turned about X, Y and Z, and then moved", () => {
  const transform = { translate: [10, 20, 30], rotate: [90, 90, 90], scale: [1, 2, 3] };
  assert.deepEqual(rounded(to_world({ transform, up: "y" }, [1, 1, 1])), [13, 22, 29]);
});

test("a point comes back from an object's space", () => {
  const transform = { translate: [1, -2, 3], rotate: [20, -50, 110], scale: [0.5, -2, 3] };
  for (const up of ["y", "z"]) {
    const object = { transform, up };
    assert.deepEqual(rounded(to_world(object, to_object(object, [4, 5, 6]))), [4, 5, 6]);
  }
});

test("a Z-up mesh is stood upright before its transform, and mirrors in its own axes", () => {
  const transform = { translate: [10, 20, 30], rotate: [0, 0, 0], scale: [1, 2, 3] };
  const object = { transform, up: "z" };
  assert.deepEqual(rounded(to_world(object, [1, 2, 3])), [11, 26, 24]);
  const brush = { symmetry: ["z"], radial: 1, radial_axis: "y" };
  assert.deepEqual(symmetric_copies(object, brush, [1, 2, 3]).map(rounded), [[1, -2, 3]]);
});

test("mirrors turn with their object, and combine", () => {
  const transform = { translate: [0, 0, 0], rotate: [0, 0, 90], scale: [1, 1, 1] };
  const brush = { symmetry: ["x", "z"], radial: 1, radial_axis: "y" };
  assert.deepEqual(symmetric_copies({ transform, up: "y" }, brush, [1, 2, 3]).map(rounded), [
    [1, -2, 3],
    [1, 2, -3],
    [1, -2, -3],
  ]);
});

test("radial copies turn about the object's axis, and are mirrored too", () => {
  const transform = { translate: [0, 0, 0], rotate: [90, 0, 0], scale: [1, 1, 1] };
  const brush = { symmetry: [], radial: 4, radial_axis: "y" };
  assert.deepEqual(symmetric_copies({ transform, up: "y" }, brush, [1, 2, 3]).map(rounded), [
    [-2, 1, 3],
    [-1, -2, 3],
    [2, -1, 3],
  ]);
  const mirrored = { ...brush, symmetry: ["x"] };
  assert.equal(symmetric_copies({ transform, up: "y" }, mirrored, [1, 2, 3]).length, 7);
});
