// A server, a browser and the page between them, driven as an artist would.

import assert from "node:assert/strict";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { after, test } from "node:test";
import { chromium } from "playwright-core";
import { PNG } from "pngjs";
import { BLOCK_PIXELS, decode_map, read_blocks } from "./images.js";
import { PATIENCE_MS, Server } from "./server.js";
import { VIEW, pixel_to_texel, write_square_scene } from "./square_scene.js";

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

export async function new_page(context) {
  shared_browser ??= chromium.launch({
    executablePath: find_chromium(),
    args: ["--disable-gpu", "--disable-quic"],
  });
  return (await shared_browser).newPage({ viewport: VIEW, ...context });
}

export class Editor {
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
    await this.wait_for_picture(converge);
    const dismiss = this.button("Dismiss");
    if (!keep_warnings && (await dismiss.isVisible())) await dismiss.click();
  }

  /** Has the pages that are opened from now on render one pixel for so many CSS pixels. */
  async coarsen(coarseness) {
    await this.page.addInitScript(
      (value) => location.protocol === "about:" || localStorage.setItem("burin.resolution", value),
      JSON.stringify(String(coarseness)),
    );
  }

  /** Waits for the status line's `data-state`. */
  async wait_for(state) {
    await this.page.locator(`#status[data-state="${state}"]`).waitFor();
  }

  /** Runs an action that sends input, and waits until the picture shows all of it. */
  async act(action, { converge = true } = {}) {
    const seq = await this.page.evaluate(() => document.querySelector("#status").dataset.seq);
    await action();
    await this.wait_for_picture(converge, `:not([data-seq="${seq}"])`);
  }

  async wait_for_picture(converge = true, condition = "") {
    const states = converge
      ? '[data-state="converged"]'
      : '[data-state="converged"], [data-state="refining"]';
    // A locator polls ever more slowly, which would add up to minutes over the suite.
    await this.page.evaluate(
      ([selector, patience_ms]) =>
        new Promise((resolve, reject) => {
          const status = document.querySelector("#status");
          const check = () => status.matches(selector) && resolve(observer.disconnect());
          const observer = new MutationObserver(check);
          observer.observe(status, { attributes: true });
          setTimeout(() => reject(new Error(`the status never matched ${selector}`)), patience_ms);
          check();
        }),
      [`:is(${states})${condition}`, PATIENCE_MS],
    );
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

  /** The square's colour with its paint: a function from a pixel to sRGB and alpha, of 255. */
  async colors() {
    const { data } = PNG.sync.read(
      await this.server.get("api/v1/projects/square/objects/square/color.png"),
    );
    return (pixel) => [...data.subarray(4 * pixel_to_texel(pixel), 4 * pixel_to_texel(pixel) + 4)];
  }

  /** The brush's outline: its centre, its two radii, and the turn of the first in degrees. */
  ring() {
    return this.page.locator("#ring-outline").evaluate((ellipse) => {
      const { a, b, e, f } = ellipse.getScreenCTM();
      const [rx, ry] = [ellipse.rx.baseVal.value, ellipse.ry.baseVal.value];
      return {
        x: Math.round(e),
        y: Math.round(f),
        rx,
        ry,
        turn: (Math.atan2(b, a) * 180) / Math.PI,
      };
    });
  }

  /** Clicks a control, and returns the file that the browser saves. */
  async download_by(control) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), control.click()]);
    return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
  }

  /** The canvas as blocks: their centres in CSS pixels, and their mean green `level` of 255. */
  async picture() {
    return JSON.parse(await this.page.evaluate(read_blocks, BLOCK_PIXELS));
  }
}

/**
 * Declares a test with a server and a page of its own. It also fails on a console error, a
 * request to another origin, a Vulkan validation message or a server that crashes.
 * @param {string} name
 * @param {object} options
 * @param {(folder: string) => string | null} [options.scene] gives its file; the square by default
 * @param {object} [options.context] for Playwright's `newContext`
 * @param {1 | 2 | 4} [options.coarseness] CSS pixels to a rendered one; rendering is most of the cost
 * @param {string[]} [options.flags] for `burin serve`
 * @param {RegExp} [options.expected_errors] console errors that the test provokes
 * @param {string} [options.skip]
 * @param {(editor: Editor, t: import("node:test").TestContext) => Promise<void>} body
 */
export function editor_test(
  name,
  { scene = write_square_scene, context, coarseness = 1, flags, expected_errors, skip },
  body,
) {
  test(name, { skip }, async (t) => {
    const folder = mkdtempSync(path.join(tmpdir(), "burin-browser-"));
    let server, editor, exit_status;
    try {
      server = new Server(scene(folder), path.join(folder, "data"));
      await server.start({ flags });
      editor = new Editor(server, await new_page(context));
      if (coarseness > 1) await editor.coarsen(coarseness);
      await body(editor, t);
      assert.deepEqual(
        editor.problems.filter((problem) => !expected_errors?.test(problem)),
        [],
      );
    } catch (error) {
      t.diagnostic(`page: ${editor?.problems.join("\n") ?? "not opened"}`);
      t.diagnostic(`server: ${server?.log ?? "not started"}`);
      throw error;
    } finally {
      await editor?.page.close();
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
