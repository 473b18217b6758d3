import assert from "node:assert/strict";
import { test } from "node:test";
import { InputLog, MAX_WAITING_INPUTS } from "../../web/editor/session/input_log.js";

test("latency runs to the first frame that shows an input", () => {
  const log = new InputLog();
  log.sent(1, 100);
  log.sent(2, 120);
  log.sent(3, 140);
  assert.equal(log.drawn(0, 145), null);
  assert.equal(log.drawn(2, 150), 40);
  assert.equal(log.drawn(2, 160), null);
  assert.equal(log.is_empty, false);
  assert.equal(log.drawn(5, 200), 60);
  assert.equal(log.is_empty, true);
});

test("a refused input is not waited for", () => {
  const log = new InputLog();
  log.sent(1, 0);
  log.refused(1);
  assert.equal(log.is_empty, true);
});

test("a full log forgets its oldest input", () => {
  const log = new InputLog();
  for (let seq = 0; seq <= MAX_WAITING_INPUTS; ++seq) log.sent(seq, 0);
  assert.equal(log.drawn(0, 10), null);
  assert.equal(log.drawn(1, 10), 10);
});
