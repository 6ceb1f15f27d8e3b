// Connects the parts of the page to the emulator. `src/server/web/live.rs` writes the messages.

import { setEntries } from "./commands.js";
import * as design from "./design/main.js";
import { find, setText } from "./dom.js";
import * as panel from "./panel.js";
import { play } from "./sound.js";
import * as traffic from "./traffic.js";
import * as variables from "./variables.js";
import * as views from "./views.js";

/**
 * @typedef {object} Project
 * @property {string} source
 * @property {string} ports
 * @property {string | null} mistake
 * @property {string[]} warnings
 * @property {number} generation Differs for each image.
 * @property {import("./commands.js").Entry[]} entries
 * @property {import("./views.js").View[]} views
 * @property {string[]} languages
 * @property {import("./variables.js").Variable[]} variables
 * @property {boolean} designable
 *
 * @typedef {{on: boolean, backlight: number, dropped: number, faults: string[], pageMs: number | null}} Status
 *
 * @typedef {object} News
 * @property {Project} [project]
 * @property {Status} [status]
 * @property {import("./views.js").Position} [position]
 * @property {import("./variables.js").Value[]} [values]
 * @property {import("./traffic.js").Line[]} [traffic]
 */

/** The first word of a binary message. */
const [PICTURE, SOUND] = [0, 1];
const RETRY_MS = 1000;

/** @type {WebSocket} */
let socket;

function connect() {
  socket = new WebSocket(new URL("live", location.href.replace(/^http/, "ws")));
  socket.binaryType = "arraybuffer";
  socket.addEventListener("open", () => {
    traffic.clear();
    showLink(true);
  });
  socket.addEventListener("close", () => {
    showLink(false);
    setTimeout(connect, RETRY_MS);
  });
  socket.addEventListener("message", ({ data }) => {
    if (typeof data === "string") return showNews(JSON.parse(data));
    const [kind] = new Uint16Array(data, 0, 1);
    if (kind === PICTURE) panel.draw(new Uint16Array(data, 2, 6), new Uint8Array(data, 14));
    if (kind === SOUND) play(new Int16Array(data, 2));
  });
}

/** @param {boolean} live */
function showLink(live) {
  document.body.classList.toggle("live", live);
  setText("link", live ? "live" : "disconnected");
}

/** @param {News} news */
function showNews({ project, status, position, values, traffic: lines }) {
  if (project) {
    document.title = `${project.source} · uarttft`;
    setText("source", project.source);
    setText("ports", project.ports);
    showAlert("mistake", project.mistake ?? "");
    showAlert("warnings", project.warnings.join("\n"));
    setEntries(project.entries);
    views.setViews(project.views, project.languages, project.generation);
    variables.setVariables(project.variables);
    design.setAvailable(project.designable);
  }
  if (status) {
    panel.setLight(status.on, status.backlight);
    setText("counters", status.dropped ? `${status.dropped} frames dropped` : "");
    setText("page-time", status.pageMs === null ? "" : `page in about ${Math.ceil(status.pageMs)} ms`);
    showAlert("faults", status.faults.join("\n"));
  }
  if (position) {
    views.setPosition(position);
    design.setView(position.popup ?? position.page);
  }
  if (values) variables.setValues(values);
  if (lines) traffic.append(lines);
}

/**
 * @param {string} id
 * @param {string} text The alert is hidden if this is empty.
 */
function showAlert(id, text) {
  find(id, HTMLElement).hidden = !text;
  setText(`${id}-text`, text);
}

panel.onTouch((at) => {
  if (socket.readyState === WebSocket.OPEN) socket.send(JSON.stringify(at));
});
find("restart", HTMLButtonElement).addEventListener("click", () => void fetch("restart", { method: "POST" }));
connect();
