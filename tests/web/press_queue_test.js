import assert from "node:assert/strict";
import { test } from "node:test";
import { MAX_HELD_POINTS, MAX_QUEUED, PressQueue } from "../../web/editor/input/press_queue.js";

const BRUSH = { tool: "draw", radius: 40, strength: 0.5, invert: false };
const at = (x) => ({ x, y: 0, pressure: 0.5 });

/** A queue whose picks are numbered from 1, and a log of what it passes on. */
function make_queue() {
  const log = [];
  let picks = 0;
  const queue = new PressQueue({
    pick: () => ++picks,
    landed: () => {},
    begin_stroke: () => log.push("begin"),
    extend_stroke: (points) => log.push(...points.map((point) => point.x)),
    end_stroke: () => log.push("end"),
    orbit: (from, to) => log.push(`orbit ${from.x} to ${to.x}`),
    changed: () => {},
  });
  return { queue, log };
}

test("strokes and an undo made before any answer arrive whole and in order", () => {
  const { queue, log } = make_queue();
  queue.press(at(1), "mouse", BRUSH);
  queue.move([at(2), at(3)]);
  queue.release();
  queue.defer(() => log.push("undo"));
  queue.press(at(4), "mouse", BRUSH);
  assert.deepEqual(log, []);

  queue.answer({ id: 1, sculptable: true });
  queue.answer({ id: 2, sculptable: true });
  queue.move([at(5)]);
  queue.release();
  assert.deepEqual(log, ["begin", 1, 2, 3, "end", "undo", "begin", 4, 5, "end"]);
  assert.ok(queue.is_idle);
});

test("a press beside the model orbits, with the travel made while waiting", () => {
  const { queue, log } = make_queue();
  queue.press(at(1), "mouse", BRUSH);
  queue.move([at(5), at(9)]);
  queue.answer({ id: 1, sculptable: false });
  queue.move([at(12)]);
  queue.release();
  assert.deepEqual(log, ["orbit 1 to 9", "orbit 9 to 12"]);
});

test("a press without a brush orbits, even on the model", () => {
  const { queue, log } = make_queue();
  queue.press(at(1), "mouse", null);
  queue.move([at(5)]);
  queue.answer({ id: 1, sculptable: true });
  queue.release();
  assert.deepEqual(log, ["orbit 1 to 5"]);
});

test("a resting finger sculpts nothing when cancelled, but a tap does", () => {
  const { queue, log } = make_queue();
  queue.press(at(1), "touch", BRUSH);
  queue.answer({ id: 1, sculptable: true });
  queue.move([at(3)]);
  queue.cancel();
  assert.deepEqual(log, []);

  queue.press(at(7), "touch", BRUSH);
  queue.answer({ id: 2, sculptable: true });
  queue.release();
  assert.deepEqual(log, ["begin", 7, "end"]);
});

test("a finger that travels sculpts from where it landed", () => {
  const { queue, log } = make_queue();
  queue.press(at(1), "touch", BRUSH);
  queue.answer({ id: 1, sculptable: true });
  queue.move([at(30)]);
  queue.cancel();
  assert.deepEqual(log, ["begin", 1, 30, "end"]);
});

test("clearing reports a cut stroke, and not a cut orbit", () => {
  for (const sculptable of [true, false]) {
    const { queue } = make_queue();
    queue.press(at(1), "mouse", BRUSH);
    queue.answer({ id: 1, sculptable });
    assert.equal(queue.clear(), sculptable);
    assert.equal(queue.clear(), false);
  }
});

test("a server that does not answer cannot make the queue grow for ever", () => {
  const { queue, log } = make_queue();
  queue.press(at(0), "mouse", BRUSH);
  for (let x = 1; x < 2 * MAX_HELD_POINTS; ++x) queue.move([at(x)]);
  for (let count = 0; count < 2 * MAX_QUEUED; ++count) queue.defer(() => log.push("action"));
  queue.answer({ id: 1, sculptable: true });
  assert.equal(log.filter(Number.isInteger).length, MAX_HELD_POINTS);
  assert.equal(log.filter((entry) => entry === "action").length, MAX_QUEUED - 1);
});

test("a straight stroke is its two ends, sent on release, and can be called off", () => {
  const { queue, log } = make_queue();
  for (const [id, finish] of [
    [1, () => queue.cancel()],
    [2, () => queue.release()],
  ]) {
    queue.press(at(1), "mouse", { ...BRUSH, straight: true });
    queue.answer({ id, sculptable: true });
    queue.move([at(50), at(20)]);
    queue.move([at(30)]);
    assert.deepEqual(log, []);
    finish();
    assert.ok(queue.is_idle);
  }
  assert.deepEqual(log, ["begin", 1, 30, "end"]);
});

test("beside the model, a straight stroke's press orbits at once", () => {
  const { queue, log } = make_queue();
  queue.press(at(1), "mouse", { ...BRUSH, straight: true });
  queue.move([at(5)]);
  queue.answer({ id: 1, sculptable: false });
  assert.deepEqual(log, ["orbit 1 to 5"]);
});
