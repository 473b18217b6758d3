import assert from "node:assert/strict";
import { test } from "node:test";
import { Selection } from "../../web/editor/session/selection.js";

const object = (name, ...ids) => ({
  name,
  sculptable: ids.length > 0,
  layers: ids.map((id) => ({ id, visible: true })),
});

test("the choice starts on what can be sculpted, and follows renames, additions and removals", () => {
  const selection = new Selection(() => {});
  const chosen_in = (...objects) => {
    selection.follow({ objects });
    return [selection.object.name, selection.layer()?.id];
  };
  const floor = object("floor");
  assert.deepEqual(chosen_in(floor, object("rock", 1, 2, 3, 4)), ["rock", 4]);
  selection.activate(3);
  assert.deepEqual(chosen_in(floor, object("stone", 1, 2, 3, 4)), ["stone", 3]);
  assert.deepEqual(chosen_in(floor, object("stone", 1, 2, 4)), ["stone", 2]);
  assert.deepEqual(chosen_in(floor, object("stone", 1, 2, 4, 5)), ["stone", 5]);
  assert.deepEqual(chosen_in(floor, object("stone", 1, 2, 4, 5), object("ball", 6)), ["ball", 6]);
  assert.deepEqual(chosen_in(floor), ["floor", undefined]);
});
