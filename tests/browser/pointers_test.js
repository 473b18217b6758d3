import { pointer_of } from "./pointers.js";
import { PANEL_CHECKS } from "./panel_checks.js";
import { editor_test } from "./editor.js";
import { check_every_tool } from "./tool_checks.js";

for (const device of ["mouse", "pen", "touch"]) {
  for (const deviceScaleFactor of [1, 2]) {
    const context = { deviceScaleFactor, hasTouch: device !== "mouse" };
    const name = `every tool and panel works by ${device} at DPR ${deviceScaleFactor}`;
    editor_test(name, { context, coarseness: 4 }, async (editor, t) => {
      await editor.open();
      const pointer = await pointer_of(editor.page, device);
      await t.test("tools", () => check_every_tool(editor, pointer));
      for (const [panel, check] of Object.entries(PANEL_CHECKS))
        await t.test(panel, () => check(editor, pointer));
    });
  }
}
