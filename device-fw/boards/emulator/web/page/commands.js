// The command box, and the project's entries as buttons that use it.

import { attempt, request } from "./api.js";
import { find, make, makeButton } from "./dom.js";

/** @typedef {{kind: string, name: string, command: string}} Entry */

const box = find("command", HTMLInputElement);
const refusal = find("refusal", HTMLElement);
const filter = find("filter", HTMLInputElement);
/** @type {string[]} */
const history = [];
let recalled = 0;
/** @type {Entry[]} */
let entries = [];

/**
 * Sends a command in the text form, or shows why it cannot be sent.
 * @param {string} command
 * @returns {Promise<boolean>} Whether it was sent.
 */
async function send(command) {
  const sent = await attempt(refusal, request("command", command));
  if (sent && history.at(-1) !== command) history.push(command);
  recalled = history.length;
  return sent;
}

/** @param {Entry[]} latest */
export function setEntries(latest) {
  entries = latest;
  find("project", HTMLElement).hidden = entries.length === 0;
  showEntries();
}

function showEntries() {
  const wanted = filter.value.toLowerCase();
  /** @type {Map<string, HTMLElement>} */
  const groups = new Map();
  for (const { kind, name, command } of entries) {
    if (!`${kind} ${name}`.toLowerCase().includes(wanted)) continue;
    // The command stays in the box, since its sample values are the next thing to change.
    const button = makeButton(name, command, () => send((box.value = command)));
    const group = groups.get(kind) ?? make("dd");
    group.append(button);
    groups.set(kind, group);
  }
  const list = find("entries", HTMLElement);
  list.replaceChildren();
  for (const [kind, group] of groups) list.appendChild(make("div")).append(make("dt", "", kind), group);
}

find("console", HTMLFormElement).addEventListener("submit", async (event) => {
  event.preventDefault();
  const command = box.value;
  if (command.trim() && (await send(command)) && box.value === command) box.value = "";
});

box.addEventListener("keydown", (event) => {
  if (event.key !== "ArrowUp" && event.key !== "ArrowDown") return;
  event.preventDefault();
  recalled = Math.max(0, Math.min(history.length, recalled + (event.key === "ArrowUp" ? -1 : 1)));
  box.value = history[recalled] ?? "";
});

filter.addEventListener("input", showEntries);
