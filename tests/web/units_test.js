import assert from "node:assert/strict";
import { test } from "node:test";
import { files_to_export, first_export_choice } from "../../web/api/exports.js";
import { has_choices } from "../../web/api/mesh_inspection.js";
import { format_lengths, mesh_millimeters, scaled_size } from "../../web/lib/units.js";

const part = (unit, scale = [1, 1, 1]) => ({
  name: "part",
  unit,
  up: "z",
  map: {},
  box: { min: [-15, -10, 0], max: [15, 10, 5] },
  transform: { scale },
});

test("a mesh's unit comes to millimetres at a uniform scale, and only then", () => {
  assert.equal(mesh_millimeters(part("inch", [2, -2, 2])), 50.8);
  assert.equal(mesh_millimeters(part("inch", [2, 1, 2])), null);
  assert.equal(mesh_millimeters(part(null)), null);
});

test("dimensions follow the mesh's axes and the object's scale", () => {
  const size = scaled_size(part("centimeter", [1, 3, -2]));
  assert.equal(format_lengths(size, "centimeter"), "300 × 400 × 150 mm");
  assert.equal(format_lengths([1.23456, 2], null), "1.235 × 2 units");
});

test("a mesh is exported by its count or by its object's tolerance, never both", () => {
  const choice = { ...first_export_choice(), kind: "mesh", format: "3mf", triangles: 500 };
  const query = (object) => files_to_export("p", object, choice)[0].path.split("?")[1];
  assert.equal(query(part("millimeter")), "triangles=500");
  choice.limit = "tolerance";
  assert.equal(query(part("millimeter")), "tolerance=0.02");
  assert.equal(query(part("inch")), `tolerance=${0.5 / 25.4}`);
  choice.tolerances.set("part", 0.125);
  assert.equal(query(part("inch")), "tolerance=0.125");
});

test("only an ordinary triangle mesh is imported without a question", () => {
  const mesh = (file, offers) => ({ file, offers: { subdivision: false, bake: false, ...offers } });
  assert.ok(!has_choices([]) && !has_choices([mesh("rock.stl.obj")]));
  for (const meshes of [
    [mesh("KNOB.STL")],
    [mesh("knob.3mf")],
    [mesh("cage.obj", { subdivision: true })],
    [mesh("scan.ply", { bake: true })],
    [mesh("high.obj"), mesh("low.obj")],
  ])
    assert.ok(has_choices(meshes), meshes[0].file);
});
