import assert from "node:assert/strict";
import { test } from "node:test";
import { covers_view, parse_frame } from "../../web/editor/session/frame_parser.js";

const HEADER = {
  frame: 7,
  seq: 3,
  x: 16,
  y: 32,
  width: 256,
  height: 128,
  view_width: 640,
  view_height: 480,
  samples: 4,
  final: false,
  undo: 1,
  redo: 0,
};
const JPEG = [0xff, 0xd8, 0xff, 0xd9];

function encode(header) {
  const json = new TextEncoder().encode(JSON.stringify(header));
  return Uint8Array.from([json.length & 0xff, json.length >> 8, 0, 0, ...json, ...JPEG]).buffer;
}

test("a frame splits into header and JPEG; the length counts bytes, and unknown keys pass", () => {
  const header = { ...HEADER, note: "é".repeat(200) };
  const frame = parse_frame(encode(header));
  assert.deepEqual(frame.header, header);
  assert.deepEqual([...frame.jpeg], JPEG);
});

test("every truncation before the JPEG is refused", () => {
  const message = encode(HEADER);
  for (let length = 0; length < message.byteLength - JPEG.length; ++length) {
    assert.throws(() => parse_frame(message.slice(0, length)), /the frame ends/);
  }
});

test("a bad field is refused by name", () => {
  for (const [key, value] of [
    ["frame", undefined],
    ["seq", -1],
    ["x", "3"],
    ["width", 0],
    ["view_height", 1e6],
  ]) {
    assert.throws(
      () => parse_frame(encode({ ...HEADER, [key]: value })),
      new RegExp(`frame's ${key} is`),
    );
  }
  assert.throws(() => parse_frame(encode(null)), /frame's frame is/);
});

test("a region is told from the whole view", () => {
  assert.equal(covers_view(HEADER), false);
  assert.equal(covers_view({ ...HEADER, x: 0, y: 0, width: 640, height: 480 }), true);
});
