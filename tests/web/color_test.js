import assert from "node:assert/strict";
import { test } from "node:test";
import { hex_from_linear, linear_from_hex } from "../../web/lib/color.js";

test("middle grey is 21.6% of white's light, and every picker value comes back as it was", () => {
  assert.ok(Math.abs(linear_from_hex("#808080")[0] - 0.2159) < 1e-4);
  for (let byte = 0; byte < 256; ++byte) {
    const hex = `#${byte.toString(16).padStart(2, "0")}00ff`;
    assert.equal(hex_from_linear(linear_from_hex(hex)), hex);
  }
});

test("a light's colour above 1 is clipped for the picker", () => {
  assert.equal(hex_from_linear([4, 1, 0]), "#ffff00");
});
