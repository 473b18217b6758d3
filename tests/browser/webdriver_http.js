// Sends commands to a driver that speaks W3C WebDriver over HTTP: https://www.w3.org/TR/webdriver2/

import assert from "node:assert/strict";
import { PATIENCE_MS } from "./server.js";

/** By Marionette's names for the commands. */
const ROUTES = {
  NewSession: ["POST", ""],
  Navigate: ["POST", "/url"],
  ExecuteScript: ["POST", "/execute/sync"],
  PerformActions: ["POST", "/actions"],
  GetWindowRect: ["GET", "/window/rect"],
  SetWindowRect: ["POST", "/window/rect"],
  TakeScreenshot: ["GET", "/screenshot"],
};

export class HttpDriver {
  #origin;
  #session = "/session";

  constructor(port) {
    this.#origin = `http://127.0.0.1:${port}`;
  }

  is_listening() {
    return fetch(`${this.#origin}/status`).then(
      async (response) => (await response.json()).value.ready,
      () => false,
    );
  }

  async send(command, parameters = {}) {
    const [method, route] = ROUTES[command];
    const response = await fetch(this.#origin + this.#session + route, {
      method,
      body: method === "POST" ? JSON.stringify(parameters) : undefined,
      signal: AbortSignal.timeout(PATIENCE_MS),
    });
    const { value } = await response.json();
    if (!response.ok) assert.fail(`${command}: ${value.error}: ${value.message}`);
    if (command === "NewSession") this.#session = `/session/${value.sessionId}`;
    return value;
  }
}
