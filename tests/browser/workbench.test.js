// The workbench as a person uses it, in a real browser.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";

import { ROOT, WFM, hueOf, launch, pixelOf, serve, visit } from "./harness.js";

/** @import { Page } from "playwright-core" */
/** @import { TestContext } from "node:test" */

const browser = await launch();
const scratch = mkdtempSync(join(tmpdir(), "wfm-"));
after(async () => {
  await browser.close();
  rmSync(scratch, { recursive: true });
});

/** @param {string} name */
const example = (name) => `examples/rip-up/${name}.toml`;
/** @param {string[]} args */
const wfm = (...args) => execFileSync(WFM, args, { cwd: ROOT, encoding: "utf8" });
/** @type {(page: Page, selector: string, text: string | RegExp) => Promise<void>} */
const sees = (page, selector, text) => page.locator(selector).filter({ hasText: text }).first().waitFor();

/**
 * @param {TestContext} context
 * @param {string[]} args
 */
async function start(context, ...args) {
  const server = await serve(...args);
  const { page, errors } = await visit(browser, server.url, { reducedMotion: "reduce" });
  context.after(() => page.close().then(server.kill));
  return { server, page, errors };
}

/** @param {Page} page */
async function download(page) {
  const [file] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
  const path = join(scratch, file.suggestedFilename());
  await file.saveAs(path);
  return path;
}

test("explain, preview, apply, undo, reload and download", async (context) => {
  const { server, page, errors } = await start(context, example("useless-wire"));
  await page.click("#next");
  await sees(page, "tbody tr", /^ground.*useless.*110110$/);
  await sees(page, "tbody tr", /^reset.*101101$/);
  assert.equal(await hueOf(page, [7, 6]), "source", "AS is inside the door");
  assert.equal(await hueOf(page, [5, 6]), "target", "BS is outside it");
  assert.equal(await hueOf(page, [12, 2]), undefined, "B's region is tinted");

  await page.check("input[value=ground]");
  await sees(page, "#set", "P = 0");
  await page.check("input[value=reset]");
  await sees(page, "#set", "P = 1");

  await page.hover(".plans .plan");
  assert.equal(await hueOf(page, [13, 10]), "text", "the preview shows the net's new path");
  await sees(page, "#tally", "2 of 3");
  await page.click(".plans .plan");
  await sees(page, "#tally", "3 of 3");

  const other = await visit(browser, server.url);
  await sees(other.page, "#tally", "3 of 3");
  await page.keyboard.press("Control+z");
  await sees(other.page, "#tally", "2 of 3");
  await other.page.close();
  await page.reload();
  await sees(page, "#inspector h2", "data");
  await page.click("#redo");
  await sees(page, "#tally", "3 of 3");

  wfm("check", example("useless-wire"), await download(page));
  assert.deepEqual([...errors, ...other.errors], []);
});

test("rip, sketch and lock finish a pair that fails in either order", async (context) => {
  const { page, errors } = await start(context, example("either-order"));
  await page.click("#next");
  await sees(page, "#tally", "1 of 2");
  await page.mouse.move(...(await pixelOf(page, [10, 5])));
  await sees(page, "#tip", "east");
  await page.mouse.click(...(await pixelOf(page, [10, 5])));
  await page.click("#lock");
  await sees(page, ".badge", "locked");
  await page.keyboard.press("Delete");
  await sees(page, "#note.error", "locked");
  await page.click("#lock");
  await page.click("#rip");
  await sees(page, "#tally", "0 of 2");

  await page.click("#sketch");
  await page.mouse.move(...(await pixelOf(page, [18, 3])));
  await page.mouse.down();
  await page.mouse.move(...(await pixelOf(page, [10, 3])), { steps: 12 });
  await page.mouse.up();
  await page.click("#finish");
  await sees(page, "#tally", "1 of 2");
  assert.notEqual(await hueOf(page, [14, 3]), "board", "the wire follows the sketch");
  await page.keyboard.press("n");
  await sees(page, ".plan", "moving nothing");
  await page.keyboard.press("f");
  await sees(page, "#tally", "2 of 2");
  wfm("check", example("either-order"), await download(page));
  assert.deepEqual(errors, []);
});

test("a real board shows its pads, speaks in millimetres, and downloads as SES", async (context) => {
  const board = "examples/rip-up/walled-pad.dsn";
  const { page, errors } = await start(context, board);
  /** The page draws a board in quarters of a millimetre. @type {(x: number, y: number) => number[]} */
  const mm = (x, y) => [4 * x, 4 * y];
  await sees(page, "#layers", "B.Cu");
  await page.mouse.move(...(await pixelOf(page, mm(13, 7.5))));
  await sees(page, "#tip", "SDA · pad U1-3");
  await sees(page, "#position", /^1[23]\.\d\d, 7\.\d\d mm$/);
  await page.click("#next");
  await sees(page, ".summary", "pad U1-3");
  await page.click(".plans .plan");
  await sees(page, "#note", " mm");
  await page.keyboard.press("n");
  await page.click("#sketch");
  await page.mouse.click(...(await pixelOf(page, mm(6, 13))));
  await page.keyboard.press("Enter");
  await sees(page, "#tally", "3 of 3");
  const file = await download(page);
  assert.match(file, /walled-pad\.ses$/);
  wfm("check", board, file);
  await page.click("#tab-machine");
  await sees(page, "#wave-title", "SCL");
  assert.deepEqual(errors, []);
});

test("a wave is stepped under two mappings, with the figures of wfm wave", async (context) => {
  const problem = example("either-order");
  const { page, errors } = await start(context, problem);
  await page.click("#tab-machine");
  await sees(page, "#wave-title", "east");
  await page.mouse.click(...(await pixelOf(page, [10, 5])));
  await sees(page, "#wave-title", "(10, 5)");
  await page.check("#compare");
  await page.fill(".array:nth-child(2) input", "torus:2x2");
  await page.keyboard.press("Enter");
  await page.click("#wave-step");
  await page.keyboard.press("ArrowRight");
  await sees(page, "#generation", "Generation 2 of");
  assert.equal(await hueOf(page, [10, 3]), "source", "the front is two steps out");

  await page.fill("#scrub", "4");
  for (const [place, mapping] of ["twisted:4,4,1", "torus:2x2"].entries()) {
    const { generations } = JSON.parse(
      wfm("wave", problem, "--from", "10,5", "--mapping", mapping, "--json"),
    );
    await sees(
      page,
      `.array:nth-child(${place + 1}) tr:nth-child(2) td:first-of-type`,
      new RegExp(`^${generations[4].multiplicity}$`),
    );
  }
  await page.click(".array:nth-child(2) canvas", { position: { x: 80, y: 80 } });
  await sees(page, ".array:nth-child(2) .hint", "PE 0");
  await page.click("#wave-play");
  await sees(page, "#generation", /Generation (\d+) of \1$/);

  await page.fill(".array:nth-child(2) input", "twisty");
  await page.keyboard.press("Enter");
  await sees(page, "#machine-note.error", "twisted");
  assert.deepEqual(errors, []);
});

test("with no problem named, it opens examples and dropped files, whose names stay text", async (context) => {
  const { page, errors } = await start(context);
  await page.click("#examples button");
  await sees(page, "#inspector h2", "still open");
  await page.click("#auto");
  await sees(page, "#inspector h2", "Every net is routed");
  await download(page);

  await page.click("#other");
  await page.setInputFiles("#file", {
    name: "bad.toml",
    mimeType: "text/plain",
    buffer: Buffer.from("version = 1\nsize = 7"),
  });
  await sees(page, "#welcome-note.error", /line 2|:2/);

  const name = "<img src=x onerror=document.title='hit'>";
  const text = readFileSync(join(ROOT, example("one-wall")), "utf8").replaceAll(
    'name = "clock"',
    `name = "${name}"`,
  );
  page.on("dialog", (dialog) => dialog.accept());
  await page.evaluate((text) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], "<b>.toml"));
    document.dispatchEvent(new DragEvent("drop", { dataTransfer }));
  }, text);
  await sees(page, "#title", "<b>.toml");
  await page.click("#next");
  for (const place of [".net", "tbody tr", ".summary", ".plan"]) await sees(page, place, name);
  assert.equal(await page.locator("main img").count(), 0);
  await page.fill("#search", "ONERR");
  assert.equal(await page.locator(".net").count(), 1);
  assert.deepEqual(errors, []);
});

test("a killed server loses nothing, and the page finds its way back", async (context) => {
  const args = [example("two-walls"), "--journal", join(scratch, "journal")];
  const { server, page, errors } = await start(context, ...args);
  await page.click("#next");
  await page.click(".plans .plan");
  await sees(page, "#note", "Routed");
  await server.kill();
  await page.locator("#offline").waitFor();

  const again = await serve(...args, "--port", server.port);
  context.after(again.kill);
  await page.locator("#offline").waitFor({ state: "hidden" });
  const state = await (await fetch(`${again.url}api/state`)).json();
  assert.equal(state.undo, "fix data");
  await sees(page, "#tally", "3 of 3");
  await page.click("#undo");
  await sees(page, "#tally", "2 of 3");
  assert.deepEqual(
    errors.filter((error) => !/WebSocket|ERR_CONNECTION/.test(error)),
    [],
  );
});

test("auto shows its progress, and stop leaves the board as it was", async (context) => {
  const problem = join(scratch, "crowded.toml");
  const nets = Array.from(
    { length: 150 },
    (_, n) => `{ name = "n${n}", pins = [[${5 + n}, 5], [${154 - n}, 60]] }`,
  );
  writeFileSync(problem, `version = 1\nsize = [160, 66, 2]\nnet = [${nets.join(",")}]`);
  const { page, errors } = await start(context, problem);
  await page.click("#auto");
  await sees(page, "#busy-text", / \d+ of \d+/);
  await page.click("#stop");
  await sees(page, "#header-note", "unchanged");
  await sees(page, "#tally", "0 of 150");
  assert.deepEqual(errors, []);
});

/** @param {Page} page */
const theme = (page) => page.getAttribute("html", "data-theme");

test("the theme follows the system until one is picked, and the pick outlasts a reload", async (context) => {
  const { page, errors } = await start(context, example("useless-wire"));
  await page.emulateMedia({ colorScheme: "dark" });
  await page.locator("html[data-theme=dark]").waitFor();
  await page.click("#theme");
  assert.equal(await theme(page), "light");
  await page.reload();
  await sees(page, "#tally", "of 3");
  assert.equal(await theme(page), "light");
  assert.deepEqual(errors, []);
});

test("the page works in a browser that blocks site data", async (context) => {
  const { page, errors } = await start(context, example("useless-wire"));
  await page.addInitScript(() =>
    Object.defineProperty(window, "localStorage", {
      get() {
        throw new DOMException("Access is denied for this document.", "SecurityError");
      },
    }),
  );
  await page.reload();
  await sees(page, "#tally", "of 3");
  await page.click("#theme");
  assert.equal(await theme(page), "dark");
  assert.deepEqual(errors, []);
});
