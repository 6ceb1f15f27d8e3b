// The panel, the traffic and the command box, on a project of format 1.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { harness, until } from "./harness.js";

const project = (background) => `
panel = { width = 480, height = 272 }
picture = [
  { name = "home", background = "${background}" },
  { name = "lamp", background = "#00ff00", x = 200, y = 20, width = 40, height = 40 },
]
button = [{ name = "go", background = "#ffffff", x = 20, y = 20, width = 100, height = 40, run = "lamp" }]
macro = [{ run = ["picture home", "button go"] }]
text = [{ name = "label", x = 20, y = 200 }]
sound = [{ name = "beep", file = "beep.wav" }]
gif = [{ name = "blink", x = 300, width = 9, height = 9, period_ms = 20, frames = [
  { background = "#ff0000" }, { background = "#00ff00" }, { background = "#0000ff" }, { background = "#ffffff" },
] }]
`;

/** 4000 samples of eight bits, at 8000 a second. */
const beep = Buffer.concat([
  Buffer.from("52494646c40f000057415645666d74201000000001000100401f0000401f00000100080064617461a00f0000", "hex"),
  Buffer.alloc(4000, Buffer.from("c0c0c0c040404040", "hex")),
]);

const PRESSED = "aaa000319beee41b11ee";
const RELEASED = "aaa000308bcfe41b11ee";
const POWER_ON = "aa9a0000bff8e41b11ee";

const { folder, complaints, save, shows, reads, pointAt, start, stop } = harness();
let page, serial;
let heard = "";

async function hear(hex) {
  await until(hex, () => heard.includes(hex));
  heard = "";
}

async function type(command) {
  await page.$eval("#command", (box) => (box.value = ""));
  await page.type("#command", `${command}\n`);
}

before(async () => {
  save(project("#0000ff"));
  writeFileSync(join(folder, "beep.wav"), beep);
  const started = await start();
  page = started.page;
  serial = connect(started.serialPort, "127.0.0.1").on("data", (bytes) => (heard += bytes.toString("hex")));
  await page.evaluateOnNewDocument(() => {
    window.counts = { messages: 0, sounds: 0 };
    const count = (owner, method, name) => {
      const original = owner[method];
      owner[method] = function (...args) {
        window.counts[name]++;
        return original.apply(this, args);
      };
    };
    count(CanvasRenderingContext2D.prototype, "putImageData", "messages");
    count(JSON, "parse", "messages");
    count(AudioBufferSourceNode.prototype, "start", "sounds");
  });
  await page.goto(started.site);
});

after(async () => {
  serial?.destroy();
  await stop();
});

test("a press reaches the serial client and changes the picture", async () => {
  await shows(210, 30, "0000ff");
  await pointAt(70, 40);
  await reads("#pointer", "x 70   y 40");
  await page.mouse.down();
  await hear(PRESSED);
  await page.mouse.up();
  await hear(RELEASED);
  await shows(210, 30, "00ff00");
});

test("a finger works too, at any zoom", async () => {
  await page.select("#zoom", "0.5");
  const box = await (await page.$("#panel")).boundingBox();
  assert.equal(box.width, 240);
  await page.touchscreen.tap(box.x + 35, box.y + 20);
  await hear(PRESSED + RELEASED);
  await page.select("#zoom", "fit");
});

test("the canvas holds exactly the pixels of the screenshot", async () => {
  await type('text label "Hello"');
  await reads("#traffic", "text 0: done");
  const differences = await page.$eval("#panel", async (panel) => {
    const copy = new OffscreenCanvas(panel.width, panel.height);
    copy.getContext("2d").drawImage(await createImageBitmap(await (await fetch("screen.png")).blob()), 0, 0);
    const [ours, theirs] = [panel, copy].map((canvas) => canvas.getContext("2d").getImageData(0, 0, 480, 272).data);
    return ours.filter((value, index) => value !== theirs[index]).length;
  });
  assert.equal(differences, 0);
});

test("markup on the wire stays text", async () => {
  const markup = "<script>window.hacked=1</script><img src=x>";
  await type(`text label "${markup}"`);
  await reads("#traffic", markup);
  serial.write("<b>junk</b>");
  await reads("#traffic .bad", "<b>junk</b>");
  assert.equal(await page.$("#traffic :is(script, img, b)"), null);
  assert.equal(await page.evaluate(() => window.hacked), undefined);
});

test("a refusal is marked, and a mistyped command is explained", async () => {
  await page.click("#clear");
  await type("picture 9");
  await reads("#traffic .screen.bad", "picture 9");
  await type("pictur 0");
  await reads("#refusal", "did you mean `picture`?");
  assert.equal(heard, "", "the box's replies go to no other client");
});

test("an entry runs when it is clicked, and an idle page gets nothing", async () => {
  const messages = () => page.evaluate(() => window.counts.messages);
  const earlier = await messages();
  await page.click('#entries button[title="gif blink"]');
  await until("the animation", async () => (await messages()) > earlier + 30);
  await type("stop-gif blink");
  await reads("#traffic", "stop-gif 0: done");
  const stopped = await messages();
  await sleep(500);
  assert.equal(await messages(), stopped);
});

test("sound plays", async () => {
  await type("sound beep");
  await until("a sound", () => page.evaluate(() => window.counts.sounds > 0));
});

test("the backlight and a dark panel are shown, until a restart", async () => {
  await type("backlight 8");
  await reads("#backlight", "13%");
  await until("a dim panel", () => page.$eval("#panel", (panel) => panel.style.filter.startsWith("brightness(0.38")));
  await type("display 0");
  await page.waitForSelector("#off", { visible: true });
  await page.click("#restart");
  await hear(POWER_ON);
  await page.waitForSelector("#off", { hidden: true });
});

test("saving the project reloads the screen, and the client stays connected", async () => {
  save(project("#ff0000"));
  await shows(210, 30, "ff0000");
  await hear(POWER_ON);
});

test("a mistake is shown as text while the last good screen keeps running", async () => {
  save(project("<script>window.hacked=1</script>"));
  await reads("#mistake", "<script>window.hacked=1</script>");
  assert.equal(await page.$("#mistake script"), null);
  serial.write(Buffer.from("aa80010bb9e41b11ee", "hex"));
  await hear("aa800100086be41b11ee");
  await shows(210, 30, "00ff00");
  await shows(5, 5, "ff0000");

  save(project("#ff00ff"));
  await shows(5, 5, "ff00ff");
  await page.waitForSelector("#mistake", { hidden: true });
});

test("the page threw no error and asked no other site for anything", () => {
  assert.deepEqual(complaints, []);
});
