import assert from "node:assert/strict";
import { test } from "node:test";
import { placed, placement_of } from "../../web/editor/panels/light_placement.js";

const CENTER = [10, 20, 30];
const rounded = (numbers) => numbers.map((value) => Math.round(value * 1e6) / 1e6 + 0);

test("a light at azimuth 90 stands along X, and faces the subject", () => {
  const light = placed({ type: "area" }, { azimuth: 90, elevation: 0, distance: 2 }, CENTER);
  assert.deepEqual(rounded([...light.position, ...light.direction]), [12, 20, 30, -1, 0, 0]);
});

test("a placement is read back as it was given", () => {
  for (const type of ["sun", "point", "area"]) {
    const light = placed({ type }, { azimuth: -135, elevation: 25, distance: 1 }, CENTER);
    assert.deepEqual(rounded(Object.values(placement_of(light, CENTER))), [-135, 25, 1]);
  }
});
