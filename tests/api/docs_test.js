// Holds the docs to the server's constants and to the repository's files.

import assert from "node:assert/strict";
import { test } from "node:test";
import { REPOSITORY } from "../browser/server.js";
import { read_constants, stale_lines, update_page } from "./doc_facts.js";
import { broken_links, missing_paths } from "./doc_references.js";
import { read_pages } from "./markdown.js";

const constants = read_constants();
const pages = read_pages(REPOSITORY);

/** Fails with all that `check` finds in any page, or throws about one. */
function assert_no_faults(advice, check) {
  const faults = [...pages].flatMap(([page, text]) => {
    try {
      return check(page, text).map((fault) => `${page}: ${fault}`);
    } catch (error) {
      return [`${page}: ${error.message}`];
    }
  });
  assert.ok(faults.length === 0, [advice, ...faults].join("\n"));
}

test("marked values and generated blocks agree with the server's constants", () => {
  const advice = "The docs are stale; run `node tests/api/update_docs.js`.";
  assert_no_faults(advice, (_, text) => stale_lines(text, constants));
});

test("every message that a client may send is described", () => {
  const text = pages.get("docs/protocol.md") + pages.get("docs/editing.md");
  const missing = constants.messages.filter(({ name }) => !text.includes(`\`${name}\``));
  const names = missing.map(({ name }) => name).join(", ");
  assert.ok(missing.length === 0, `Describe ${names} in docs/protocol.md or docs/editing.md.`);
});

test("every relative link leads to a file, and to a heading in it", () => {
  const advice = "These links lead nowhere.";
  assert_no_faults(advice, (page, text) => broken_links(REPOSITORY, page, text));
});

test("every path in backticks exists", () => {
  const advice = "These paths do not exist. Write a placeholder in capitals, as in NAME.cpp.";
  assert_no_faults(advice, (_, text) => missing_paths(REPOSITORY, text));
});

// The checks themselves.

const SAMPLE = {
  limits: { side: 16384, bytes: 4 * 2 ** 20, idle: 600, check: 0.25, far: 1e12, id: 2 ** 53 - 1 },
  defaults: { format: "png", color: [1, 0.5, 0], height: -1, odd_time: 100 },
  choices: { axes: ["x", "y", "z"] },
  tools: [
    { name: "draw", key: "1", label: "Draw", purpose: "Raises.", directions: ["Up", "Down"] },
  ],
};

test("a wrong value is caught and corrected, and a right one is left alone", () => {
  for (const [name, wrong, right] of [
    ["limits.side", "6384", "16,384"],
    ["limits.bytes", "5 MiB", "4 MiB"],
    ["limits.bytes", "4 KiB", "4096 KiB"],
    ["limits.idle", "10 s", "600 s"],
    ["limits.idle", "1\nminutes", "10\nminutes"],
    ["limits.check", "25 ms", "250 ms"],
    ["limits.id", "2^53", "9,007,199,254,740,991"],
    ["defaults.height", "1", "-1"],
    ["defaults.format", '`"jpg"`', '`"png"`'],
    ["defaults.color", "`[1, 1, 1]`", "`[1, 0.5, 0]`"],
    ["tools.draw.label", "`Clay`", "`Draw`"],
  ]) {
    const page = (value) => `Up to ${value}<!-- ${name} --> of \`them\`.`;
    assert.notDeepEqual(stale_lines(page(wrong), SAMPLE), [], name);
    assert.equal(update_page(page(wrong), SAMPLE), page(right));
    assert.deepEqual(stale_lines(page(right), SAMPLE), [], name);
  }
  const spelled = "16384<!-- limits.side --> 1e12<!-- limits.far --> 2^53 - 1<!-- limits.id -->";
  assert.deepEqual(stale_lines(spelled, SAMPLE), []);
});

test("a block is stale once the code's table has another row", () => {
  const page = update_page("Keys:\n\n<!-- generated: tool_keys -->\n<!-- end -->\n", SAMPLE);
  assert.match(page, /\n\| `1` \| Draw \| Raises\. \| Down \|\n/);
  assert.deepEqual(stale_lines(page, SAMPLE), []);
  const tools = [...SAMPLE.tools, { ...SAMPLE.tools[0], key: "2" }];
  assert.deepEqual(stale_lines(page, { ...SAMPLE, tools }), ["+ | `2` | Draw | Raises. | Down |"]);

  const list = (text) => `Use <!-- generated: choices.axes -->${text}<!-- end -->.`;
  assert.equal(update_page(list('`"x"`'), SAMPLE), list('`"x"`, `"y"` or `"z"`'));
});

test("a marker that cannot be checked is an error, unless it is quoted as code", () => {
  for (const [text, message] of [
    ["1<!-- limits.none -->", /has no limits\.none/],
    ["16384 texels<!-- limits.side -->", /must follow its value/],
    ["1<!-- defaults.format -->", /not a number/],
    ["2 minutes<!-- defaults.odd_time -->", /smaller unit/],
    ["<!-- generated: none --><!-- end -->", /no block none; use .*tool_keys/],
    ["<!-- generated: tools --> text <!-- generated: tools --><!-- end -->", /needs <!-- end/],
  ]) {
    assert.throws(() => update_page(text, SAMPLE), message);
    for (const quoted of [`\`${text}\``, `\`\`\`md\n\`a\` ${text}\n\`\`\``])
      assert.equal(update_page(quoted, SAMPLE), quoted);
  }
});

test("a broken link and a missing path are caught", () => {
  const good = ["#burin-serve", "#again-1", "../README.md#burin", "https://example.org/none"];
  const bad = ["#comment", "none.md", "../README.md#none"];
  const headings = "## `burin serve`\n## Again\n## Again\n```sh\n# Comment\n```\n";
  const links = [...good, ...bad].map((target) => `[\`text\`](${target})`).join(" ");
  assert.deepEqual(broken_links(REPOSITORY, "docs/any.md", headings + links), bad);

  const paths = "`tests/run api`, `tests/NAME.js`, `build/none`, `and/or`, `node tests/none.js`";
  assert.deepEqual(missing_paths(REPOSITORY, paths), ["tests/none.js"]);
});
