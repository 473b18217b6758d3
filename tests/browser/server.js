// Runs `burin serve` for a test.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import path from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

export const REPOSITORY = fileURLToPath(new URL("../..", import.meta.url));
export const BINARY = path.resolve(process.env.BURIN ?? path.join(REPOSITORY, "build", "burin"));

/** Generous, since a software device is slow to compile its shaders. It only ends a hang. */
export const PATIENCE_MS = Number(process.env.BURIN_PATIENCE_MS ?? 180000);
const SHUTDOWN_MS = 30000;

export class Server {
  /** Everything on standard error, across restarts. */
  log = "";
  /** @type {URL} With the token. */
  url;

  #arguments;
  #data_folder;
  #process = null;
  #closed;

  constructor(scene_file, data_folder) {
    this.#arguments = ["serve", ...(scene_file ? [scene_file] : []), "--data", data_folder];
    this.#data_folder = data_folder;
  }

  get token() {
    return this.url.searchParams.get("token");
  }

  /** After a `stop`, comes back on the same port, and with the same token unless given another. */
  async start({ token = this.url && this.token, flags = [] } = {}) {
    const address = ["--port", this.url?.port ?? "0", ...(token ? ["--token", token] : [])];
    const child = spawn(BINARY, [...this.#arguments, ...address, ...flags], {
      stdio: ["ignore", "pipe", "pipe"],
    });
    this.#process = child;
    this.#closed = new Promise((resolve) =>
      child.on("close", (code, signal) => resolve(signal ?? code)),
    );
    child.stderr.setEncoding("utf8").on("data", (text) => (this.log += text));

    const line = await new Promise((resolve, reject) => {
      createInterface({ input: child.stdout }).once("line", resolve);
      child.on("error", (error) =>
        reject(new Error(`${error.message}; build the server, or name it in BURIN`)),
      );
      this.#closed.then((status) => reject(new Error(`burin serve ended with ${status}`)));
      setTimeout(() => reject(new Error("burin serve printed no URL")), PATIENCE_MS).unref();
    });
    const [url] = line.match(/https?:\/\/\S+/) ?? assert.fail(`no URL in "${line}"`);
    this.url = new URL(url);
  }

  /** Resolves to the exit status, or the name of the signal that ended the server. */
  async stop() {
    const child = this.#process;
    if (!child) return 0;
    this.#process = null;
    child.kill("SIGTERM");
    const timer = setTimeout(() => child.kill("SIGKILL"), SHUTDOWN_MS);
    const status = await this.#closed;
    clearTimeout(timer);
    return status;
  }

  /** Runs `burin user` on this server's data, and returns what it prints. */
  user(...words) {
    const options = { encoding: "utf8", stdio: "pipe" };
    return execFileSync(BINARY, ["user", ...words, "--data", this.#data_folder], options).trim();
  }

  async get(route) {
    const response = await fetch(new URL(route, this.url), {
      headers: { Authorization: `Bearer ${this.token}` },
    });
    if (!response.ok) assert.fail(`GET ${route}: ${response.status} ${await response.text()}`);
    return Buffer.from(await response.arrayBuffer());
  }
}
