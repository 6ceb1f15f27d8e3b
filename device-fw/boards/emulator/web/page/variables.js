// The table of variables: live values, each with a control that fits its type.

import { attempt, request } from "./api.js";
import { find, make, makeSelect } from "./dom.js";

/**
 * @typedef {object} Variable
 * @property {string} name
 * @property {number} address
 * @property {string} type
 * @property {string} [unit]
 * @property {number} [decimals]
 * @property {number} [min]
 * @property {number} [max]
 * @property {string[]} [choices]
 * @property {number} [length]
 *
 * @typedef {number | number[] | boolean | string | null} Value
 * @typedef {HTMLInputElement | HTMLSelectElement} Control
 */

/** A range of more steps than this is a type's whole range, and useless as a slider. */
const MAX_SLIDER_STEPS = 10000;

const table = find("variables", HTMLTableSectionElement);
const filter = find("variable-filter", HTMLInputElement);
const refusal = find("variable-refusal", HTMLElement);
let described = "";
/** @type {Control[][]} */
let rows = [];
/** @type {Value[]} */
let values = [];
/** The control that the user is in the middle of changing. New values leave it alone. @type {Control | null} */
let editing = null;

/**
 * @param {Variable} variable
 * @returns {Control[]}
 */
function makeControls({ type, choices, min, max, decimals = 0 }) {
  /** @type {(properties: object) => HTMLInputElement} */
  const input = (properties) => Object.assign(make("input"), properties);
  if (choices) return [makeSelect(choices)];
  if (type === "bool") return [input({ type: "checkbox" })];
  if (min === undefined || max === undefined) return [input({ type: "text", spellcheck: false })];
  const range = { min, max, step: 1 / 10 ** decimals };
  const slider = (max - min) / range.step <= MAX_SLIDER_STEPS ? [input({ type: "range", ...range })] : [];
  return [input({ type: "number", ...range }), ...slider];
}

/**
 * @param {Variable} variable
 * @param {Control} control
 */
function connect({ name }, control) {
  const write = () => {
    const value = control instanceof HTMLInputElement && control.type === "checkbox" ? control.checked : control.value;
    return attempt(refusal, request("variables", { name, value }));
  };
  control.setAttribute("aria-label", name);
  control.addEventListener("input", () => {
    editing = control;
    if (control.type === "range") void write();
  });
  control.addEventListener("change", async () => {
    const written = await write();
    if (editing === control) editing = null;
    if (!written) setValues(values);
  });
  control.addEventListener("blur", () => (editing = null));
}

/** @param {Variable[]} variables */
export function setVariables(variables) {
  // Most saves change no variable, and new rows would take the focus away.
  if (described === (described = JSON.stringify(variables))) return;
  table.replaceChildren();
  rows = variables.map((variable) => {
    const controls = makeControls(variable);
    for (const control of controls) connect(variable, control);
    const address = variable.address.toString(16).toUpperCase().padStart(4, "0");
    const title = `${variable.name}: ${variable.type} at 0x${address}`;
    const [heading, cell] = [Object.assign(make("th", "", variable.name), { title }), make("td")];
    const unit = variable.unit === undefined ? [] : [make("span", "unit", variable.unit)];
    cell.append(controls[0], ...unit, ...controls.slice(1));
    table.insertRow().append(heading, cell);
    return controls;
  });
  find("values", HTMLElement).hidden = variables.length === 0;
  applyFilter();
}

/** @param {Value[]} latest In the order of the variables. */
export function setValues(latest) {
  values = latest;
  rows.forEach((controls, index) => {
    const value = values[index];
    for (const control of controls.filter((control) => control !== editing)) {
      if (control instanceof HTMLInputElement && control.type === "checkbox") control.checked = value === true;
      else control.value = Array.isArray(value) ? value.join(" ") : String(value ?? "");
    }
  });
}

function applyFilter() {
  const wanted = filter.value.toLowerCase();
  for (const row of table.rows) row.hidden = !row.cells[0].textContent?.toLowerCase().includes(wanted);
}

filter.addEventListener("input", applyFilter);
