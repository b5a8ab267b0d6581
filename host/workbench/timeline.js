// Multiplicity and utilization, generation by generation, for each mapping on show.

import { surface } from "./dom.js";
import { colour } from "./theme.js";

/** @import { Generation, Wave } from "./types.js" */

/** The colour of each mapping. The second is also dashed. */
export const HUES = ["source", "blamed"];
/** Pixels left of the plots, for their names and scales. */
const GUTTER = 108;

/** @param {Wave[]} waves */
export const peakOf = (waves) =>
  waves
    .flatMap((wave) => wave.generations)
    .reduce((peak, { multiplicity }) => Math.max(peak, multiplicity), 1);

/**
 * @param {HTMLElement} canvas
 * @param {Wave} wave
 * @param {number} x In pixels.
 */
export const generationAt = (canvas, wave, x) =>
  Math.floor(((x - GUTTER) / (canvas.clientWidth - GUTTER)) * wave.generations.length);

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Wave[]} waves
 * @param {number} current
 */
export function drawTimeline(canvas, waves, current) {
  const { context, width, height } = surface(canvas);
  if (waves.length === 0) return;
  const step = (width - GUTTER) / waves[0].generations.length;
  const peak = peakOf(waves);
  /** @type {[string, string, (generation: Generation) => number][]} */
  const plots = [
    ["Multiplicity", String(peak), ({ multiplicity }) => multiplicity / peak],
    ["Utilization", "100%", ({ utilization }) => utilization],
  ];
  const tall = height / 2 - 14;
  context.textBaseline = "middle";
  plots.forEach(([name, top, share], place) => {
    const floor = ((place + 1) * height) / 2 - 6;
    context.fillStyle = colour("line");
    for (const y of [floor, floor - tall]) context.fillRect(GUTTER, y, width - GUTTER, 1);
    context.fillStyle = colour("muted");
    context.textAlign = "left";
    context.fillText(name, 0, floor - tall / 2);
    context.textAlign = "right";
    context.fillText(top, GUTTER - 6, floor - tall + 1);
    context.fillText("0", GUTTER - 6, floor - 1);
    waves.forEach((wave, which) => {
      context.beginPath();
      context.moveTo(GUTTER, floor);
      wave.generations.forEach((generation, index) => {
        for (const edge of [index, index + 1])
          context.lineTo(GUTTER + edge * step, floor - tall * share(generation));
      });
      context.strokeStyle = context.fillStyle = colour(HUES[which]);
      context.lineWidth = 1.5;
      context.setLineDash(which ? [3, 2] : []);
      context.stroke();
      context.lineTo(width, floor);
      context.globalAlpha = which ? 0 : 0.16;
      context.fill();
      context.globalAlpha = 1;
    });
  });
  context.fillStyle = colour("text");
  context.fillRect(GUTTER + (current + 0.5) * step - 0.75, 0, 1.5, height);
}
