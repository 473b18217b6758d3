// A server, a browser and the page between them, driven as an artist would.

import assert from "node:assert/strict";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { after, test } from "node:test";
import { chromium } from "playwright-core";
import { BLOCK_PIXELS, decode_map } from "./images.js";
import { PATIENCE_MS, Server } from "./server.js";
import { VIEW, write_square_scene } from "./square_scene.js";

export const DRAG_STEPS = 8;

export function find_chromium() {
  const candidates = (process.env.PATH ?? "")
    .split(path.delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser"].map((name) => path.join(folder, name)));
  return (
    process.env.CHROMIUM ??
    candidates.find(existsSync) ??
    assert.fail("put chromium on PATH, or name it in CHROMIUM")
  );
}

/** One for all the tests of a file. Each has a context of its own in it. */
let shared_browser = null;
after(async () => (await shared_browser)?.close());

async function new_page(context) {
  shared_browser ??= chromium.launch({
    executablePath: find_chromium(),
    args: ["--disable-gpu", "--disable-quic"],
  });
  return (await shared_browser).newPage({ viewport: VIEW, ...context });
}

class Studio {
  /** The JSON messages that the page has sent, oldest first. */
  sent = [];
  /** Console errors, exceptions and requests to other origins. */
  problems = [];

  constructor(server, page) {
    this.server = server;
    this.page = page;
    const check_origin = (address) => {
      const url = new URL(address.replace(/^blob:/, ""));
      if (url.host !== server.url.host) this.problems.push(`a request went to ${address}`);
    };
    page.setDefaultTimeout(PATIENCE_MS);
    page.on("pageerror", (error) => this.problems.push(error.stack));
    page.on(
      "console",
      (message) => message.type() === "error" && this.problems.push(message.text()),
    );
    page.on("request", (request) => check_origin(request.url()));
    page.on("websocket", (socket) => {
      check_origin(socket.url());
      socket.on("framesent", ({ payload }) => this.sent.push(JSON.parse(payload)));
    });
  }

  /** Follows the link that the server printed. Warnings would cover part of so small a view. */
  async open({ converge = true, keep_warnings = false } = {}) {
    await this.page.goto(this.server.url.href);
    await this.#wait_for_picture(converge, "");
    const dismiss = this.button("Dismiss");
    if (!keep_warnings && (await dismiss.isVisible())) await dismiss.click();
  }

  /** Waits for the status line's `data-state`. */
  async wait_for(state) {
    await this.page.locator(`#status[data-state="${state}"]`).waitFor();
  }

  /** Runs an action that sends input, and waits until the picture shows all of it. */
  async act(action, { converge = true } = {}) {
    const seq = await this.page.locator("#status").getAttribute("data-seq");
    await action();
    await this.#wait_for_picture(converge, `:not([data-seq="${seq}"])`);
  }

  async #wait_for_picture(converge, condition) {
    const states = converge
      ? '[data-state="converged"]'
      : '[data-state="converged"], [data-state="refining"]';
    await this.page.locator(`#status:is(${states})${condition}`).waitFor();
  }

  async drag(from, to, { button = "left", key = null, converge = true } = {}) {
    const { mouse, keyboard } = this.page;
    const gesture = async () => {
      await mouse.move(from.x, from.y);
      if (key) await keyboard.down(key);
      await mouse.down({ button });
      if (to !== from) await mouse.move(to.x, to.y, { steps: DRAG_STEPS });
      await mouse.up({ button });
      if (key) await keyboard.up(key);
    };
    await this.act(gesture, { converge });
  }

  async dab(at, options) {
    await this.drag(at, at, options);
  }

  async press(keys) {
    await this.act(() => this.page.keyboard.press(keys));
  }

  button(name) {
    return this.page.getByRole("button", { name, exact: true });
  }

  /** Opens the side panel if need be, and a tab in it. */
  async tab(name) {
    if (await this.page.locator("#side").isHidden()) await this.button("Side panel").click();
    await this.page.getByRole("tab", { name }).click();
  }

  async close_panel() {
    if (await this.page.locator("#side").isVisible()) await this.button("Side panel").click();
  }

  /** The visible field, slider, switch or menu with this label. */
  control(label) {
    return this.page.getByLabel(label, { exact: true }).filter({ visible: true });
  }

  /** Enters a value in a field. */
  async type(label, value) {
    await this.control(label).fill(String(value));
    await this.control(label).blur();
  }

  /** Takes back every step in the project's history. */
  async undo_all() {
    while (await this.button("Undo").isEnabled()) await this.press("Control+z");
  }

  /** The scene's description, as the HTTP API gives it. */
  async scene(project = "square") {
    return JSON.parse(await this.server.get(`api/v1/projects/${project}`)).scene;
  }

  /**
   * Stands between the page and the server. `filter` gets each message for the page, parsed unless
   * it is a frame, and a function that passes a message on. Returns a function that sends one.
   */
  async intercept(filter) {
    let socket;
    const send = (message) =>
      socket.send(Buffer.isBuffer(message) ? message : JSON.stringify(message));
    await this.page.routeWebSocket(/\/ws$/, (to_page) => {
      socket = to_page;
      to_page
        .connectToServer()
        .onMessage((data) => filter(typeof data === "string" ? JSON.parse(data) : data, send));
    });
    return send;
  }

  async set_brush({ radius, percent }) {
    await this.type("Radius in pixels", radius);
    await this.type("Strength in percent", percent);
  }

  sent_of_type(type) {
    return this.sent.filter((message) => message.type === type);
  }

  /** An object's map as the HTTP API gives it; by default the square's. */
  async map_bytes({ project = "square", object = "square", format = "png" } = {}) {
    const folder = `api/v1/projects/${encodeURIComponent(project)}/objects/${encodeURIComponent(object)}`;
    return this.server.get(`${folder}/displacement.${format}`);
  }

  async map(which) {
    return decode_map(await this.map_bytes(which));
  }

  /** Clicks a control, and returns the file that the browser saves. */
  async download_by(control) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), control.click()]);
    return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
  }

  /** The canvas as blocks: their centres in CSS pixels, and their mean green `level` of 255. */
  picture() {
    return this.page.locator("#view").evaluate((canvas, side) => {
      const copy = new OffscreenCanvas(canvas.clientWidth, canvas.clientHeight).getContext("2d");
      copy.drawImage(canvas, 0, 0, canvas.clientWidth, canvas.clientHeight);
      const { data, width, height } = copy.getImageData(
        0,
        0,
        canvas.clientWidth,
        canvas.clientHeight,
      );
      const blocks = [];
      for (let top = 0; top + side <= height; top += side) {
        for (let left = 0; left + side <= width; left += side) {
          let sum = 0;
          for (let y = top; y < top + side; ++y) {
            for (let x = left; x < left + side; ++x) sum += data[4 * (y * width + x) + 1];
          }
          blocks.push({ x: left + side / 2, y: top + side / 2, level: sum / side ** 2 });
        }
      }
      return blocks;
    }, BLOCK_PIXELS);
  }
}

/**
 * Declares a test with a server and a page of its own. It also fails on a console error, a
 * request to another origin, a Vulkan validation message or a server that crashes.
 * @param {string} name
 * @param {object} options
 * @param {(folder: string) => string | null} [options.scene] gives its file; the square by default
 * @param {object} [options.context] for Playwright's `newContext`
 * @param {RegExp} [options.expected_errors] console errors that the test provokes
 * @param {string} [options.skip]
 * @param {(studio: Studio, t: import("node:test").TestContext) => Promise<void>} body
 */
export function studio_test(
  name,
  { scene = write_square_scene, context, expected_errors, skip },
  body,
) {
  test(name, { skip }, async (t) => {
    const folder = mkdtempSync(path.join(tmpdir(), "burin-browser-"));
    let server, studio, exit_status;
    try {
      server = new Server(scene(folder), path.join(folder, "data"));
      await server.start();
      studio = new Studio(server, await new_page(context));
      await body(studio, t);
      assert.deepEqual(
        studio.problems.filter((problem) => !expected_errors?.test(problem)),
        [],
      );
    } catch (error) {
      t.diagnostic(`page: ${studio?.problems.join("\n") ?? "not opened"}`);
      t.diagnostic(`server: ${server?.log ?? "not started"}`);
      throw error;
    } finally {
      await studio?.page.close();
      exit_status = await server?.stop();
      rmSync(folder, { recursive: true, force: true });
    }
    assert.doesNotMatch(server.log, /Vulkan validation/);
    assert.ok(
      exit_status === 0 || exit_status === "SIGTERM",
      `the server ended with ${exit_status}:\n${server.log}`,
    );
  });
}
