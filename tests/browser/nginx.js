// Runs nginx on the example in deploy/, as an ordinary user can, and makes it a certificate.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import path from "node:path";
import { setTimeout } from "node:timers/promises";
import { PATIENCE_MS, REPOSITORY } from "./server.js";

/** Undefined if there is none. An ordinary user's PATH often lacks sbin. */
export const NGINX = [...(process.env.PATH ?? "").split(path.delimiter), "/usr/sbin"]
  .map((folder) => path.join(folder, "nginx"))
  .find(existsSync);

/** Self-signed, for 127.0.0.1. Returns the paths of its two files. */
export function make_certificate(folder) {
  const [cert, key] = ["studio.pem", "studio.key"].map((name) => path.join(folder, name));
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1";
  const files = ["-subj", "/CN=127.0.0.1", "-out", cert, "-keyout", key];
  execFileSync("openssl", [...request.split(" "), ...files], { stdio: "pipe" });
  return { cert, key };
}

export async function free_port() {
  const listener = createServer().listen(0, "127.0.0.1");
  await once(listener, "listening");
  const { port } = listener.address();
  await once(listener.close(), "close");
  return port;
}

function is_listening(port) {
  const socket = connect(port, "127.0.0.1");
  return once(socket, "connect").then(
    () => Boolean(socket.destroy()),
    () => false,
  );
}

/** The example, with nothing changed but what its first lines say to change. */
function example_with(substitutes) {
  let text = readFileSync(path.join(REPOSITORY, "deploy", "nginx.conf"), "utf8");
  for (const [old, substitute] of Object.entries(substitutes)) {
    assert.ok(text.includes(old), `deploy/nginx.conf has no "${old}"`);
    text = text.replaceAll(old, substitute);
  }
  return text;
}

/** Resolves to the address of Burin behind it, and a function that stops it. */
export async function start_nginx(folder, burin_port, { cert, key }) {
  const prefix = path.join(folder, "nginx");
  const port = await free_port();
  const site = example_with({
    "listen 443": `listen 127.0.0.1:${port}`,
    "studio.example.org": "127.0.0.1",
    "/etc/ssl/certs/studio.pem": cert,
    "/etc/ssl/private/studio.key": key,
    "127.0.0.1:8080": `127.0.0.1:${burin_port}`,
  });
  const spools = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"];
  mkdirSync(prefix);
  writeFileSync(
    path.join(prefix, "nginx.conf"),
    // One process keeps its user, so it can write to a private folder even if that user is root.
    `daemon off; master_process off; pid nginx.pid; error_log stderr;
     events {}
     http { access_log off; ${spools.map((name) => `${name}_temp_path ${name};`).join(" ")}
     ${site}
     }`,
  );

  const child = spawn(NGINX, ["-p", prefix, "-c", "nginx.conf", "-e", "stderr"]);
  const closed = once(child, "close");
  const stop = () => (child.kill("SIGTERM"), closed);
  let log = "";
  child.stderr.setEncoding("utf8").on("data", (text) => (log += text));
  const deadline = AbortSignal.timeout(PATIENCE_MS);
  while (!(await is_listening(port))) {
    if (child.exitCode !== null || deadline.aborted) {
      await stop();
      assert.fail(`nginx did not start: ${log}`);
    }
    await setTimeout(20);
  }
  return { url: new URL(`https://127.0.0.1:${port}/burin/`), stop };
}
