import assert from "node:assert/strict";
import { test } from "node:test";
import { retry_delay_ms, socket_url } from "../../web/editor/session/connection.js";

test("the socket follows the page's scheme, sub-path and project, and carries no token", () => {
  assert.equal(socket_url("http://localhost:8080/?token=t").href, "ws://localhost:8080/ws");
  assert.equal(
    socket_url("https://studio.test/burin/?project=a%26b#x").href,
    "wss://studio.test/burin/ws?project=a%26b",
  );
});

test("retries back off to a ceiling", () => {
  assert.deepEqual(
    [0, 1, 2, 5, 5000].map((failures) => retry_delay_ms(failures, 0)),
    [250, 500, 1000, 8000, 8000],
  );
  assert.equal(retry_delay_ms(5000, 1), 6000);
});
