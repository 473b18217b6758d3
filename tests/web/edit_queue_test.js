import assert from "node:assert/strict";
import { test } from "node:test";
import { EditQueue, MAX_WAITING_EDITS } from "../../web/editor/session/edit_queue.js";

/** A queue, what it has sent, and a function by which the server shows all of that. */
function make_queue() {
  const sent = [];
  let shown = 0;
  const queue = new EditQueue(
    { edit: (edit) => sent.push(edit), awaits: (seq) => seq > shown },
    () => {},
  );
  const answer = () => {
    shown = sent.length;
    queue.advance();
  };
  return { queue, sent, answer };
}

test("a drag sends its first and its newest value, as one undo step", () => {
  const { queue, sent, answer } = make_queue();
  const [first, second] = [Symbol(), Symbol()];
  for (const value of [1, 2, 3]) queue.push(() => ({ value }), first);
  queue.push(() => ({ value: 4 }), second);
  assert.equal(sent.length, 1);
  while (!queue.is_idle) answer();
  assert.deepEqual(sent, [{ value: 1 }, { value: 3, continues: true }, { value: 4 }]);
});

test("an edit is made when its turn comes, and may then be left out", () => {
  const { queue, sent, answer } = make_queue();
  let value = "early";
  queue.push(() => ({ value }));
  queue.push(() => null);
  queue.push(() => ({ value }));
  value = "late";
  answer();
  assert.deepEqual(sent, [{ value: "early" }, { value: "late" }]);
});

test("a flush sends all that waits, which is bounded", () => {
  const { queue, sent } = make_queue();
  for (let value = 0; value < 3 * MAX_WAITING_EDITS; ++value) queue.push(() => ({ value }));
  queue.flush();
  assert.equal(sent.length, MAX_WAITING_EDITS + 1);
});
