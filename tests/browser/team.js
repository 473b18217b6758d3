// One server and one browser for tests with several people, each in a browser context of their own.

import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { Server } from "./server.js";
import { write_square_scene } from "./square_scene.js";
import { Editor, new_page } from "./editor.js";

/** A name that must stay text. */
export const MARKUP = "<img src=x onerror=alert(1)>";
/** Chromium logs every refused request and handshake, and a page cannot stop it. */
export const REFUSALS = /^WebSocket connection to .* failed|^Failed to load resource/;
const COARSENESS = 4;

class Team {
  /** By name. */
  tokens = {};
  #editors = [];

  constructor(server, folder) {
    Object.assign(this, { server, folder });
  }

  /** Resolves once the server knows them. */
  async add(name, role = "artist") {
    this.tokens[name] = this.server.user("add", name, "--role", role);
    // Each wrong token would count as a failed login, so ask as the admin.
    const is_known = async () =>
      (await this.api("GET", "people")).people.some((p) => p.name === name);
    while (!(await is_known())) await new Promise((resolve) => setTimeout(resolve, 50));
  }

  /** As the admin. */
  async api(method, route, body) {
    const response = await fetch(new URL(`api/v1/${route}`, this.server.url), {
      method,
      body: body && JSON.stringify(body),
      headers: { Authorization: `Bearer ${this.server.token}` },
    });
    const text = await response.text();
    assert.ok(response.ok, `${method} ${route}: ${response.status} ${text}`);
    return text && JSON.parse(text);
  }

  /** A browser that has opened nothing yet. `base` is where it reaches the server. */
  async browser({ base = this.server.url, ...context } = {}) {
    const reached = { url: new URL(base), get: (route) => this.server.get(route) };
    const editor = new Editor(reached, await new_page(context));
    await editor.coarsen(COARSENESS);
    editor.page.on("dialog", (dialog) => {
      editor.problems.push(`the browser showed a dialog: ${dialog.type()}`);
      return dialog.dismiss();
    });
    this.#editors.push(editor);
    return editor;
  }

  /** A browser in which a person has opened a page with their token. */
  async visit(name, address, options) {
    const editor = await this.browser(options);
    const url = new URL(address, editor.server.url);
    url.searchParams.set("token", this.tokens[name]);
    await editor.page.goto(url.href);
    return editor;
  }

  /** The same for the editor, once it shows the picture. */
  async join(name, project = "square", options = {}) {
    const editor = await this.visit(name, `./?project=${project}`, options);
    await editor.wait_for_picture();
    return editor;
  }

  /** Fails on what the pages have logged since the last check, and on a name that became markup. */
  async check(expected_errors) {
    for (const { page, problems } of this.#editors) {
      assert.deepEqual(
        problems.splice(0).filter((text) => !expected_errors?.test(text)),
        [],
      );
      if (!page.isClosed()) assert.equal(await page.locator('img[src="x"]').count(), 0);
    }
  }

  async close_pages() {
    await Promise.all(this.#editors.splice(0).map(({ page }) => page.close()));
  }
}

/**
 * Runs steps in turn as subtests of `t`. They share the team, and the pages that it has open. The
 * server starts with the project "square", which is the admin's.
 * @param {(team: Team, step: (name, body: () => Promise<void>, expected_errors?: RegExp) => Promise<void>) => Promise<void>} declare
 */
export async function with_team(t, declare) {
  const folder = mkdtempSync(path.join(tmpdir(), "burin-browser-"));
  const server = new Server(write_square_scene(folder), path.join(folder, "data"));
  const team = new Team(server, folder);
  const step = (name, body, expected_errors) =>
    t.test(name, async () => {
      await body();
      await team.check(expected_errors);
    });
  try {
    await server.start();
    team.tokens.Administrator = server.token;
    await declare(team, step);
    await team.close_pages();
    assert.equal(await server.stop(), 0, server.log);
    assert.doesNotMatch(server.log, /Vulkan validation/);
  } finally {
    await team.close_pages();
    await server.stop();
    rmSync(folder, { recursive: true, force: true });
  }
}
