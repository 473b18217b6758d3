import assert from "node:assert/strict";
import { test } from "node:test";
import { FINGER_SLOP_PIXELS, FingerTap, TAP_MS } from "../../web/editor/input/finger_tap.js";

function landed(fingers) {
  const tap = new FingerTap();
  tap.begin(0, { x: 0, y: 0 }, 1000);
  for (let id = 1; id < fingers; ++id) tap.join(id, { x: 50 * id, y: 0 });
  return tap;
}

test("a tap counts its fingers once, and may tremble", () => {
  const tap = landed(3);
  tap.move(1, { x: 50, y: FINGER_SLOP_PIXELS - 1 });
  assert.equal(tap.end(1000 + TAP_MS), 3);
  assert.equal(tap.end(1000 + TAP_MS), 0);
});

test("fingers that rest or travel do not tap, even if they come back or others join", () => {
  assert.equal(landed(2).end(1001 + TAP_MS), 0);
  const tap = landed(2);
  tap.move(0, { x: FINGER_SLOP_PIXELS, y: 0 });
  tap.move(0, { x: 0, y: 0 });
  tap.join(2, { x: 100, y: 0 });
  assert.equal(tap.end(1001), 0);
});
