// One server and one browser for all tests of the start page, since starting them is the slow part.

import assert from "node:assert/strict";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { chromium } from "playwright-core";
import { choose, file, get_json, write_files } from "./projects_files.js";
import { PATIENCE_MS, Server } from "./server.js";
import { write_square_scene } from "./square_scene.js";
import { find_chromium } from "./editor.js";

/** Stands in for the editor, which would spend seconds on a picture of each new project. */
const EDITOR_STUB = { contentType: "text/html", body: '<link rel="icon" href="icon.svg">' };

class StartPage {
  constructor(server, page, folder) {
    Object.assign(this, { server, page, folder });
    this.dialog = page.getByRole("dialog");
  }

  async open() {
    await this.page.goto(new URL(`projects.html?token=${this.server.token}`, this.server.url).href);
    await this.page.locator("#start").waitFor();
  }

  button(name) {
    return this.page.getByRole("button", { name, exact: true });
  }

  card(id) {
    return this.page.locator(`.card[data-project="${id}"]`);
  }

  async command(id, name) {
    await this.card(id).getByRole("button", { name: "Actions for" }).click();
    await this.page.getByRole("menuitem", { name }).click();
  }

  async start_import(files) {
    await this.page.getByRole("button", { name: "Import files" }).click();
    await choose(this.button("Choose files…"), files);
    await this.dialog.getByRole("list", { name: "Files" }).waitFor();
  }

  /** For a mesh with images, whose uses the dialog shows before it imports them. */
  async create_with_guesses() {
    await this.button("Create").click();
    await this.dialog.getByRole("table", { name: "Images" }).waitFor();
    await this.button("Create").click();
  }

  /** Waits until the page has gone on to the editor, and gives that project as the API has it. */
  async opened_project() {
    await this.page.waitForURL(/\/\?project=/);
    return get_json(
      this.server,
      `projects/${new URL(this.page.url()).searchParams.get("project")}`,
    );
  }

  async listed() {
    return (await get_json(this.server, "projects")).projects;
  }

  /** Makes a project behind the page's back, and gives its id. */
  async add_project(name) {
    const response = await fetch(new URL("api/v1/projects", this.server.url), {
      method: "POST",
      headers: { Authorization: `Bearer ${this.server.token}` },
      body: JSON.stringify({ name, primitive: "plane", resolution: 16 }),
    });
    assert.equal(response.status, 201);
    return (await response.json()).id;
  }

  stored_uploads() {
    return readdirSync(path.join(this.folder, "data", "uploads"));
  }
}

/**
 * Runs tests in turn as subtests of `t`, each on a fresh page. The server starts with the projects
 * "square" and "damaged". A test fails on a console error that it does not expect.
 * @param {(page_test: (name, options, body: (start: StartPage) => Promise<void>) => Promise<void>) => Promise<void>} declare
 */
export async function with_start_page(t, declare) {
  const folder = mkdtempSync(path.join(tmpdir(), "burin-browser-"));
  const data = path.join(folder, "data");
  write_files(path.join(data, "projects", "damaged"), [file("project.sqlite", "no database")]);
  const server = new Server(write_square_scene(folder, { render: { samples: 1 } }), data);
  let browser;

  const page_test = (name, { context, expected_errors, real_editor }, body) =>
    t.test(name, async () => {
      const page = await browser.newPage({ viewport: { width: 1366, height: 768 }, ...context });
      const problems = [];
      page.setDefaultTimeout(PATIENCE_MS);
      page.on("pageerror", (error) => problems.push(error.stack));
      page.on("console", (message) => {
        if (message.type() === "error" && !expected_errors?.test(message.text()))
          problems.push(message.text());
      });
      if (!real_editor) await page.route(/\/\?project=/, (route) => route.fulfill(EDITOR_STUB));
      try {
        await body(new StartPage(server, page, folder));
        assert.deepEqual(problems, []);
      } finally {
        await page.close();
      }
    });

  try {
    await server.start();
    browser = await chromium.launch({
      executablePath: find_chromium(),
      args: ["--disable-gpu", "--disable-quic"],
    });
    await declare(page_test);
    assert.equal(await server.stop(), 0, server.log);
  } finally {
    await browser?.close();
    await server.stop();
    rmSync(folder, { recursive: true, force: true });
  }
}
