// The PE array in one generation: its links, each PE's load, and the bytes in flight.

import { surface } from "./dom.js";
import { colour } from "./theme.js";

/** @import { Point, Wave } from "./types.js" */

/** Pixels from one PE to the next, below which links, and then numbers, are left out. */
const LEAST_FOR_LINKS = 9;
const LEAST_FOR_NUMBERS = 20;

/**
 * @param {HTMLElement} canvas
 * @param {Wave} wave
 */
function arrange(canvas, { pes, columns }) {
  const rows = Math.ceil(pes / columns);
  const pitch = canvas.clientWidth / (Math.max(columns, rows) + 1);
  const [left, top] = [columns, rows].map((count) => (canvas.clientWidth - pitch * (count - 1)) / 2);
  /** @type {(pe: number) => Point} */
  const centre = (pe) => [left + (pe % columns) * pitch, top + Math.floor(pe / columns) * pitch];
  return { rows, pitch, left, top, centre };
}

/**
 * @param {HTMLElement} canvas
 * @param {Wave} wave
 * @param {Point} pixel
 */
export function peAt(canvas, wave, [x, y]) {
  const { pitch, left, top } = arrange(canvas, wave);
  const [column, row] = [Math.round((x - left) / pitch), Math.round((y - top) / pitch)];
  const pe = row * wave.columns + column;
  return column >= 0 && column < wave.columns && row >= 0 && pe < wave.pes ? pe : null;
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Wave} wave
 * @param {{ generation: number, peak: number, hue: string, lit: number | null }} shown `peak` is the load drawn deepest.
 */
export function drawArray(canvas, wave, { generation, peak, hue, lit }) {
  const { context } = surface(canvas);
  const { pitch, centre } = arrange(canvas, wave);
  const { load, bytes } = wave.generations[generation];
  const linked = pitch >= LEAST_FOR_LINKS;
  const side = linked ? pitch * 0.56 : pitch;
  context.textAlign = "center";
  context.textBaseline = "middle";

  /** The way in which each link leaves its sender. @type {Map<string, Point>} */
  const ways = new Map();
  for (const [from, to, dx, dy] of linked ? wave.links : []) {
    ways.set(`${from} ${to}`, [dx, dy]).set(`${to} ${from}`, [-dx, -dy]);
    const [[x0, y0], [x1, y1]] = [centre(from), centre(to)];
    const wraps = Math.hypot(x0 + dx * pitch - x1, y0 + dy * pitch - y1) > 1;
    const chosen = from === lit || to === lit;
    // A link that wraps round leaves by one edge and returns by the other. Its slant is the twist.
    const [reach, bow] = wraps ? [2.6 * pitch, dx * (y1 - y0) + dy * (x1 - x0) ? 0 : 0.9 * pitch] : [0, 0];
    context.beginPath();
    context.moveTo(x0, y0);
    context.bezierCurveTo(
      x0 + dx * reach + dy * bow,
      y0 + dy * reach + dx * bow,
      x1 - dx * reach + dy * bow,
      y1 - dy * reach + dx * bow,
      x1,
      y1,
    );
    context.strokeStyle = colour(chosen ? "target" : "muted");
    context.globalAlpha = chosen ? 1 : wraps ? 0.3 : 0.55;
    context.lineWidth = chosen ? 2 : wraps ? 1 : 1.5;
    context.stroke();
  }
  context.globalAlpha = 1;

  /** @type {(pe: number, fill: string, edge: string | null) => void} */
  const square = (pe, fill, edge) => {
    const [x, y] = centre(pe);
    context.beginPath();
    context.roundRect(x - side / 2, y - side / 2, Math.max(1, side), Math.max(1, side), side / 6);
    context.fillStyle = fill;
    context.fill();
    context.strokeStyle = edge ?? fill;
    if (edge) context.stroke();
  };
  context.lineWidth = 1;
  if (pitch >= 3) for (let pe = 0; pe < wave.pes; pe++) square(pe, colour("page"), colour("block"));
  for (let at = 0; at < load.length; at += 2) {
    const share = load[at + 1] / peak;
    context.globalAlpha = 0.25 + 0.75 * share;
    square(load[at], colour(hue), null);
    context.globalAlpha = 1;
    context.fillStyle = colour(share > 0.55 ? "page" : "text");
    if (pitch >= LEAST_FOR_NUMBERS)
      context.fillText(String(load[at + 1]), centre(load[at])[0], centre(load[at])[1] + 0.5);
  }
  context.lineWidth = 2.5;
  if (lit !== null) square(lit, "transparent", colour("target"));

  const most = bytes.reduce((most, value, at) => (at % 3 === 2 ? Math.max(most, value) : most), 1);
  context.fillStyle = colour("text");
  for (let at = 0; at < bytes.length; at += 3) {
    const way = ways.get(`${bytes[at]} ${bytes[at + 1]}`);
    if (!way) continue;
    const [[x, y], [dx, dy]] = [centre(bytes[at]), way];
    const size = pitch * (0.06 + 0.07 * Math.sqrt(bytes[at + 2] / most));
    const [baseX, baseY] = [x + dx * pitch * 0.34, y + dy * pitch * 0.34];
    context.beginPath();
    context.moveTo(baseX + dx * size * 1.4, baseY + dy * size * 1.4);
    context.lineTo(baseX + dy * size, baseY + dx * size);
    context.lineTo(baseX - dy * size, baseY - dx * size);
    context.fill();
  }
}
