// Keeps the page's copy of the project, and sends edits one at a time.

import { Refusal, attempt, request } from "../api.js";
import { find } from "../dom.js";

/**
 * @typedef {import("./model.js").Changes} Changes
 * @typedef {import("./model.js").Design} Design
 * @typedef {{view: number, widget?: number | null} | {variable: string}} Subject
 *
 * @typedef {Subject & {action: "set", keys: Changes}
 *   | Subject & {action: "remove"}
 *   | Subject & {action: "add-widget", kind: string, name: string, keys: Changes}
 *   | {action: "add-page" | "add-popup", name: string}
 *   | {action: "undo" | "redo"}} Edit
 */

const refusal = find("design-refusal", HTMLElement);
/** @type {Design | null} */
export let design = null;
/** Counts the changes that were made elsewhere. An edit that waited through one is about an older text. */
let foreignChanges = 0;
let queue = Promise.resolve(true);
let waiting = 0;
let notify = () => {};

/** @param {() => void} listener Called after each request, when `design` may have changed. */
export function onChange(listener) {
  notify = listener;
}

/** @returns {boolean} Whether an edit is on its way, so that `design` is about to change. */
export function isBusy() {
  return waiting > 0;
}

/** Fetches the project again. */
export function load() {
  return (queue = queue.then(async () => {
    const latest = await request("design").then((response) => response.json(), () => null);
    if (latest?.revision !== design?.revision) foreignChanges++;
    design = latest;
    notify();
    return true;
  }));
}

/**
 * Writes a change into the project, or shows why it cannot be made.
 * @param {Edit} change
 * @returns {Promise<boolean>} Whether it was made.
 */
export function edit(change) {
  const madeAfter = foreignChanges;
  const send = async () => {
    if (madeAfter !== foreignChanges) throw new Refusal("The project was changed elsewhere, so this edit was not made.");
    design = await (await request("design", { ...change, revision: design?.revision })).json();
  };
  waiting++;
  return (queue = queue.then(async () => {
    const made = await attempt(refusal, send());
    waiting--;
    notify();
    return made;
  }));
}
