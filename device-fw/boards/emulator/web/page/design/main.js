// The design mode: what is selected, and what the buttons and keys do to it.

import { find, makeButton, setText } from "../dom.js";
import * as views from "../views.js";
import { Form } from "./form.js";
import { placing } from "./model.js";
import * as overlay from "./overlay.js";
import { placeFor, showPalette } from "./palette.js";
import { design, edit, isBusy, load, onChange } from "./requests.js";

/**
 * @typedef {import("./form.js").Subject} Subject
 * @typedef {import("./model.js").Key} Key
 * @typedef {import("./model.js").Kind} Kind
 */

/** @type {Key[]} */
const VARIABLE_KEYS = [
  { name: "type", type: "name" },
  { name: "unit", type: "name" },
  ...["min", "max", "decimals", "initial", "choices", "length", "address"].map(
    (name) => /** @type {Key} */ ({ name, type: "toml" }),
  ),
];

const toggle = find("design", HTMLButtonElement);
const [undo, redo] = ["undo", "redo"].map((id) => find(id, HTMLButtonElement));
const [widgetForm, variableForm] = ["widget-form", "variable-form"].map((id) => new Form(find(id, HTMLElement)));
const newName = find("new-name", HTMLInputElement);

let isOn = false;
/** The page or pop-up that the screen shows. */
let view = 0;
/** @type {number | null} */
let selected = null;

/** @param {boolean} available Whether the screen runs a page project. */
export function setAvailable(available) {
  toggle.hidden = !available;
  turn(isOn && available);
}

/** @param {number | null} shown */
export function setView(shown) {
  if (shown === null || shown === view) return;
  view = shown;
  select(null);
}

/** @param {boolean} on */
function turn(on) {
  isOn = on;
  toggle.setAttribute("aria-pressed", String(on));
  if (on) void load();
  else refresh();
}

/** @param {number | null} widget */
function select(widget) {
  // A field that is being typed in is written now, while it still belongs to its widget.
  if (document.activeElement instanceof HTMLInputElement) document.activeElement.blur();
  selected = widget;
  refresh();
}

function selectedWidget() {
  return selected === null ? undefined : design?.views[view]?.widgets[selected];
}

/** @param {string | undefined} name */
function kindOf(name) {
  return design?.kinds.find((kind) => kind.name === name);
}

function refresh() {
  const shown = isOn ? design?.views[view] : undefined;
  const history = design?.history;
  if (!selectedWidget()) selected = null;
  document.body.classList.toggle("designing", Boolean(shown));
  find("inspector", HTMLElement).hidden = !shown;
  find("toolbox", HTMLElement).hidden = !shown || !history;
  overlay.show(shown ?? null, selected, Boolean(history));
  if (!shown || !design) return;

  setText("design-note", history ? "" : "Read-only: start with --edit");
  find("forms", HTMLFieldSetElement).disabled = !history;
  [undo.disabled, redo.disabled] = [!history?.undo, !history?.redo];
  widgetForm.show(widgetSubject() ?? viewSubject(shown), design);
  variableForm.show(variableSubject(), design);
  showPalette(design.kinds, add);
}

/**
 * @param {import("./model.js").View} shown
 * @returns {Subject}
 */
function viewSubject({ name, popup, source, bytes }) {
  const subject = { view };
  return {
    ...{ id: `${view}`, title: `${popup ? "pop-up" : "page"} ${name}`, source, bytes, keys: [], omit: "widgets" },
    buttons: [makeButton("Remove", "Remove it with its widgets", () => edit({ ...subject, action: "remove" }))],
    write: (keys) => void edit({ ...subject, action: "set", keys }),
  };
}

/** @returns {Subject | null} */
function widgetSubject() {
  const widget = selectedWidget();
  if (!widget) return null;
  const { source, bytes, parent } = widget;
  const [subject, kind] = [{ view, widget: selected }, kindOf(widget.kind)];
  /** @type {Subject["write"]} */
  const write = (keys) => void edit({ ...subject, action: "set", keys });
  const pin = () => write(placing(widget.area, widget.origin));
  const buttons = [
    ...(parent === null ? [] : [makeButton("Parent", "Select what holds it", () => select(parent))]),
    ...(widget.placed ? [] : [makeButton("Free", "Take it out of the layout, so that it can be dragged", pin)]),
    makeButton("Remove", "Delete", remove),
  ];
  const omit = kind?.container ? kind.name : undefined;
  const id = `${view} ${selected} ${widget.kind}`;
  return { id, title: widget.kind, source, bytes, keys: kind?.keys ?? [], omit, buttons, write };
}

/** @returns {Subject | null} The definition of the selected widget's variable. */
function variableSubject() {
  const found = design?.variables.find(({ name }) => name === selectedWidget()?.variable);
  if (!found) return null;
  const { name: variable, source } = found;
  /** @type {Subject["write"]} */
  const write = (keys) => void edit({ variable, action: "set", keys });
  return { id: variable, title: `variable ${variable}`, source, keys: VARIABLE_KEYS, buttons: [], write };
}

function remove() {
  if (selected === null || isBusy()) return;
  void edit({ action: "remove", view, widget: selected });
  select(null);
}

/**
 * Adds a widget to the selected container, or else to the page, and selects it.
 * @param {Kind} kind
 */
async function add(kind) {
  const shown = design?.views[view];
  if (!shown || isBusy()) return;
  const parent = kindOf(selectedWidget()?.kind)?.container ? selected : null;
  const keys = parent === null ? placeFor(kind, shown) : {};
  const name = newName.value.trim();
  if (!(await edit({ action: "add-widget", view, widget: parent, kind: kind.name, name, keys }))) return;
  newName.value = "";
  const siblings = design?.views[view].widgets.flatMap((widget, index) => (widget.parent === parent ? [index] : []));
  select(siblings?.at(-1) ?? null);
  find("overlay", HTMLElement).focus({ preventScroll: true });
}

find("new-view", HTMLFormElement).addEventListener("submit", async (event) => {
  event.preventDefault();
  const [name, popup] = [newName.value.trim(), event.submitter?.id === "add-popup"];
  if (!(await edit({ action: popup ? "add-popup" : "add-page", name }))) return;
  newName.value = "";
  // A pop-up can only be shown once something opens it.
  if (design && !popup) void views.show({ view: design.views.findIndex((added) => added.name === name) });
});

addEventListener("keydown", (event) => {
  const isTyping = event.target instanceof HTMLInputElement || event.target instanceof HTMLSelectElement;
  if (!isOn || isTyping || !design?.history) return;
  const key = `${event.ctrlKey || event.metaKey ? "ctrl+" : ""}${event.key.toLowerCase()}`;
  if (key === "ctrl+z") (event.shiftKey ? redo : undo).click();
  else if (key === "ctrl+y") redo.click();
  else if (key === "delete" || key === "backspace") remove();
  else if (key === "escape") select(null);
  else return;
  event.preventDefault();
});

overlay.connect({
  select,
  place(widget, box) {
    const origin = design?.views[view].widgets[widget].origin ?? [0, 0];
    void edit({ action: "set", view, widget, keys: placing(box, origin) });
  },
});
onChange(refresh);
toggle.addEventListener("click", () => turn(!isOn));
undo.addEventListener("click", () => void edit({ action: "undo" }));
redo.addEventListener("click", () => void edit({ action: "redo" }));
