// The panel: its pixels, its backlight, and the pointer as a finger.

import { find, setText } from "./dom.js";

/** @typedef {{x: number, y: number}} Point */

/** The screen looks at the finger every 10 ms, so faster moves would only queue up. */
const MOVE_INTERVAL_MS = 20;
/** The bezel's width, on both sides together. */
const BEZEL_PX = 24;

const stage = find("stage", HTMLElement);
const canvas = find("panel", HTMLCanvasElement);
const zoom = find("zoom", HTMLSelectElement);
const dim = find("dim", HTMLInputElement);
let duty = 1;

/**
 * Draws a changed part of the picture.
 * @param {Uint16Array} header The panel's size, and the part's place and size.
 * @param {Uint8Array} rgb The part's pixels.
 */
export function draw(header, rgb) {
  const [panelWidth, panelHeight, x, y, width, height] = header;
  if (canvas.width !== panelWidth || canvas.height !== panelHeight) {
    Object.assign(canvas, { width: panelWidth, height: panelHeight });
    resize();
  }
  const image = new ImageData(width, height);
  const rgba = image.data.fill(255);
  for (let from = 0, to = 0; from < rgb.length; from += 3, to += 4) {
    rgba[to] = rgb[from];
    rgba[to + 1] = rgb[from + 1];
    rgba[to + 2] = rgb[from + 2];
  }
  canvas.getContext("2d")?.putImageData(image, x, y);
}

/** @returns {{width: number, height: number}} In the panel's pixels. */
export function size() {
  return { width: canvas.width, height: canvas.height };
}

/**
 * @param {boolean} on
 * @param {number} backlight The duty cycle, from 0 to 1.
 */
export function setLight(on, backlight) {
  duty = backlight;
  find("off", HTMLElement).hidden = on;
  setText("backlight", `${Math.round(duty * 100)}%`);
  applyBacklight();
}

function applyBacklight() {
  // The duty cycle scales light, but the filter scales gamma-encoded values.
  canvas.style.filter = dim.checked ? `brightness(${duty ** (1 / 2.2)})` : "";
}

function resize() {
  const room = Math.min((stage.clientWidth - BEZEL_PX) / canvas.width, (0.72 * innerHeight - BEZEL_PX) / canvas.height);
  const scale = zoom.value === "fit" ? Math.floor(room) || room : Number(zoom.value);
  canvas.style.width = `${canvas.width * scale}px`;
  canvas.classList.toggle("shrunk", scale < 1);
  showPointer(null);
}

/** @param {Point | null} at */
function showPointer(at) {
  setText("pointer", at ? `x ${String(at.x).padEnd(4)} y ${at.y}` : `${canvas.width} × ${canvas.height}`);
}

/**
 * The panel's pixel that is nearest to the pointer.
 * @param {MouseEvent} event
 * @returns {Point}
 */
export function locate(event) {
  const box = canvas.getBoundingClientRect();
  /** @type {(share: number, size: number) => number} */
  const pixel = (share, size) => Math.max(0, Math.min(size - 1, Math.floor(share * size)));
  return {
    x: pixel((event.clientX - box.left) / box.width, canvas.width),
    y: pixel((event.clientY - box.top) / box.height, canvas.height),
  };
}

/**
 * Makes the mouse, or the first finger, the touch panel.
 * @param {(at: Point | null) => void} touch Told of each press and move; null is a release.
 */
export function onTouch(touch) {
  /** @type {number | null} */
  let finger = null;
  /** @type {Point | null} */
  let moved = null;
  const flush = () => {
    if (moved) touch(moved);
    moved = null;
  };
  canvas.addEventListener("pointerdown", (event) => {
    if (finger !== null || event.button !== 0) return;
    finger = event.pointerId;
    canvas.setPointerCapture(finger);
    touch(locate(event));
  });
  canvas.addEventListener("pointermove", (event) => {
    showPointer(locate(event));
    if (event.pointerId !== finger) return;
    if (!moved) setTimeout(flush, MOVE_INTERVAL_MS);
    moved = locate(event);
  });
  for (const type of /** @type {const} */ (["pointerup", "pointercancel"])) {
    canvas.addEventListener(type, (event) => {
      if (event.pointerId !== finger) return;
      finger = null;
      flush();
      touch(null);
    });
  }
}

canvas.addEventListener("pointerleave", () => showPointer(null));
// A long press is a held finger, and must not open a menu.
canvas.addEventListener("contextmenu", (event) => event.preventDefault());
zoom.addEventListener("change", resize);
dim.addEventListener("change", applyBacklight);
addEventListener("resize", resize);
resize();
