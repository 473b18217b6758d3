import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { test } from "node:test";
import * as constants from "../../web/constants.js";
import { GROUPED_SETTINGS } from "../../web/editor/brush/tool_settings.js";
import { key_runs } from "../../web/editor/input/help.js";

const WEB = new URL("../../web/", import.meta.url);
const SOURCES = readdirSync(WEB, { recursive: true })
  .filter((name) => name.endsWith(".js"))
  .map((name) => ({ name, text: readFileSync(new URL(name, WEB), "utf8") }));

// A missing limit is undefined, and every comparison with it would quietly be false.
for (const table of ["limits", "defaults", "choices", "import_extensions"]) {
  test(`the server has every one of the ${table} that the page reads`, () => {
    const pattern = new RegExp(`(?<![\\w])${table}\\.(\\w+)`, "g");
    const uses = SOURCES.flatMap(({ name, text }) =>
      [...text.matchAll(pattern)].map(([, key]) => ({ name, key })),
    );
    assert.ok(uses.length > 0);
    assert.deepEqual(
      uses.filter(({ key }) => !(key in constants[table])),
      [],
    );
  });
}

test("the server exports all that constants.d.ts declares", () => {
  const declarations = readFileSync(new URL("constants.d.ts", WEB), "utf8");
  const declared = [...declarations.matchAll(/^export const (\w+)/gm)].map(([, name]) => name);
  assert.ok(declared.length > 0);
  assert.deepEqual(
    declared.filter((name) => !(name in constants)),
    [],
  );
});

test("the page can show every tool's own settings", () => {
  for (const { name, settings } of constants.tools) {
    for (const key of settings.filter((key) => !["color", ...GROUPED_SETTINGS].includes(key))) {
      const { default: usual, min, max } = constants.brush_settings[key] ?? {};
      assert.ok(typeof usual === "boolean" || min < max, `${name} has the setting ${key}`);
    }
  }
});

test("the help groups the tools' keys that follow one another", () => {
  assert.deepEqual(key_runs([..."1230K"]), [["1", "2", "3"], ["0"], ["K"]]);
});
