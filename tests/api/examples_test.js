// Runs the examples of the docs, as they are written, against a real server.

import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { after, before, test } from "node:test";
import { promisify } from "node:util";
import { PNG } from "pngjs";
import { changed_texels, decode_map } from "../browser/images.js";
import { grey_png, squares, write_files } from "../browser/projects_files.js";
import { PATIENCE_MS, REPOSITORY, Server } from "../browser/server.js";
import { SQUARE, write_square_scene } from "../browser/square_scene.js";

const JPEG_START = Buffer.from([0xff, 0xd8, 0xff]);
const WEBSOCKET_FLAGS = "WebSocket" in globalThis ? [] : ["--experimental-websocket"];
const HAS_WEBSOCKET = WEBSOCKET_FLAGS.every((flag) =>
  process.allowedNodeEnvironmentFlags.has(flag),
);

const folder = mkdtempSync(path.join(os.tmpdir(), "burin-examples-"));
const scene_file = write_square_scene(folder, {
  objects: [{ ...SQUARE, displacement: { resolution: 64, scale: 0.2 } }],
  render: { width: 16, height: 12, samples: 1, bounces: 1 },
});
const server = new Server(scene_file, path.join(folder, "data"));

before(async () => {
  write_files(folder, [
    squares("rock.obj"),
    grey_png("rock_height.png", 16, 40000),
    grey_png("old rock height.png", 16, 40000),
  ]);
  await server.start();
});

after(async () => {
  await server.stop();
  rmSync(folder, { recursive: true });
});

function code_blocks(page) {
  const text = readFileSync(path.join(REPOSITORY, "docs", page), "utf8");
  const blocks = text.matchAll(/^```(\w*)\n(.*?)^```$/gms);
  return [...blocks].map(([, language, code]) => ({ language, code }));
}

function save_example(page, language, name) {
  const { code } = code_blocks(page).find((block) => block.language === language);
  writeFileSync(path.join(folder, name), code);
}

/** Resolves to what the program prints, and rejects if it fails. */
async function run(program, ...words) {
  const env = { ...process.env, BURIN_SERVER: server.url.origin, BURIN_TOKEN: server.token };
  const options = { cwd: folder, env: { ...env, no_proxy: "*" }, timeout: PATIENCE_MS };
  return (await promisify(execFile)(program, words, options)).stdout;
}

const read = (name) => readFileSync(path.join(folder, name));

test("the pages have no examples but those that are run here", () => {
  const languages = (page) => code_blocks(page).map(({ language }) => language);
  assert.deepEqual(languages("scripting.md"), ["console", "sh", "python", "js"]);
  assert.deepEqual(languages("http.md"), ["sh"]);
  assert.deepEqual(languages("protocol.md"), []);
});

test("curl makes a project and exports its mesh", async () => {
  save_example("http.md", "sh", "export.sh");
  await run("bash", "-euo", "pipefail", "export.sh");
  const mesh = read("sculpted.glb");
  assert.equal(mesh.toString("latin1", 0, 4), "glTF");
  assert.equal(mesh.readUInt32LE(8), mesh.length);
});

test("curl renders a mesh, and finds the same job when run again", async () => {
  save_example("scripting.md", "sh", "render.sh");
  for (let round = 0; round < 2; round++) {
    await run("bash", "render.sh", "rock.obj", "./old rock height.png");
    const { width, height, data } = PNG.sync.read(read("picture.png"));
    assert.deepEqual([width, height], [320, 240]);
    assert.ok(new Set(data).size > 10, "the picture is blank");
    rmSync(path.join(folder, "picture.png"));
  }
  assert.equal(JSON.parse(await server.get("/api/v1/jobs")).jobs.length, 1);
  await assert.rejects(run("bash", "render.sh", "rock_height.png"), { stderr: /mesh/ });
});

test("Python renders a turntable", async () => {
  save_example("scripting.md", "python", "turntable.py");
  assert.match(await run("python3", "turntable.py", "square", "3"), /100% {2}3 of 3 frames\n$/);
  const names = (await run("unzip", "-Z1", "turntable.zip")).trim().split("\n");
  assert.deepEqual(names, ["frame_0001.jpg", "frame_0002.jpg", "frame_0003.jpg"]);
  await run("unzip", "turntable.zip");
  for (const name of names) assert.deepEqual(read(name).subarray(0, 3), JPEG_START);
  assert.notDeepEqual(read(names[0]), read(names[1]));
  await assert.rejects(run("python3", "turntable.py", "none", "3"), { stderr: /no project/ });
});

test("Node sculpts a stroke", { skip: !HAS_WEBSOCKET && "it needs Node 20.10" }, async () => {
  save_example("scripting.md", "js", "stroke.mjs");
  const stroke = (project) => run(process.execPath, ...WEBSOCKET_FLAGS, "stroke.mjs", project);
  const route = "/api/v1/projects/square/objects/square/displacement.png";
  const flat = decode_map(await server.get(route));
  await stroke("square");
  assert.deepEqual(read("view.jpg").subarray(0, 3), JPEG_START);
  const sculpted = decode_map(read("height.png"));
  const changed = changed_texels(flat, sculpted);
  assert.ok(changed.length > 50, `${changed.length} texels changed`);
  assert.ok(changed.every((index) => sculpted[index] > flat[index]));
  await assert.rejects(stroke("none"), { stderr: /cannot connect/ });
});
