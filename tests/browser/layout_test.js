import assert from "node:assert/strict";
import { editor_test } from "./editor.js";

const PARTS = ["#title", "#views", "#actions", "#tools", "#brush", "#side", "#status"];
const WORDS = ["#project", "#saved", "#show-render span", "#show-export span"];

/** Runs in the page, and returns what is wrong with it. */
function find_faults(selectors) {
  const parts = selectors.map((name) => ({ name, element: document.querySelector(name) }));
  return parts.flatMap(({ name, element }, index) => {
    const a = element.getBoundingClientRect();
    const overlaps = parts.slice(index + 1).filter((other) => {
      const b = other.element.getBoundingClientRect();
      return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    });
    const is_inside = a.left >= 0 && a.top >= 0 && a.right <= innerWidth && a.bottom <= innerHeight;
    const fits =
      element.scrollWidth <= element.clientWidth && element.scrollHeight <= element.clientHeight;
    return [
      ...overlaps.map((other) => `${name} overlaps ${other.name}`),
      ...(is_inside ? [] : [`${name} leaves the window`]),
      ...(fits ? [] : [`${name} is cut off`]),
    ];
  });
}

async function assert_words_show(page, size) {
  for (const selector of WORDS) assert.ok(await page.locator(selector).isVisible(), selector);
  assert.deepEqual(await page.evaluate(find_faults, WORDS), [], size);
}

for (const [device, hasTouch, sizes] of [
  // The second size is what a browser's own bars leave of the first.
  ["a laptop", false, ["1366×768", "1366×625", "1200×800"]],
  ["a tablet", true, ["1024×700", "768×950"]],
]) {
  editor_test(
    `the layout fits ${device}`,
    { context: { hasTouch }, coarseness: 4 },
    async (editor) => {
      await editor.open();
      for (const size of sizes) {
        const [width, height] = size.split("×").map(Number);
        await editor.act(() => editor.page.setViewportSize({ width, height }));
        await editor.tab("Brush");
        assert.deepEqual(await editor.page.evaluate(find_faults, [...PARTS, "#view-bar"]), [], size);
        await assert_words_show(editor.page, size);
      }
    },
  );
}

const PHONE = { context: { hasTouch: true }, coarseness: 4 };

editor_test("the layout fits a phone", PHONE, async (editor) => {
  const { page } = editor;
  await editor.open();
  for (const [width, height] of [
    [360, 640],
    [667, 360],
  ]) {
    await editor.act(() => page.setViewportSize({ width, height }));
    const parts = [...PARTS, "#view-bar"];
    assert.deepEqual(await page.evaluate(find_faults, parts), ["#tools is cut off"]);
    await page.locator("#tools.more-below").waitFor();
    await assert_words_show(page, `${width}×${height}`);
  }
  await editor.button("Erase").tap();
  await page.locator("#tools.more-above").waitFor();
});
