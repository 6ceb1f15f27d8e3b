/**
 * The element with this id.
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function find(id, type) {
  const element = document.getElementById(id);
  if (element instanceof type) return element;
  throw new Error(`the page lacks #${id}`);
}

/**
 * A new element. Its text is never read as markup.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {string} text
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, className = "", text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

/**
 * @param {string} text
 * @param {string} title
 * @param {() => unknown} action
 * @returns {HTMLButtonElement}
 */
export function makeButton(text, title, action) {
  const button = Object.assign(make("button", "", text), { title, type: "button" });
  button.addEventListener("click", () => void action());
  return button;
}

/**
 * @param {string[]} choices
 * @returns {HTMLSelectElement}
 */
export function makeSelect(choices) {
  const select = make("select");
  select.append(...choices.map((choice) => new Option(choice, choice)));
  return select;
}

/**
 * @param {string} id
 * @param {string} text
 */
export function setText(id, text) {
  find(id, HTMLElement).textContent = text;
}
