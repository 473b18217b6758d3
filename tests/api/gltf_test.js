// Every kind of GLB that Burin writes passes Khronos's validator.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { test } from "node:test";
import validator from "gltf-validator";
import { color_png, grey_png } from "../browser/projects_files.js";
import { BINARY, Server } from "../browser/server.js";

/** A tetrahedron of two materials, with no UVs. */
const MESH = `mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1
usemtl red\nf 1 3 2\nf 1 2 4\nusemtl glow\nf 1 4 3\nf 2 3 4\n`;
const displacement = { map: "height.png", scale: 0.05 };
const OBJECTS = [
  { name: "parts", displacement },
  { name: "plain" },
  { name: "hard", displacement, crease_angle: 30, transform: { scale: [-1, 2, 1] } },
  { name: "glass", displacement, material: { transmission: 1, ior: 2, absorption: [1, 0, 0] } },
  { name: "mapped", displacement, material: { color_map: "color.png", emission: [9, 1, 0] } },
];

async function assert_valid(bytes, label) {
  const { issues } = await validator.validateBytes(new Uint8Array(bytes));
  // A viewer makes the tangents itself, as the specification provides.
  const faults = issues.messages.filter(
    ({ severity, code }) => severity <= 1 && code !== "MESH_PRIMITIVE_GENERATED_TANGENT_SPACE",
  );
  assert.deepEqual(faults.slice(0, 3), [], label);
}

test("GLB files have no errors", async () => {
  const folder = mkdtempSync(path.join(tmpdir(), "burin-gltf-"));
  const write = (name, content) => writeFileSync(path.join(folder, name), content);
  const scene = path.join(folder, "scene.json");
  const server = new Server(scene, path.join(folder, "data"));
  try {
    write("a.obj", MESH);
    write("a.mtl", "newmtl red\nKd 1 0 0\nnewmtl glow\nKe 3 2 1\n");
    write("height.png", grey_png("height.png", 32, 50000).buffer);
    write("color.png", color_png("color.png", [200, 90, 20]).buffer);
    write("scene.json", JSON.stringify({ objects: OBJECTS.map((o) => ({ mesh: "a.obj", ...o })) }));
    await server.start();
    for (const { name } of OBJECTS) {
      const files = ["mesh.glb?triangles=500", "base.glb"];
      for (const file of name === "plain" ? files : [...files, "textured.glb"]) {
        const route = `api/v1/projects/scene/objects/${name}/${file}`;
        await assert_valid(await server.get(route), route);
      }
    }
    const exported = path.join(folder, "all.glb");
    execFileSync(BINARY, ["export", scene, "-o", exported, "--triangles", "2000"], {
      stdio: "pipe",
    });
    await assert_valid(readFileSync(exported), "burin export");
  } finally {
    await server.stop();
    rmSync(folder, { recursive: true, force: true });
  }
});
