// One frame of the board: copper, and over it an explanation, a plan, a sketch or a wave.

import { surface } from "./dom.js";
import { front, trail } from "./front.js";
import { Ink, wireShapes } from "./ink.js";
import { byLayer, plain, shown, shownOn } from "./layers.js";
import { model, on, shownCut } from "./model.js";
import { inkOf, scene } from "./scene.js";
import { colour } from "./theme.js";
import { Wash } from "./wash.js";

/** @import { Cut, Pin, Problem } from "./types.js" */
/** @import { Viewport } from "./viewport.js" */
/** @typedef {{ context: CanvasRenderingContext2D, view: Viewport, pixel: number, problem: Problem }} Frame */

const FEW_WIRES = 4;
const LABELS = 8;

/** @type {{ regions?: Wash }} */
let washes = {};
on(["problem", "selection", "explanation", "look"], () => (washes = {}));

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Viewport} view
 */
export function paint(canvas, view) {
  const { problem, selected, hovered, preview } = model;
  const { context } = surface(canvas);
  if (!problem) return;
  const frame = { context, view, problem, pixel: 1 / view.scale };
  const [cut, wave] = [shownCut(), model.onMachine ? model.waves[0] : undefined];
  const muted = Boolean(cut || wave) || selected !== null;

  context.save();
  context.translate(...view.toPixel([0, 0]));
  context.scale(view.scale, view.scale);
  context.lineCap = context.lineJoin = "round";
  ground(frame);
  context.globalAlpha = 0.07;
  if (!muted) scene.planes.draw(context, byLayer, 0);
  context.globalAlpha = 1;
  if (cut && !preview) regions(frame);
  if (wave) trail(frame, wave);
  scene.blocks.draw(context, plain("block"), frame.pixel);
  scene.outline.draw(context, plain("muted"), 1.5 * frame.pixel);
  context.globalAlpha = muted ? 1 : 0.88;
  scene.wires.draw(context, muted ? plain("faded") : byLayer, frame.pixel);
  scene.holes.draw(context, plain("board"), 0);
  context.globalAlpha = muted ? 0.45 : 1;
  scene.pins.draw(context, muted || problem.size[2] === 1 ? plain("pin") : byLayer, 1.5 * frame.pixel);
  context.globalAlpha = 1;

  if (cut && !preview) wall(frame, cut);
  if (selected !== null && !wave)
    inkOf(selected).draw(context, cut ? plain("text") : byLayer, 2.5 * frame.pixel);
  if (hovered !== null && !preview) inkOf(hovered).draw(context, plain("text"), 2.5 * frame.pixel);
  if (wave) front(frame, wave);
  else if (preview) plan(frame);
  else airWires(frame);
  if (cut && !preview) separators(frame, cut);
  sketch(frame);
  context.restore();
  if (cut) labels(frame, cut);
}

/** @param {Frame} frame */
function ground({ context, view, pixel, problem }) {
  const [width, height] = problem.size;
  context.fillStyle = colour("board");
  context.fillRect(-0.5, -0.5, width, height);
  if (view.scale < 9 || problem.board) return;
  const [x0, y0] = view.toBoard([0, 0]).map((edge) => Math.max(0, Math.floor(edge)));
  const [x1, y1] = view.toBoard([view.canvas.clientWidth, view.canvas.clientHeight]);
  context.beginPath();
  for (let x = x0; x <= Math.min(x1 + 1, width); x++) context.rect(x - 0.5, -0.5, pixel, height);
  for (let y = y0; y <= Math.min(y1 + 1, height); y++) context.rect(-0.5, y - 0.5, width, pixel);
  context.fillStyle = colour("grid");
  context.globalAlpha = 0.35;
  context.fill();
  context.globalAlpha = 1;
}

/** @param {Frame} frame */
function regions({ context, problem }) {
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
function wall({ context, pixel }, cut) {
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
function separators({ context, pixel }, cut) {
  const half = Math.max(0.42 * (model.explanation?.regions?.grid.step[0] ?? 1), 2 * pixel);
  /** @type {[Pin[], string, number[][]][]} */
  const marks = [
    [
      cut.fixed?.cells ?? [],
      "blamed",
      [
        [-1, -1],
        [1, -1],
        [1, 1],
        [-1, 1],
      ],
    ],
    [
      cut.separators.source,
      "source",
      [
        [-1, -1],
        [1, -1],
        [1, 1],
        [-1, 1],
      ],
    ],
    [
      cut.separators.target,
      "target",
      [
        [0, -0.9],
        [0.9, 0],
        [0, 0.9],
        [-0.9, 0],
      ],
    ],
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
 * @param {Frame} frame
 * @param {number[][]} points
 */
function through({ context }, points) {
  points.forEach(([x, y], index) => (index ? context.lineTo(x, y) : context.moveTo(x, y)));
}

/**
 * Strokes the current path in dashes.
 * @param {Frame} frame
 * @param {string} hue
 * @param {number} width In pixels.
 */
function dashes({ context, pixel }, hue, width) {
  context.setLineDash([5 * pixel, 5 * pixel]);
  context.strokeStyle = colour(hue);
  context.lineWidth = width * pixel;
  context.stroke();
  context.setLineDash([]);
}

/** @param {Frame} frame */
function airWires(frame) {
  if (!model.airWires) return;
  frame.context.beginPath();
  model.state?.nets.forEach(({ air }, net) => {
    if (model.selected === null || model.selected === net) air.forEach((ends) => through(frame, ends));
  });
  dashes(frame, "text", 1.2);
}

/** @param {Frame} frame */
function plan(frame) {
  const wiring = model.preview?.wiring ?? [];
  frame.context.beginPath();
  for (const name of model.preview?.rip ?? []) {
    model.state?.nets[model.places.get(name) ?? -1]?.paths.forEach((path) => through(frame, path));
  }
  dashes(frame, "blamed", 2);
  for (const net of wiring) {
    const own = model.places.get(net.name) === model.selected;
    new Ink(wireShapes(net)).draw(frame.context, plain(own ? "text" : "plan"), 2.5 * frame.pixel);
  }
}

/** @param {Frame} frame */
function sketch(frame) {
  if (!model.sketch) return;
  frame.context.beginPath();
  through(frame, model.sketch);
  dashes(frame, "plan", 2.5);
  const dots = model.sketch.map(([x, y]) => ({
    layer: null,
    points: [/** @type {[number, number]} */ ([x, y])],
    width: 0.5,
    filled: false,
  }));
  new Ink(dots).draw(frame.context, plain("plan"), 9 * frame.pixel);
}

/**
 * Names for the two sides and the wires of the wall, leaving out any that would cover another.
 * @param {Frame} frame
 * @param {Cut} cut
 */
function labels({ context, view }, cut) {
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
