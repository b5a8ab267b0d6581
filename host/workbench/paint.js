// One frame of the board: copper, and over it an explanation, a plan, a sketch or a wave.

import { surface } from "./dom.js";
import { front, trail } from "./front.js";
import { Ink, wireShapes } from "./ink.js";
import { byLayer, plain } from "./layers.js";
import { model, shownCut } from "./model.js";
import { inkOf, scene } from "./scene.js";
import { colour } from "./theme.js";
import { labels, regions, separators, wall } from "./walls.js";

/** @import { Problem } from "./types.js" */
/** @import { Viewport } from "./viewport.js" */
/** @typedef {{ context: CanvasRenderingContext2D, view: Viewport, pixel: number, problem: Problem }} Frame */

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
