import { hand_on } from "./hands.js";
import { PANEL_CHECKS } from "./panel_checks.js";
import { studio_test } from "./studio.js";
import { check_every_tool } from "./tool_checks.js";

for (const device of ["mouse", "pen", "touch"]) {
  for (const deviceScaleFactor of [1, 2]) {
    const context = { deviceScaleFactor, hasTouch: device !== "mouse" };
    const name = `every tool and panel works by ${device} at DPR ${deviceScaleFactor}`;
    studio_test(name, { context, coarseness: 4 }, async (studio, t) => {
      await studio.open();
      const hand = await hand_on(studio.page, device);
      await t.test("tools", () => check_every_tool(studio, hand));
      for (const [panel, check] of Object.entries(PANEL_CHECKS))
        await t.test(panel, () => check(studio, hand));
    });
  }
}
