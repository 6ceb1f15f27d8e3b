// Pages, variables and the design mode, on a page project.

import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { harness, until } from "./harness.js";

const PROJECT = `[project]
format = 2
languages = ["en", "de"]

[panel]
preset = "480x272"

[variables]
limit = { min = 6, max = 32, initial = 16, unit = "A" }   # from the fuse
eco = { type = "bool" }

[[page]]
name = "home"
widgets = [
  { label = { en = "Charger", de = "Lader" }, at = [16, 16, 200, 32] },
  { button = "Start", key = 1, at = [16, 64, 120, 48] },   # for the host
  { slider = "limit", at = [16, 208, 300, 40] },
]

[[page]]
name = "settings"
widgets = [{ toggle = "eco", at = [16, 16, 80, 40] }]
`;
const BUTTON = "[16, 64, 120, 48]";

const { complaints, save, saved, pixel, shows, reads, pointAt, start, stop } = harness();
let page, site;

const holds = (text) => until(`the file to be\n${text}`, () => saved() === text);
const variable = async (name) => (await (await fetch(`${site}variables`)).json()).find((it) => it.name === name).value;
const picture = () => page.$eval("#panel", (panel) => panel.toDataURL());
const isShown = (name) => reads('#views [aria-current="true"]', name);

/** Waits until the page has the answer to its edit, and so takes the next one. */
const selects = (selector, value) =>
  until(`${value} in ${selector}`, () => page.$$eval(selector, (fields, value) => fields[0]?.value === value, value));

async function drag(from, to) {
  await pointAt(...from);
  await page.mouse.down();
  await pointAt((from[0] + to[0]) / 2, (from[1] + to[1]) / 2);
  await pointAt(...to);
  await page.mouse.up();
}

async function fill(selector, text) {
  await page.$eval(selector, (field) => (field.focus(), field.select()));
  await page.keyboard.type(`${text}\n`);
}

async function undo(text) {
  await page.locator("#undo").click();
  await holds(text);
}

before(async () => {
  save(PROJECT);
  ({ page, site } = await start("--edit"));
  await page.goto(site);
  await isShown("home");
});

after(stop);

test("a variable is edited in the table, and follows a finger", async () => {
  const start = await picture();
  await fill('#variables [aria-label="limit"][type="number"]', "30");
  await until("the value", async () => (await variable("limit")) === 30);
  await until("the slider to move", async () => (await picture()) !== start);

  await drag([160, 228], [0, 228]);
  await selects('#variables [aria-label="limit"]', "6");
  await reads("#traffic .screen", "limit");
  await reads("#traffic .screen", "6 A");

  await fill('#variables [aria-label="limit"][type="number"]', "33");
  await reads("#variable-refusal", "32");
  await selects('#variables [aria-label="limit"]', "6");
});

test("a save keeps the page, the language and the values", async () => {
  await page.select("#language", "de");
  await page.click("#views button:nth-child(2)");
  await isShown("settings");
  await page.click('#variables [aria-label="eco"]');
  await until("the value", () => variable("eco"));

  save(PROJECT.replace('"settings"', '"options"'));
  await isShown("options");
  assert.equal(await page.$eval("#language", (list) => list.value), "de");
  assert.deepEqual([await variable("eco"), await variable("limit")], [true, 6]);

  save(PROJECT);
  await isShown("settings");
  await page.select("#language", "en");
  await page.click("#views button");
  await isShown("home");
});

test("pointing at a widget shows its line and its cost", async () => {
  await page.click("#design");
  await page.waitForSelector("#overlay", { visible: true });
  await pointAt(30, 80);
  await reads("#tip", "screen.toml:16");
  await reads("#tip", "KiB of flash");
  await reads("#tip", '{ button = "Start"');
});

test("a drag changes one line, the panel follows, and undo takes it back", async () => {
  const [face, ground] = [await pixel(24, 88), await pixel(264, 136)];
  assert.notEqual(face, ground);
  // Two pixels short of the grid, to which it snaps.
  await drag([76, 88], [76 + 238, 88 + 46]);
  await holds(PROJECT.replace(BUTTON, "[256, 112, 120, 48]"));
  await shows(264, 136, face);
  await shows(24, 88, ground);
  await undo(PROJECT);
  await shows(24, 88, face);
  await selects('#widget-form [name="at"]', BUTTON);
});

test("a handle resizes up to a neighbour's edge, and arrow keys move by a pixel", async () => {
  await drag([136, 88], [313, 88]);
  await selects('#widget-form [name="at"]', "[16, 64, 300, 48]");
  await page.keyboard.press("ArrowRight");
  await selects('#widget-form [name="at"]', "[17, 64, 300, 48]");
  await holds(PROJECT.replace(BUTTON, "[17, 64, 300, 48]"));
  await undo(PROJECT.replace(BUTTON, "[16, 64, 300, 48]"));
  await undo(PROJECT);
});

test("text from the form stays text, in the file and on the page", async () => {
  await fill('#widget-form [name="button"]', '<i>"x"');
  await holds(PROJECT.replace('"Start"', '"<i>\\"x\\""'));
  await pointAt(31, 81);
  await until("the new line", async () => {
    await pointAt(30, 80);
    return page.$eval("#tip", (tip) => tip.innerText.includes("<i>"));
  });
  assert.equal(await page.$("#tip i, #inspector i"), null);
  await undo(PROJECT);
});

test("a value that does not pack is refused with the reason", async () => {
  await fill('#widget-form [name="at"]', "[16, 64]");
  await reads("#design-refusal", "screen.toml");
  assert.equal(saved(), PROJECT);
});

test("a widget from the palette lands on a free place, and Delete removes it", async () => {
  await page.locator("#palette ::-p-text(label)").click();
  await reads("#widget-form h3", "label");
  const added = saved().split("\n").filter((line) => !PROJECT.includes(line));
  assert.equal(added.length, 1);
  assert.match(added[0], /^ {2}{ label = ".+", at = \[\d+, \d+, \d+, \d+\] },$/);
  await page.keyboard.press("Delete");
  await holds(PROJECT);
});

test("a text that does not fit is named below the panel", async () => {
  save(PROJECT.replace("[16, 16, 200, 32]", "[16, 16, 20, 32]"));
  await reads("#warnings", "Charger");
});

test("nothing is wider than a phone", async () => {
  await page.setViewport({ width: 390, height: 844 });
  await until("a narrow page", () => page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
});

test("the page threw no error and asked no other site for anything", () => {
  assert.deepEqual(complaints, []);
});
