// Sculpts in Chromium with its CPU throttled six times, and prints as JSON how long each of the
// page's animation frames took. The argument is the server's URL.

import { chromium } from "playwright-core";

const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
  args: ["--disable-gpu"],
});
const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
await page.goto(process.argv[2]);
await page.locator('#status[data-state="converged"]').waitFor({ timeout: 180000 });
const devtools = await page.context().newCDPSession(page);
await devtools.send("Emulation.setCPUThrottlingRate", { rate: 6 });

await page.mouse.move(720, 380);
await page.mouse.down();
let is_done = false;
const intervals = page
  .evaluate(async () => {
    /** @type {number[]} */
    const times = [];
    do times.push(await new Promise(requestAnimationFrame));
    while (times[times.length - 1] - times[0] < 5000);
    return times.slice(1).map((time, index) => time - times[index]);
  })
  .finally(() => (is_done = true));
for (let step = 0; !is_done; ++step) {
  await page.mouse.move(640 + 80 * Math.cos(step / 8), 380 + 80 * Math.sin(step / 8));
}
console.log(JSON.stringify(await intervals));
await browser.close();
