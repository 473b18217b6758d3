// Checks a page's accessibility with axe-core.

import axe from "axe-core";

const OPTIONS = {
  rules: { "label-content-name-mismatch": { enabled: true } },
  resultTypes: ["violations"],
};

/** What axe-core finds serious or critical in the open dialog, or else in the page. */
export async function violations(page) {
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(axe.source);
  const found = await page.evaluate(async (options) => {
    const dialog = [...document.querySelectorAll("dialog[open]")].at(-1);
    return (await window.axe.run(dialog ?? document, options)).violations;
  }, OPTIONS);
  return found
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
}
