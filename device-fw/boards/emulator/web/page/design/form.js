// The keys of a widget, a page or a variable, as a form.

import { make } from "../dom.js";
import { makeField } from "./fields.js";
import { summary } from "./model.js";

/**
 * @typedef {import("./model.js").Design} Design
 * @typedef {import("./model.js").Key} Key
 *
 * @typedef {object} Subject
 * @property {string} id Tells it from other subjects.
 * @property {string} title
 * @property {import("./model.js").Source} source
 * @property {number} [bytes]
 * @property {Key[]} keys Those that it is known to take.
 * @property {string} [omit] The key that holds its widgets, which have forms of their own.
 * @property {HTMLElement[]} buttons
 * @property {(keys: import("./model.js").Changes) => void} write
 */

export class Form {
  #element;
  #id = "";
  #head = make("div");
  #set = make("div", "keys");
  #unset = make("div", "keys");
  /** @type {Map<string, HTMLElement>} */
  #rows = new Map();

  /** @param {HTMLElement} element */
  constructor(element) {
    this.#element = element;
    const more = make("details");
    more.append(make("summary", "", "More keys"), this.#unset);
    element.append(this.#head, this.#set, more);
  }

  /**
   * @param {Subject | null} subject
   * @param {Design} design
   */
  show(subject, design) {
    this.#element.hidden = !subject;
    if (this.#id !== subject?.id) {
      this.#id = subject?.id ?? "";
      this.#rows.forEach((row) => row.remove());
      this.#rows.clear();
    }
    if (!subject) return;
    const title = make("div", "subject");
    title.append(make("h3", "", subject.title), ...subject.buttons);
    this.#head.replaceChildren(title, make("p", "quiet", summary(subject)));

    const values = new Map(subject.source.keys);
    const keys = new Map(subject.keys.map((key) => [key.name, key]));
    for (const name of values.keys()) if (!keys.has(name)) keys.set(name, { name, type: "toml" });
    keys.delete(subject.omit ?? "");
    for (const key of keys.values()) {
      const row = this.#row(key, values.has(key.name));
      // What is being typed stays, when the answer to the last change arrives.
      if (row.contains(document.activeElement) && document.activeElement instanceof HTMLInputElement) continue;
      const field = makeField(key, values.get(key.name), design, (value) => subject.write({ [key.name]: value }));
      row.replaceChildren(make("span", "key", key.name), field);
    }
  }

  /**
   * A key's row. It stays where it first was, so that the form does not jump under the pointer.
   * @param {Key} key
   * @param {boolean} isSet
   * @returns {HTMLElement}
   */
  #row({ name, help = "" }, isSet) {
    const row = this.#rows.get(name) ?? (isSet ? this.#set : this.#unset).appendChild(make("div", "row"));
    this.#rows.set(name, row);
    return Object.assign(row, { title: help });
  }
}
