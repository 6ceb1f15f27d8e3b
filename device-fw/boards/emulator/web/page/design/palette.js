// The buttons that add a widget, and the choice of a place for it.

import { find, makeButton } from "../dom.js";
import * as panel from "../panel.js";
import { overlaps, placing } from "./model.js";
import { GRID } from "./snap.js";

/**
 * @typedef {import("./model.js").Kind} Kind
 * @typedef {import("./model.js").View} View
 */

/** The shorter side of the panel that the kinds' sizes suit. */
const REFERENCE_SIDE = 480;
const MARGIN = 2 * GRID;

const palette = find("palette", HTMLElement);

/**
 * @param {Kind[]} kinds
 * @param {(kind: Kind) => unknown} add
 */
export function showPalette(kinds, add) {
  if (palette.childElementCount) return;
  palette.append(...kinds.map((kind) => makeButton(kind.name.replaceAll("_", " "), kind.help, () => add(kind))));
}

/**
 * The first free place on a page. A page that is laid out has none, so the widget joins its layout.
 * @param {Kind} kind
 * @param {View} view
 * @returns {import("./model.js").Changes}
 */
export function placeFor(kind, { area: [left, top, across, down], widgets }) {
  const scale = Math.min(panel.size().width, panel.size().height) / REFERENCE_SIDE;
  const width = Math.min(Math.round(kind.size[0] * scale), across - 2 * MARGIN);
  const height = Math.min(Math.round(kind.size[1] * scale), down - 2 * MARGIN);
  const place = (/** @type {number} */ x, /** @type {number} */ y) => placing([x, y, width, height], [0, 0]);
  for (let y = MARGIN; y + height + MARGIN <= down; y += GRID) {
    for (let x = MARGIN; x + width + MARGIN <= across; x += GRID) {
      const needed = [left + x - MARGIN, top + y - MARGIN, width + 2 * MARGIN, height + 2 * MARGIN];
      if (!widgets.some(({ area }) => overlaps(area, needed))) return place(x, y);
    }
  }
  const isLaidOut = widgets.some(({ placed, parent }) => !placed && parent === null);
  return isLaidOut ? {} : place(MARGIN, MARGIN);
}
