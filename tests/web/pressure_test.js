import assert from "node:assert/strict";
import { test } from "node:test";
import { PressureReader } from "../../web/editor/input/pressure.js";

/** The pressures of one stroke that arrives in the given batches. */
function stroke(pointer_type, ...batches) {
  const reader = new PressureReader(pointer_type);
  return batches
    .flatMap((batch) => reader.read(batch.map((pressure) => ({ x: 0, y: 0, pressure }))))
    .map((point) => point.pressure);
}

test("a mouse that reports 0 or a constant 0.5 presses fully", () => {
  assert.deepEqual(stroke("mouse", [0, 0], [0]), [1, 1, 1]);
  assert.deepEqual(stroke("mouse", [0.5], [0.5, 0.5]), [1, 1, 1]);
});

test("a pen that poses as a mouse keeps its pressure, also at 0 and 0.5", () => {
  assert.deepEqual(stroke("mouse", [0, 0.2], [0.5], [0]), [0, 0.2, 0.5, 0]);
});

test("a pen is believed from its first sample, within 0 to 1", () => {
  assert.deepEqual(stroke("pen", [0], [0.5], [1.5]), [0, 0.5, 1]);
});

test("a finger presses fully", () => {
  assert.deepEqual(stroke("touch", [0, 0.13, 0.5]), [1, 1, 1]);
});
