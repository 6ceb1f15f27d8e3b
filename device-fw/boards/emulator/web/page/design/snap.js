// Where a dragged box comes to rest: in line with a neighbour if one is near, or else on the grid.

/** @typedef {import("./model.js").Box} Box */

export const GRID = 8;
/** How near an edge must come to a neighbour's, in pixels. */
const REACH = 5;
const MIN_SIZE = 8;

/**
 * Along one axis, what a drag holds: the whole box, one of its two edges, or nothing.
 * @typedef {"both" | "start" | "end" | "none"} Grip
 *
 * @typedef {object} Surroundings
 * @property {Box} bounds The box stays inside these, and the grid starts at their corner.
 * @property {Box[] | null} neighbours Null turns snapping off.
 */

/**
 * @param {Box} box As it was when the drag began.
 * @param {Grip[]} grips For x and y.
 * @param {number[]} distance How far the pointer has moved.
 * @param {Surroundings} surroundings
 * @returns {{box: Box, guides: (number | null)[]}} The new box, and the lines that it has snapped to.
 */
export function drag(box, grips, distance, { bounds, neighbours }) {
  const result = { box: [...box], guides: /** @type {(number | null)[]} */ ([null, null]) };
  for (const axis of [0, 1]) {
    const grip = grips[axis];
    if (grip === "none" || distance[axis] === 0) continue;
    const [start, middle, end] = lines(box, axis);
    const [low, , high] = lines(bounds, axis);
    const held = { both: [start, middle, end], start: [start], end: [end] }[grip];

    let shift = distance[axis];
    if (neighbours) {
      const targets = [bounds, ...neighbours].flatMap((neighbour) => lines(neighbour, axis));
      const pulls = targets.flatMap((line) => held.map((own) => ({ line, by: line - own - shift })));
      const [nearest] = pulls.sort((a, b) => Math.abs(a.by) - Math.abs(b.by));
      const isNear = Math.abs(nearest.by) <= REACH;
      result.guides[axis] = isNear ? nearest.line : null;
      shift = isNear ? shift + nearest.by : low + GRID * Math.round((held[0] + shift - low) / GRID) - held[0];
    }

    const least = grip === "end" ? start + MIN_SIZE - end : low - start;
    const most = grip === "start" ? end - MIN_SIZE - start : high - end;
    shift = Math.max(least, Math.min(most, shift));
    result.box[axis] += grip === "end" ? 0 : shift;
    result.box[axis + 2] += { both: 0, start: -shift, end: shift }[grip];
  }
  return result;
}

/**
 * @param {Box} box
 * @param {number} axis
 * @returns {number[]} The start, the middle and the end.
 */
function lines(box, axis) {
  return [box[axis], box[axis] + Math.floor(box[axis + 2] / 2), box[axis] + box[axis + 2]];
}
