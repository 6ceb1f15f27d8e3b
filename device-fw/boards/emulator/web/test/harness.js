// The page in headless Chromium, on a real `uarttft emulate`. UARTTFT and CHROMIUM name the two programs.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import puppeteer from "puppeteer-core";

export async function until(what, condition) {
  for (const deadline = Date.now() + 30_000; !(await condition()); await sleep(20)) {
    assert.ok(Date.now() < deadline, `timed out waiting for ${what}`);
  }
}

/** A project's folder, and once `start` has run, an emulator and a browser tab for it. */
export function harness() {
  const folder = mkdtempSync(join(tmpdir(), "uarttft-page-"));
  let emulator, browser, page;
  /** Errors of the page's scripts, and requests to other sites. */
  const complaints = [];

  const pixel = async (x, y) => {
    const read = (panel, x, y) => [...panel.getContext("2d").getImageData(x, y, 1, 1).data].slice(0, 3);
    return Buffer.from(await page.$eval("#panel", read, x, y)).toString("hex");
  };
  return {
    folder,
    complaints,
    pixel,
    save: (text) => writeFileSync(join(folder, "screen.toml"), text),
    saved: () => readFileSync(join(folder, "screen.toml"), "utf8"),
    shows: (x, y, colour) => until(`${colour} at ${x}, ${y}`, async () => (await pixel(x, y)) === colour),
    reads: (selector, text) =>
      until(`${text} in ${selector}`, () =>
        page.$$eval(selector, (nodes, text) => nodes.some((node) => node.innerText.includes(text)), text)),

    async pointAt(x, y) {
      const box = await (await page.$("#panel")).boundingBox();
      const scale = box.width / (await page.$eval("#panel", (panel) => panel.width));
      await page.mouse.move(box.x + (x + 0.5) * scale, box.y + (y + 0.5) * scale);
    },

    async start(...options) {
      const args = ["--json", "emulate", folder, "--tcp", "0", "--http", "0", ...options];
      emulator = spawn(process.env.UARTTFT, args, { stdio: ["ignore", "pipe", "inherit"] });
      const { tcp, http } = JSON.parse((await once(createInterface(emulator.stdout), "line"))[0]);
      const site = `http://${http}/`;
      // Chromium's sandbox does not start as root.
      const flags = process.getuid?.() === 0 ? ["--no-sandbox"] : [];
      browser = await puppeteer.launch({ executablePath: process.env.CHROMIUM, args: flags });
      page = await browser.newPage();
      await page.setViewport({ width: 1500, height: 900 });
      page.on("pageerror", (error) => complaints.push(error.message));
      page.on("request", (request) => request.url().startsWith(site) || complaints.push(request.url()));
      return { page, site, serialPort: tcp.split(":")[1] };
    },

    async stop() {
      await browser?.close();
      emulator?.kill();
      rmSync(folder, { recursive: true });
    },
  };
}
