// The control for one key of a form.

import { make, makeButton, makeSelect } from "../dom.js";

/**
 * @typedef {import("./model.js").Design} Design
 * @typedef {import("./model.js").Key} Key
 * @typedef {import("./model.js").Member} Member
 * @typedef {import("./model.js").Value} Value
 * @typedef {(value: Value | null) => void} Write Null removes the key.
 */

/**
 * @param {Key} key
 * @param {Value | undefined} value
 * @param {Design} design
 * @param {Write} write
 * @returns {HTMLElement}
 */
export function makeField(key, value, design, write) {
  const choices = choicesFor(key, design);
  const isToml = typeof value === "object" && "toml" in value;
  if (key.type === "bool" && (isToml || value === undefined)) {
    return select(key.name, ["true", "false"], isToml ? value.toml : "", (toml) => write(toml ? { toml } : null));
  }
  if (isToml || (key.type === "toml" && value === undefined)) {
    const field = input(key.name, isToml ? value.toml : "", (toml) => write(toml.trim() ? { toml } : null));
    return Object.assign(field, { className: "toml", placeholder: key.help ?? "" });
  }
  if (typeof value === "object") return table(key.name, value.table, design.languages, write);
  if (choices) return select(key.name, choices, value ?? "", (word) => write(word || null));

  const field = make("div", "text");
  const box = input(key.name, value ?? "", (text) => write(text || null));
  box.placeholder = key.help ?? "";
  const translate = () => field.replaceWith(table(key.name, [[design.languages[0], box.value]], design.languages, write));
  field.append(box);
  if (key.type === "text" && design.languages.length > 1) {
    field.append(makeButton(design.languages.slice(0, 2).join("/"), "Give it in each language", translate));
  }
  return field;
}

/**
 * @param {Key} key
 * @param {Design} design
 * @returns {string[] | undefined}
 */
function choicesFor({ type, words }, { views, variables }) {
  if (type === "word") return words;
  if (type === "variable") return variables.map(({ name }) => name);
  if (type !== "page" && type !== "popup") return undefined;
  return views.filter(({ popup }) => popup === (type === "popup")).map(({ name }) => name);
}

/**
 * @param {string} name
 * @param {string} value
 * @param {(typed: string) => void} write
 * @returns {HTMLInputElement}
 */
function input(name, value, write) {
  const box = Object.assign(make("input"), { name, value, spellcheck: false, ariaLabel: name });
  box.addEventListener("change", () => write(box.value));
  return box;
}

/**
 * @param {string} name
 * @param {string[]} choices
 * @param {string} value Empty if the key is not set.
 * @param {(choice: string) => void} write
 * @returns {HTMLSelectElement}
 */
function select(name, choices, value, write) {
  const list = Object.assign(makeSelect([...new Set(["", ...choices, value])]), { name, value, ariaLabel: name });
  list.addEventListener("change", () => write(list.value));
  return list;
}

/**
 * A table of texts: most often one text in several languages, which gets a line for each.
 * @param {string} name
 * @param {Member[]} members
 * @param {string[]} languages
 * @param {Write} write
 * @returns {HTMLElement}
 */
function table(name, members, languages, write) {
  const texts = new Map(members);
  const isTranslated = members.every(([key]) => languages.includes(key));
  const field = make("div", "table");
  for (const key of isTranslated ? languages : [...texts.keys()]) {
    const change = (/** @type {string} */ text) => {
      if (text) texts.set(key, text);
      else texts.delete(key);
      write(texts.size ? { table: [...texts] } : null);
    };
    field.append(make("span", "", key), input(`${name}.${key}`, String(texts.get(key) ?? ""), change));
  }
  return field;
}
