import assert from "node:assert/strict";
import { editor_test } from "./editor.js";

/** Appended to the server's constants. Nothing here is sent back to it. */
const ADDITIONS = `
  brush_settings.wobble = { default: 2, min: 1, max: 5 };
  tools.push({
    name: "comb",
    label: "Comb",
    key: "k",
    purpose: "Draws fine lines.",
    directions: ["Tidy", "Ruffle"],
    icon: { line: "M4 4v16", shade: "" },
    defaults: { radius: 33 },
    settings: ["grain", "wobble"],
  });
  material_numbers.push({ ...material_numbers[0], label: "Sheen" });
  export_kinds[0].formats.push({ extension: "new", label: "Newest" });
  choices.tone_maps.push("soft");
`;

editor_test("what the server adds to its constants shows", { coarseness: 4 }, async (editor) => {
  const { page, server } = editor;
  const body = `${await server.get("constants.js")}${ADDITIONS}`;
  await page.route("**/constants.js", (route) =>
    route.fulfill({ body, contentType: "text/javascript" }),
  );
  await editor.open();

  await editor.tab("Brush");
  await page.keyboard.press("k");
  assert.equal(await editor.button("Comb").getAttribute("aria-pressed"), "true");
  assert.equal(await editor.button("Comb").locator('path[d="M4 4v16"]').count(), 1);
  assert.ok(await editor.button("Ruffle").isVisible());
  assert.equal(await editor.control("Radius in pixels").inputValue(), "33");
  assert.equal(await editor.control("Grain").count(), 1);
  assert.equal(await editor.control("Cut holes").count(), 0);
  await editor.type("Wobble value", 9);
  assert.equal(await editor.control("Wobble value").inputValue(), "5");

  await editor.tab("Object");
  assert.equal(await editor.control("Sheen in percent").inputValue(), "50");
  await editor.tab("Light");
  assert.equal(await editor.control("Tone map").locator("option").last().textContent(), "Soft");

  await page.keyboard.press("?");
  assert.match(await page.getByRole("dialog").innerText(), /Choose a tool\s.*, K\n/);
  await page.keyboard.press("Escape");
  await editor.button("Export").click();
  assert.equal(await page.getByRole("radio", { name: "Newest" }).count(), 1);
});
