// A wfm server and a Chromium page, for the tests and the benchmark.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

/** @import { Browser, BrowserContextOptions, Page } from "playwright-core" */

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const WFM = needed("WFM", `${ROOT}target/debug/wfm-under-test`, "run cargo build --workspace");

/**
 * @param {string} variable
 * @param {string} otherwise
 * @param {string} remedy
 */
function needed(variable, otherwise, remedy) {
  const path = process.env[variable] ?? otherwise;
  if (!existsSync(path)) throw new Error(`${path} is missing: ${remedy}, or set ${variable}`);
  return path;
}

export const launch = () =>
  chromium.launch({ executablePath: needed("CHROMIUM", "/usr/bin/chromium", "install Chromium") });

/** @param {string[]} args */
export async function serve(...args) {
  const port = args.includes("--port") ? [] : ["--port", "0"];
  const child = spawn(WFM, ["serve", ...args, ...port], { cwd: ROOT, stdio: ["ignore", "pipe", "inherit"] });
  const gone = once(child, "exit");
  for await (const line of createInterface({ input: child.stdout })) {
    const url = line.match(/http:\/\/127\.0\.0\.1:\d+\/\S*/)?.[0];
    const kill = async () => {
      child.kill("SIGKILL");
      await gone;
    };
    if (url) return { url, port: new URL(url).port, kill };
  }
  throw new Error("wfm serve ended without an address");
}

/**
 * A laptop's window. Errors on its console, and requests to any other server, are collected.
 * @param {Browser} browser
 * @param {string} url
 * @param {BrowserContextOptions} [options]
 */
export async function visit(browser, url, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1366, height: 768 }, ...options });
  page.setDefaultTimeout(20_000);
  /** @type {string[]} */
  const errors = [];
  page.on("pageerror", (error) => errors.push(String(error)));
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  page.on("request", (request) => request.url().startsWith(url) || errors.push(request.url()));
  await page.goto(url);
  return { page, errors };
}

/**
 * Waits until the board has been drawn as it now stands.
 * @param {Page} page
 */
export const drawn = (page) =>
  page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));

/**
 * Where a cell is in the window.
 * @param {Page} page
 * @param {number[]} cell
 * @returns {Promise<[number, number]>}
 */
export async function pixelOf(page, cell) {
  await drawn(page);
  return page.evaluate(
    async ({ cell, module }) => {
      const { view } = await import(module);
      const { left, top } = view.canvas.getBoundingClientRect();
      const [x, y] = view.toPixel(cell);
      return /** @type {[number, number]} */ ([left + x, top + y]);
    },
    { cell, module: "/board.js" },
  );
}

/**
 * The name of the theme's colour that the middle of a cell is painted in, if it is one of these.
 * @param {Page} page
 * @param {number[]} cell
 */
export async function hueOf(page, cell) {
  return page.evaluate(
    ([x, y]) => {
      const canvas = /** @type {HTMLCanvasElement} */ (document.getElementById("board"));
      const { left, top } = canvas.getBoundingClientRect();
      const copy = new OffscreenCanvas(1, 1).getContext("2d");
      copy?.drawImage(canvas, Math.round(left - x), Math.round(top - y));
      const rgb = [...(copy?.getImageData(0, 0, 1, 1).data ?? [])].slice(0, 3);
      const hex = `#${rgb.map((part) => part.toString(16).padStart(2, "0")).join("")}`;
      const style = getComputedStyle(canvas);
      return ["board", "source", "target", "plan", "text"].find(
        (hue) => style.getPropertyValue(`--${hue}`) === hex,
      );
    },
    await pixelOf(page, cell),
  );
}
