// Runs a browser, its driver and its display for a test.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import path from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { PATIENCE_MS } from "./server.js";

const POLL_MS = 20;
const SHUTDOWN_MS = 10000;

/** The path of the first of these programs that is on PATH, or undefined. */
export function find_program(...names) {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  return names.flatMap((name) => folders.map((folder) => path.join(folder, name))).find(existsSync);
}

/** Resolves to the first truthy result of `probe`. */
export async function poll(awaited, probe) {
  const deadline = performance.now() + PATIENCE_MS;
  for (;;) {
    const result = await probe();
    if (result) return result;
    assert.ok(performance.now() < deadline, `waited in vain for ${awaited}`);
    await delay(POLL_MS);
  }
}

class Process {
  /** Standard output and standard error, also of the processes that it starts. */
  log = "";

  #child;
  #closed;

  constructor(program, words, env) {
    this.#child = spawn(program, words, { env, stdio: ["ignore", "pipe", "pipe"] });
    this.#closed = new Promise((resolve) => this.#child.on("close", resolve));
    this.#child.on("error", (error) => (this.log += error.message));
    for (const stream of [this.#child.stdout, this.#child.stderr])
      stream.setEncoding("utf8").on("data", (text) => (this.log += text));
  }

  /** Like `poll`, but fails as soon as the process has ended. */
  wait_until(probe) {
    return poll(`${this.#child.spawnfile} to start`, () => {
      const { spawnfile, exitCode, signalCode } = this.#child;
      assert.equal(exitCode ?? signalCode, null, `${spawnfile} has ended`);
      return probe();
    });
  }

  /** Resolves to the pattern's first group, once the log has it. */
  async wait_for_output(pattern) {
    return this.wait_until(() => this.log.match(pattern)?.[1]);
  }

  /** Resolves when the pipes have closed, so the processes that inherited them have ended too. */
  async stop() {
    this.#child.kill("SIGTERM");
    const timer = setTimeout(() => {
      this.#child.kill("SIGKILL");
      for (const stream of this.#child.stdio) stream?.destroy();
    }, SHUTDOWN_MS);
    await this.#closed;
    clearTimeout(timer);
  }
}

/** Processes that keep their files in one folder, and are stopped together. */
export class ProcessGroup {
  #env;
  #members = [];

  constructor(folder) {
    const inherited = Object.entries(process.env).filter(([name]) => !/^XDG_.*_HOME$/.test(name));
    this.#env = { ...Object.fromEntries(inherited), HOME: folder, TMPDIR: folder };
  }

  get log() {
    return this.#members.map((member) => member.log).join("");
  }

  start(program, words, env = {}) {
    this.#members.push(new Process(program, words, { ...this.#env, ...env }));
    return this.#members.at(-1);
  }

  /** All at once, since WebKit outlives its driver but not its display. */
  async stop() {
    await Promise.all(this.#members.map((member) => member.stop()));
  }
}
