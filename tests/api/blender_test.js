// Runs the add-on's tests inside Blender, against a real server.

import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { test } from "node:test";
import { promisify } from "node:util";
import { BINARY, PATIENCE_MS, REPOSITORY, Server } from "../browser/server.js";

const BLENDER = process.env.BLENDER ?? "blender";

test("the Blender add-on makes the round trip", async (t) => {
  const folder = mkdtempSync(path.join(tmpdir(), "burin-blender-"));
  const server = new Server(null, path.join(folder, "data"));
  try {
    await server.start();
    const script = path.join(REPOSITORY, "tests", "blender", "main.py");
    const flags = ["--background", "--factory-startup", "--python-exit-code", "1"];
    const env = {
      ...process.env,
      BURIN: BINARY,
      BURIN_URL: server.url.href,
      BLENDER_USER_CONFIG: folder,
      BLENDER_USER_SCRIPTS: folder,
      PYTHONDONTWRITEBYTECODE: "1",
      TMPDIR: folder,
    };
    const options = { env, timeout: PATIENCE_MS, maxBuffer: 2 ** 26 };
    const { stderr } = await promisify(execFile)(BLENDER, [...flags, "--python", script], options);
    assert.match(stderr, /^Ran [1-9]\d* tests?.*\n\nOK$/m);
    for (const line of stderr.match(/^Depth .*/gm) ?? []) t.diagnostic(line);
    assert.equal(await server.stop(), 0, server.log);
  } finally {
    await server.stop();
    rmSync(folder, { recursive: true, force: true });
  }
});
