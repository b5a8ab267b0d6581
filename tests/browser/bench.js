// Times the workbench on a problem and a solution that leaves nets open. Prints JSON, in milliseconds.
//
//     node bench.js PROBLEM SOLUTION

import { drawn, launch, serve, visit } from "./harness.js";

/** @import { Page } from "playwright-core" */

/** @param {number[]} values */
const median = (values) => [...values].sort((a, b) => a - b)[values.length >> 1];

/**
 * When the first frame that shows `what` was complete, counting from the start of navigation or
 * from the last click. The frame after it starts only once it has been handed to the screen.
 * @param {Page} page
 * @param {"board" | "separators"} what
 * @returns {Promise<number>}
 */
async function shownAfter(page, what) {
  await page.waitForFunction((what) => Reflect.has(window, `shown-${what}`), what, { polling: 250 });
  return page.evaluate((what) => Reflect.get(window, `shown-${what}`), what);
}

function stopwatch() {
  let since = 0;
  Reflect.set(window, "frames-ms", []);
  const restart = (/** @type {Event} */ event) => {
    since = event.timeStamp;
    Reflect.deleteProperty(window, "shown-separators");
  };
  document.addEventListener("click", restart, true);
  new PerformanceObserver((list) => {
    for (const frame of /** @type {PerformanceMeasure[]} */ (list.getEntries())) {
      Reflect.get(window, "frames-ms").push(frame.duration);
      for (const what of ["board", "separators"].filter(
        (what) => frame.detail[what] && frame.startTime > since,
      )) {
        requestAnimationFrame(
          () =>
            Reflect.has(window, `shown-${what}`) ||
            Reflect.set(window, `shown-${what}`, performance.now() - since),
        );
      }
    }
  }).observe({ type: "measure" });
}

const [problem, solution] = process.argv.slice(2);
const server = await serve(problem, "--solution", solution);
const browser = await launch();
try {
  const { page } = await visit(browser, "about:blank");
  await page.addInitScript(stopwatch);
  // The browser's own start-up is not the page's.
  await page.waitForTimeout(1500);
  await page.goto(server.url);
  const firstPicture = await shownAfter(page, "board");

  const separators = [];
  for (const net of await page.locator(".net.open").all()) {
    // A person's pointer rests on the net before the click, and nothing polls the page after it.
    await net.hover();
    await drawn(page);
    await page.mouse.down();
    await page.mouse.up();
    await page.waitForTimeout(400);
    await page.locator("#inspector .plan").first().waitFor();
    if ((await page.locator("tbody tr").count()) > 0) separators.push(await shownAfter(page, "separators"));
  }

  await page.keyboard.press("0");
  await page.mouse.move(500, 300);
  await page.mouse.down();
  await page.evaluate(() => Reflect.set(window, "frames-ms", []));
  for (let step = 1; step <= 60; step++) {
    await page.mouse.move(500 + 3 * step, 300 + step);
    await drawn(page);
  }
  /** @type {number[]} */
  const frames = await page.evaluate(() => Reflect.get(window, "frames-ms"));
  console.log(
    JSON.stringify({
      first_picture: firstPicture,
      separators: median(separators),
      frame: median(frames),
      worst_frame: Math.max(...frames),
    }),
  );
} finally {
  await browser.close();
  await server.kill();
}
