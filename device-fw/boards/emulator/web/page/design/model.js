// A page project, as `src/server/design/describe.rs` describes it.

/**
 * @typedef {number[]} Box x, y, width and height, in the upright panel's pixels.
 * @typedef {string | {toml: string} | {table: Member[]}} Value Text, any other TOML value, or an inline table.
 * @typedef {[string, Value]} Member
 * @typedef {Record<string, Value | null>} Changes New values by key. Null removes a key.
 * @typedef {{file: string, line: number, text: string, keys: Member[]}} Source
 *
 * @typedef {object} Widget
 * @property {string} kind
 * @property {string | null} variable
 * @property {Box} area
 * @property {number[]} origin The point that `at` counts from.
 * @property {boolean} placed Whether it has `at`.
 * @property {number | null} parent
 * @property {number} bytes
 * @property {Source} source
 *
 * @typedef {{name: string, popup: boolean, area: Box, bytes: number, source: Source, widgets: Widget[]}} View
 * @typedef {"text" | "name" | "variable" | "page" | "popup" | "bool" | "word" | "toml"} KeyType
 * @typedef {{name: string, type: KeyType, words?: string[], help?: string}} Key
 * @typedef {{name: string, help: string, size: number[], container: boolean, keys: Key[]}} Kind
 *
 * @typedef {object} Design
 * @property {string} revision Differs whenever the project's text does.
 * @property {string[]} languages
 * @property {View[]} views
 * @property {{name: string, source: Source}[]} variables
 * @property {Kind[]} kinds
 * @property {{undo: boolean, redo: boolean} | null} history Null if the project is read-only.
 */

/**
 * The key `at` that puts a widget in a box.
 * @param {Box} box
 * @param {number[]} origin
 * @returns {Changes}
 */
export function placing([x, y, width, height], [left, top]) {
  return { at: { toml: `[${[x - left, y - top, width, height].join(", ")}]` } };
}

/**
 * @param {Box} a
 * @param {Box} b
 * @returns {boolean}
 */
export function overlaps(a, b) {
  return [0, 1].every((axis) => a[axis] < b[axis] + b[axis + 2] && b[axis] < a[axis] + a[axis + 2]);
}

/**
 * Where something is defined, and what it costs.
 * @param {{source: Source, bytes?: number}} subject
 * @returns {string}
 */
export function summary({ source, bytes }) {
  const place = `${source.file}:${source.line}`;
  if (bytes === undefined) return place;
  return `${place} · ${bytes < 1024 ? `${bytes} B` : `${Math.round(bytes / 1024)} KiB`} of flash`;
}
