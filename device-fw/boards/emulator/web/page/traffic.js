// The list of frames on the line.

import { find, make } from "./dom.js";

/** @typedef {{from: "host" | "screen" | "note", seconds: number, text: string, hex: string, ok: boolean}} Line */

const MAX_LINES = 500;
const list = find("traffic", HTMLOListElement);
/** Whether the latest line stays in sight. Scrolling up ends that. */
let following = true;

/** @param {Line[]} lines */
export function append(lines) {
  for (const { from, seconds, text, hex, ok } of lines) {
    const row = make("li", ok ? from : `${from} bad`);
    row.append(
      make("time", "", seconds.toFixed(3)),
      make("span", "from", from === "note" ? "" : from),
      make("span", "text", text),
      make("span", "hex", hex),
    );
    list.append(row);
  }
  while (list.childElementCount > MAX_LINES) list.firstElementChild?.remove();
  follow();
}

function follow() {
  if (following) list.scrollTop = list.scrollHeight;
}

export function clear() {
  list.replaceChildren();
}

list.addEventListener("scroll", () => (following = list.scrollHeight - list.scrollTop - list.clientHeight < 40));
new ResizeObserver(follow).observe(list);
find("clear", HTMLButtonElement).addEventListener("click", clear);
find("hex", HTMLInputElement).addEventListener("change", () => list.classList.toggle("with-hex"));
