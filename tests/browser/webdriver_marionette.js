// Sends WebDriver's commands over Marionette, Firefox's own socket for them. geckodriver would
// translate them from HTTP, but Debian 12 does not have it.

import assert from "node:assert/strict";
import { connect } from "node:net";
import { PATIENCE_MS } from "./server.js";

const COMMAND = 0;

/** Yields the socket's messages, each of which is its length in bytes, a colon and JSON. */
async function* read_messages(socket) {
  let bytes = Buffer.alloc(0);
  for await (const chunk of socket) {
    bytes = Buffer.concat([bytes, chunk]);
    for (let colon; (colon = bytes.indexOf(":")) > 0; ) {
      const end = colon + 1 + Number(bytes.toString("utf8", 0, colon));
      if (bytes.length < end) break;
      yield JSON.parse(bytes.toString("utf8", colon + 1, end));
      bytes = bytes.subarray(end);
    }
  }
}

/** Takes one command at a time. The socket closes when Firefox ends. */
export class MarionetteDriver {
  #socket;
  #messages;
  #greeting;
  #last_id = 0;

  constructor(port) {
    this.#socket = connect({ port, host: "127.0.0.1", noDelay: true, timeout: PATIENCE_MS });
    this.#socket.on("timeout", () => this.#socket.destroy(new Error("Firefox does not answer")));
    this.#messages = read_messages(this.#socket);
    this.#greeting = this.#messages.next();
  }

  async send(command, parameters = {}) {
    await this.#greeting;
    const text = JSON.stringify([COMMAND, ++this.#last_id, `WebDriver:${command}`, parameters]);
    this.#socket.write(`${Buffer.byteLength(text)}:${text}`);
    const { value: reply } = await this.#messages.next();
    const [, , error, result] = reply ?? assert.fail(`${command}: Firefox has gone`);
    if (error) assert.fail(`${command}: ${error.error}: ${error.message}`);
    return "value" in result ? result.value : result;
  }
}
