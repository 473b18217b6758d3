// How to find each browser, and how to start a WebDriver session in it.

import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { free_port } from "./nginx.js";
import { HttpDriver } from "./webdriver_http.js";
import { MarionetteDriver } from "./webdriver_marionette.js";
import { find_program } from "./webdriver_process.js";

/**
 * @typedef {object} Browser
 * @property {string} name
 * @property {string} packages Debian's
 * @property {Record<string, string | undefined>} programs undefined where one is missing
 * @property {("pen" | "touch")[]} pointer_types those that its driver has besides the mouse
 * @property {("right" | "middle")[]} buttons those that its driver has besides the left
 * @property {(options: StartOptions) => Promise<HttpDriver | MarionetteDriver>} start
 *
 * @typedef {object} StartOptions
 * @property {import("./webdriver_process.js").ProcessGroup} processes
 * @property {string} folder for the profile
 * @property {number} pixel_ratio
 */

const FIREFOX_PREFERENCES = {
  "marionette.port": 0,
  // Firefox would look up its maker's services. The page is at a numeric address.
  "network.dns.disabled": true,
};

/** @type {Browser} */
const firefox = {
  name: "Firefox",
  packages: "firefox-esr",
  programs: { firefox: find_program("firefox-esr", "firefox") },
  pointer_types: ["touch"],
  buttons: ["right", "middle"],
  async start({ processes, folder, pixel_ratio }) {
    const profile = path.join(folder, "profile");
    const preferences = { ...FIREFOX_PREFERENCES, "layout.css.devPixelsPerPx": `${pixel_ratio}` };
    const lines = Object.entries(preferences).map(
      ([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});\n`,
    );
    mkdirSync(profile);
    writeFileSync(path.join(profile, "user.js"), lines.join(""));
    const flags = ["--headless", "--marionette", "--profile", profile];
    const browser = processes.start(this.programs.firefox, flags);
    const driver = new MarionetteDriver(await browser.wait_for_output(/Listening on port (\d+)\n/));
    await driver.send("NewSession");
    return driver;
  },
};

/** It is not on PATH, but in a folder that is named after the machine's architecture. */
function find_mini_browser() {
  return [...readdirSync("/usr/lib").map((name) => `/usr/lib/${name}`), "/usr/libexec"]
    .map((folder) => path.join(folder, "webkit2gtk-4.1", "MiniBrowser"))
    .find(existsSync);
}

/** @type {Browser} */
const webkit = {
  name: "WebKit",
  packages: "webkit2gtk-driver xvfb",
  programs: {
    driver: find_program("WebKitWebDriver"),
    browser: find_mini_browser(),
    display: find_program("Xvfb"),
  },
  // In version 2.50 a touch arrives as a mouse, a pen moves without pressure, and a release is
  // always of the left button.
  pointer_types: [],
  buttons: [],
  async start({ processes, pixel_ratio }) {
    // WebKitGTK has no headless mode. Xvfb takes a free display, and prints its number. Its own
    // pointer rests in the middle of the screen, which is wide enough to keep that off the page.
    const flags = "-displayfd 1 -screen 0 2800x1400x24 -nolisten tcp -noreset";
    const display = processes.start(this.programs.display, flags.split(" "));
    const number = await display.wait_for_output(/^(\d+)\n/m);
    const port = await free_port();
    const service = processes.start(this.programs.driver, [`--port=${port}`, "--host=127.0.0.1"], {
      DISPLAY: `:${number}`,
      GDK_BACKEND: "x11",
      GDK_SCALE: `${pixel_ratio}`,
      NO_AT_BRIDGE: "1",
    });
    const driver = new HttpDriver(port);
    await service.wait_until(() => driver.is_listening());
    const options = { binary: this.programs.browser, args: ["--automation"] };
    await driver.send("NewSession", {
      capabilities: { alwaysMatch: { "webkitgtk:browserOptions": options } },
    });
    return driver;
  },
};

/** @type {Browser} */
const chromium = {
  name: "Chromium",
  packages: "chromium-driver",
  programs: { driver: find_program("chromedriver") },
  pointer_types: ["touch", "pen"],
  buttons: ["right", "middle"],
  async start({ processes, pixel_ratio }) {
    const service = processes.start(this.programs.driver, ["--port=0"]);
    const driver = new HttpDriver(await service.wait_for_output(/successfully on port (\d+)\./));
    const args = [
      "--headless",
      "--disable-gpu",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
      `--force-device-scale-factor=${pixel_ratio}`,
      // Chromium ends when this pipe closes, so it cannot outlive its driver.
      "--remote-debugging-pipe",
      ...(process.getuid() === 0 ? ["--no-sandbox"] : []),
    ];
    const options = { args, binary: process.env.CHROMIUM };
    await driver.send("NewSession", {
      capabilities: { alwaysMatch: { "goog:chromeOptions": options } },
    });
    return driver;
  },
};

export const BROWSERS = [chromium, firefox, webkit];
