// The boxes over the panel: pointing at widgets, selecting, dragging, resizing and nudging them.

import { find, make } from "../dom.js";
import * as panel from "../panel.js";
import { overlaps, summary } from "./model.js";
import { isBusy } from "./requests.js";
import { GRID, drag } from "./snap.js";

/**
 * @typedef {import("./model.js").Box} Box
 * @typedef {import("./model.js").View} View
 * @typedef {import("./snap.js").Grip} Grip
 * @typedef {{select: (widget: number | null) => void, place: (widget: number, box: Box) => void}} Actions
 */

/** A press that moves less than this is a click. */
const CLICK_PX = 3;
/** Arrow keys that follow each other within this time are one edit. */
const NUDGE_MS = 300;
/** @type {Record<string, number[]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const overlay = find("overlay", HTMLElement);
const [pointedBox, selectedBox, tip] = ["pointed", "selected", "tip"].map((id) => find(id, HTMLElement));
const guides = ["guide-x", "guide-y"].map((id) => find(id, HTMLElement));

/** @type {Actions} */
let actions;
/** @type {View | null} */
let view = null;
/** @type {number | null} */
let selected = null;
let isWritable = false;
/** Where the selected widget is being moved to, until the project has it there. @type {Box | null} */
let moved = null;
/** @type {{from: import("../panel.js").Point, grips: Grip[]} | null} */
let held = null;
let nudging = 0;

/** @param {Actions} wanted */
export function connect(wanted) {
  actions = wanted;
}

/**
 * @param {View | null} latest Null hides the overlay.
 * @param {number | null} widget The selected one.
 * @param {boolean} writable
 */
export function show(latest, widget, writable) {
  const isSame = widget === selected && JSON.stringify(latest) === JSON.stringify(view);
  // A drag cannot go on over a widget that has changed under it, but more arrow keys may follow an edit.
  if (!isSame) held = null;
  if (widget !== selected || !(held || nudging || isBusy())) moved = null;
  [view, selected, isWritable] = [latest, widget, writable];
  overlay.hidden = !view;
  if (!isSame) point(null);
  drawSelection();
}

function selectedWidget() {
  return selected === null ? undefined : view?.widgets[selected];
}

function isMovable() {
  return isWritable && selectedWidget()?.placed === true;
}

/**
 * @param {HTMLElement} element
 * @param {Box | null | undefined} box
 */
function position(element, box) {
  element.hidden = !box;
  if (!box) return;
  const { width, height } = panel.size();
  const [left, top, across, down] = box.map((pixels, index) => `${(100 * pixels) / (index % 2 ? height : width)}%`);
  Object.assign(element.style, { left, top, width: across, height: down });
}

/** @param {(number | null)[]} lines */
function drawSelection([x, y] = [null, null]) {
  const { width, height } = panel.size();
  position(selectedBox, moved ?? selectedWidget()?.area);
  selectedBox.classList.toggle("movable", isMovable());
  position(guides[0], x === null ? null : [x, 0, 0, height]);
  position(guides[1], y === null ? null : [0, y, width, 0]);
}

/** @param {number | null} index The widget under the pointer. */
function point(index) {
  const widget = index === null ? undefined : view?.widgets[index];
  position(pointedBox, widget?.area);
  tip.hidden = !widget;
  if (!widget) return;
  const [x, y, width, height] = widget.area;
  const heading = make("b", "", `${widget.kind} · ${width} × ${height} at ${x}, ${y} · ${summary(widget)}`);
  tip.replaceChildren(heading, make("code", "", widget.source.text));
  tip.classList.toggle("above", 2 * y + height > panel.size().height);
}

/**
 * @param {MouseEvent} event
 * @returns {number | null} The topmost widget under the pointer.
 */
function widgetAt(event) {
  const { x, y } = panel.locate(event);
  const hits = view?.widgets.flatMap(({ area }, index) => (overlaps(area, [x, y, 1, 1]) ? [index] : []));
  return hits?.at(-1) ?? null;
}

function commit() {
  clearTimeout(nudging);
  nudging = 0;
  if (moved && selected !== null) actions.place(selected, moved);
}

/**
 * @param {PointerEvent} event
 * @param {Grip[]} grips
 */
function hold(event, grips) {
  event.stopPropagation();
  if (!isMovable() || isBusy()) return;
  held = { from: panel.locate(event), grips };
  overlay.setPointerCapture(event.pointerId);
}

for (const across of /** @type {const} */ (["start", "none", "end"])) {
  for (const down of /** @type {const} */ (["start", "none", "end"])) {
    if (across === "none" && down === "none") continue;
    const handle = selectedBox.appendChild(make("i", `x-${across} y-${down}`));
    handle.addEventListener("pointerdown", (event) => hold(event, [across, down]));
  }
}

overlay.addEventListener("pointerdown", (event) => {
  if (nudging) commit();
  if (event.button !== 0 || isBusy()) return;
  actions.select(widgetAt(event));
  hold(event, ["both", "both"]);
});

overlay.addEventListener("pointermove", (event) => {
  const widget = selectedWidget();
  if (!held || !widget || !view) return point(widgetAt(event));
  const { x, y } = panel.locate(event);
  const distance = [x - held.from.x, y - held.from.y];
  if (!moved && Math.hypot(...distance) < CLICK_PX) return;
  const siblings = view.widgets.filter((other) => other !== widget && other.parent === widget.parent);
  const neighbours = event.altKey ? null : siblings.map(({ area }) => area);
  const { box, guides } = drag(widget.area, held.grips, distance, { bounds: view.area, neighbours });
  moved = box;
  point(null);
  drawSelection(guides);
});

overlay.addEventListener("pointerup", () => {
  if (held) commit();
  held = null;
  drawSelection();
});

overlay.addEventListener("pointercancel", () => {
  held = moved = null;
  drawSelection();
});

overlay.addEventListener("pointerleave", () => point(null));

overlay.addEventListener("keydown", (event) => {
  const [arrow, widget] = [ARROWS[event.key], selectedWidget()];
  if (!arrow || !widget || !view || !isMovable()) return;
  event.preventDefault();
  const distance = arrow.map((step) => step * (event.shiftKey ? GRID : 1));
  const grip = event.ctrlKey || event.metaKey ? "end" : "both";
  moved = drag(moved ?? widget.area, [grip, grip], distance, { bounds: view.area, neighbours: null }).box;
  drawSelection();
  clearTimeout(nudging);
  nudging = setTimeout(commit, NUDGE_MS);
});
