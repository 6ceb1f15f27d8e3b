// Pages and pop-ups as thumbnails, and the language switch.

import { attempt, request } from "./api.js";
import { find, make, makeButton } from "./dom.js";

/**
 * @typedef {{name: string, popup: boolean}} View A page or a pop-up.
 * @typedef {{page: number | null, popup: number | null, language: number}} Position Places in the lists.
 */

const strip = find("views", HTMLElement);
const language = find("language", HTMLSelectElement);
const refusal = find("view-refusal", HTMLElement);
let generation = 0;

/** @param {{view: number} | {language: number}} wanted */
export function show(wanted) {
  return attempt(refusal, request("show", wanted));
}

/**
 * @param {View[]} views
 * @param {string[]} languages
 * @param {number} latest The image's generation.
 */
export function setViews(views, languages, latest) {
  generation = latest;
  // An old picture stays until its new one has loaded, so that a save does not flicker.
  const pictures = [...strip.querySelectorAll("img")];
  const thumbnails = views.map(({ name, popup }, view) => {
    const button = makeButton(name, popup ? "Open this pop-up" : "Go to this page", () => show({ view }));
    button.classList.toggle("popup", popup);
    button.prepend(pictures[view] ?? Object.assign(make("img"), { alt: "", loading: "lazy" }));
    return button;
  });
  strip.replaceChildren(...thumbnails);
  strip.hidden = views.length === 0;
  language.replaceChildren(...languages.map((name) => new Option(name)));
  language.hidden = languages.length < 2;
}

/** @param {Position} position */
export function setPosition(position) {
  language.selectedIndex = position.language;
  strip.querySelectorAll("img").forEach((picture, view) => {
    picture.parentElement?.setAttribute("aria-current", String(view === (position.popup ?? position.page)));
    const source = `preview/${view}/${position.language}?${generation}`;
    if (picture.getAttribute("src") !== source) picture.src = source;
  });
}

language.addEventListener("change", () => void show({ language: language.selectedIndex }));
