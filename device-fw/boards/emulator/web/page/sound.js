// Plays the screen's sound as it arrives.

import { find } from "./dom.js";

const SAMPLE_RATE = 11025;
/** Seconds of sound kept in hand, to ride out late messages. */
const LEAD = 0.08;
/** Sound that would start later than this is dropped, so that it stays in step with the picture. */
const MAX_LAG = 0.5;

const audible = find("audible", HTMLInputElement);
const indicator = find("playing", HTMLElement);
/** @type {AudioContext | undefined} */
let context;
let end = 0;
let fade = 0;

// Browsers allow sound only once the user has acted on the page.
for (const type of ["pointerup", "keydown"]) {
  addEventListener(type, () => {
    context ??= new AudioContext({ sampleRate: SAMPLE_RATE });
    void context.resume();
  });
}

/** @param {Int16Array} samples */
export function play(samples) {
  indicator.classList.add("on");
  clearTimeout(fade);
  fade = setTimeout(() => indicator.classList.remove("on"), 300);
  if (!context || !audible.checked || end > context.currentTime + MAX_LAG) return;

  const buffer = context.createBuffer(1, samples.length, SAMPLE_RATE);
  buffer.copyToChannel(Float32Array.from(samples, (sample) => sample / 32768), 0);
  const source = new AudioBufferSourceNode(context, { buffer });
  source.connect(context.destination);
  if (end < context.currentTime) end = context.currentTime + LEAD;
  source.start(end);
  end += buffer.duration;
}
