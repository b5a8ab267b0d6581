// An explanation drawn on the board: the two regions, the wall between them, and their names.

import { plain, shown, shownOn } from "./layers.js";
import { model, on } from "./model.js";
import { inkOf } from "./scene.js";
import { colour } from "./theme.js";
import { Wash } from "./wash.js";

/** @import { Frame } from "./paint.js" */
/** @import { Cut, Pin } from "./types.js" */

const FEW_WIRES = 4;
const LABELS = 8;
const SQUARE = [
  [-1, -1],
  [1, -1],
  [1, 1],
  [-1, 1],
];
const DIAMOND = [
  [0, -0.9],
  [0.9, 0],
  [0, 0.9],
  [-0.9, 0],
];

/** @type {{ regions?: Wash }} */
let washes = {};
on(["problem", "selection", "explanation", "look"], () => (washes = {}));

/** @param {Frame} frame */
export function regions({ context, problem }) {
  const all = model.explanation?.regions;
  if (all && !washes.regions) {
    const wash = (washes.regions = new Wash(all.grid));
    const layers = Math.max(1, problem.size[2] - model.hiddenLayers.size);
    const sides = [
      { hue: "source", runs: all.source },
      { hue: "target", runs: all.targets[model.cut] ?? [] },
    ];
    // The smaller region is the one to look at: it goes on top, and deeper.
    sides.sort((a, b) => b.runs.length - a.runs.length);
    sides.forEach(({ hue, runs }, place) => {
      const brush = wash.brush(colour(hue), place ? 0.36 / Math.sqrt(layers) : 0.13 / layers);
      for (let at = 0; at < runs.length; at += 4)
        if (shownOn(all.grid, runs[at + 3])) brush(runs[at], runs[at + 1], runs[at + 2]);
    });
  }
  washes.regions?.draw(context);
}

/**
 * The wires to draw the eye to. One separator can run round half the board, and any rip-up needs a
 * wire of the other, so on a crowded board only those are picked out until the user ticks some.
 * @param {Cut} cut
 */
function culprits({ wires, separators: { source, target } }) {
  if (model.ticked.size > 0) return [...model.ticked];
  const tighter = source.length < target.length ? "source" : "target";
  return wires.filter((wire) => wires.length <= FEW_WIRES || wire[tighter].n > 0).map((wire) => wire.net);
}

/**
 * @param {Frame} frame
 * @param {Cut} cut
 */
export function wall({ context, pixel }, cut) {
  context.globalAlpha = 0.8;
  for (const net of culprits(cut))
    inkOf(model.places.get(net) ?? -1).draw(context, plain("blamed"), 1.5 * pixel);
  context.globalAlpha = 1;
}

/**
 * AS is squares and BS diamonds, so that a cell in both shows both.
 * @param {Frame} frame
 * @param {Cut} cut
 */
export function separators({ context, pixel }, cut) {
  const half = Math.max(0.42 * (model.explanation?.regions?.grid.step[0] ?? 1), 2 * pixel);
  /** @type {[Pin[], string, number[][]][]} */
  const marks = [
    [cut.fixed?.cells ?? [], "blamed", SQUARE],
    [cut.separators.source, "source", SQUARE],
    [cut.separators.target, "target", DIAMOND],
  ];
  for (const [cells, hue, corners] of marks) {
    context.beginPath();
    // On a real board, cells without a layer only bar a via, and would bury the track that they lie over.
    const onCopper = cells.filter((cell) => cell.length > 2);
    for (const [x, y] of (onCopper.length > 0 ? onCopper : cells).filter((cell) => shown(cell[2]))) {
      context.moveTo(x + corners[3][0] * half, y + corners[3][1] * half);
      for (const [dx, dy] of corners) context.lineTo(x + dx * half, y + dy * half);
    }
    context.fillStyle = colour(hue);
    context.fill();
  }
}

/**
 * Names for the two sides and the wires of the wall, leaving out any that would cover another.
 * @param {Frame} frame
 * @param {Cut} cut
 */
export function labels({ context, view }, cut) {
  /** @type {number[][]} */
  const taken = [];
  const gap = Math.max(7, view.scale * 0.6);
  context.font = `600 ${context.font.replace("11px", "12px")}`;
  context.textBaseline = "middle";
  /** @type {(text: string, at: number[], hue: string) => void} */
  const label = (text, at, hue) => {
    const [x, y] = view.toPixel(at);
    const width = context.measureText(text).width + 10;
    const spots = [
      [gap, -gap - 14],
      [-gap - width, -gap - 14],
      [gap, gap - 4],
      [-gap - width, gap - 4],
    ];
    const boxes = spots.map(([dx, dy]) => [x + dx, y + dy, x + dx + width, y + dy + 18]);
    const box = boxes.find((a) =>
      taken.every((b) => a[0] > b[2] || b[0] > a[2] || a[1] > b[3] || b[1] > a[3]),
    );
    if (!box) return;
    taken.push(box);
    context.beginPath();
    context.roundRect(box[0], box[1], width, 18, 4);
    context.fillStyle = colour(hue);
    context.fill();
    context.fillStyle = colour("board");
    context.fillText(text, box[0] + 5, box[1] + 9.5);
  };
  label("A", cut.pins.source[0], "source");
  label("B", cut.pins.target[0], "target");
  if (model.preview) return;
  for (const net of culprits(cut).slice(0, LABELS)) {
    const corners = model.state?.nets[model.places.get(net) ?? -1]?.paths.flat() ?? [];
    const [x, y] = [view.canvas.clientWidth, view.canvas.clientHeight];
    const onScreen = corners.find((at) =>
      view.toPixel(at).every((edge, axis) => edge > 50 && edge < [x, y][axis] - 50),
    );
    if (onScreen) label(net.length > 24 ? `${net.slice(0, 23)}…` : net, onScreen, "blamed");
  }
}
