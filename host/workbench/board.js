// The board view: moving about, pointing at nets, layers and the legend.

import { byId, fill, find, make, swatch } from "./dom.js";
import { change, model, nameOf, on, select, shownCut } from "./model.js";
import { paint } from "./paint.js";
import { pick } from "./scene.js";
import { layerHue } from "./theme.js";
import { outward } from "./units.js";
import { Viewport } from "./viewport.js";

/** @import { Pin, Point } from "./types.js" */

/** In pixels: how far a click may slip, how near it must be to a wire, and the stride of a freehand sketch. */
const SLIP = 4;
const REACH = 6;
const STRIDE = 44;
const PATIENCE_MS = 200;

const canvas = find("board", HTMLCanvasElement);
const tip = byId("tip");
export const view = new Viewport(canvas);

/** What a click means beyond selecting: the other views fill these in. */
export const clicks = {
  /** @type {(cell: Pin) => void} */
  freeCell: () => {},
  /** @type {(name: string) => void} */
  blamedWire: () => {},
  finishSketch: () => {},
};

let requested = false;

export function redraw() {
  if (requested) return;
  requested = true;
  requestAnimationFrame(() => {
    requested = false;
    if (view.fitted) view.fit(view.fitted);
    const start = performance.now();
    paint(canvas, view);
    // For the browser's profiler and the benchmark. Only the latest is kept.
    performance.clearMeasures("frame");
    const detail = { board: model.state !== null, separators: shownCut() !== undefined };
    performance.measure("frame", { start, detail });
  });
}

/** @param {number} factor */
export function zoom(factor) {
  view.zoom(factor);
  redraw();
}

export function fit() {
  view.fit();
  redraw();
}

/** @param {number} layer */
export function toggleLayer(layer) {
  if (layer >= (model.problem?.size[2] ?? 0)) return;
  if (!model.hiddenLayers.delete(layer)) model.hiddenLayers.add(layer);
  change("look");
}

/**
 * The cell under a pixel, if it is on the grid. It names a layer if only one of several is shown.
 * @param {Point} pixel
 * @returns {Pin | null}
 */
function cellAt(pixel) {
  const [x, y] = view.toBoard(pixel).map(Math.round);
  if (!model.problem || x < 0 || y < 0 || x > view.whole[2] || y > view.whole[3]) return null;
  const layers = [...model.problem.layers.keys()].filter((layer) => !model.hiddenLayers.has(layer));
  return layers.length === 1 && model.hiddenLayers.size > 0 ? [x, y, layers[0]] : [x, y];
}

/**
 * @param {Point} pixel
 * @param {number} stride The least distance from the last point, in pixels.
 */
function addPoint(pixel, stride) {
  const [cell, last] = [cellAt(pixel), model.sketch?.at(-1)];
  if (!cell || !model.sketch) return;
  if (last && Math.hypot(cell[0] - last[0], cell[1] - last[1]) * view.scale <= stride) return;
  change("sketch", { sketch: [...model.sketch, cell] });
}

/** @param {Point} pixel */
function click(pixel) {
  const net = pick(view.toBoard(pixel), REACH / view.scale)?.net ?? null;
  const cell = cellAt(pixel);
  if (net === null && model.onMachine && cell) clicks.freeCell(cell);
  else if (net !== null && shownCut()?.wires.some((wire) => wire.net === nameOf(net)))
    clicks.blamedWire(nameOf(net));
  else if (net !== model.selected) select(net);
}

/** @param {Point} pixel */
function hover(pixel) {
  const found = model.sketch ? null : pick(view.toBoard(pixel), REACH / view.scale);
  const net = found?.net ?? null;
  tip.hidden = !found;
  tip.textContent = [net === null ? "no net" : nameOf(net), found?.pad && `pad ${found.pad}`]
    .filter(Boolean)
    .join(" · ");
  tip.style.left = `${Math.min(pixel[0] + 14, canvas.clientWidth - tip.offsetWidth - 4)}px`;
  tip.style.top = `${Math.min(pixel[1] + 16, canvas.clientHeight - tip.offsetHeight - 4)}px`;
  canvas.classList.toggle("pointing", net !== null);
  if (net !== model.hovered) change("marks", { hovered: net });

  const millimetres = outward(view.toBoard(pixel)).map((value) => value.toFixed(2));
  byId("position").textContent = model.problem?.board
    ? `${millimetres.join(", ")} mm`
    : (cellAt(pixel)?.join(", ") ?? "");
}

/** @type {{ last: Point, travelled: number, draws: boolean } | null} */
let drag = null;
/** @type {(event: MouseEvent) => Point} */
const pixelOf = (event) => [event.offsetX, event.offsetY];

canvas.addEventListener("pointerdown", (event) => {
  canvas.setPointerCapture(event.pointerId);
  drag = {
    last: pixelOf(event),
    travelled: 0,
    draws: model.sketch !== null && event.button === 0 && !event.shiftKey,
  };
  if (drag.draws) addPoint(drag.last, 0);
});
canvas.addEventListener("pointermove", (event) => {
  const pixel = pixelOf(event);
  if (!drag) return hover(pixel);
  const [dx, dy] = [pixel[0] - drag.last[0], pixel[1] - drag.last[1]];
  drag = { ...drag, last: pixel, travelled: drag.travelled + Math.hypot(dx, dy) };
  if (drag.draws) return addPoint(pixel, STRIDE);
  if (drag.travelled > SLIP) view.pan(dx, dy);
  tip.hidden = true;
  return redraw();
});
canvas.addEventListener("pointerup", (event) => {
  if (drag?.draws) addPoint(pixelOf(event), 0);
  else if (drag && drag.travelled <= SLIP && event.button === 0 && !model.sketch) click(pixelOf(event));
  drag = null;
});
canvas.onpointercancel = () => (drag = null);
canvas.onpointerleave = () => {
  tip.hidden = true;
  change("marks", { hovered: null });
};
canvas.ondblclick = () => model.sketch && clicks.finishSketch();
canvas.addEventListener("contextmenu", (event) => event.preventDefault());
canvas.addEventListener(
  "wheel",
  (event) => {
    event.preventDefault();
    view.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.0015)), pixelOf(event));
    redraw();
  },
  { passive: false },
);
byId("zoom-in").onclick = () => zoom(1.5);
byId("zoom-out").onclick = () => zoom(1 / 1.5);
byId("zoom-fit").onclick = fit;
new ResizeObserver(redraw).observe(canvas);

function showLayers() {
  const layers = model.problem?.layers ?? [];
  /** @type {(pressed: boolean, onclick: () => void, ...label: (Node | string)[]) => HTMLElement} */
  const chip = (pressed, onclick, ...label) =>
    make("button", { ariaPressed: String(pressed), onclick }, ...label);
  const chips = layers.map((name, layer) =>
    chip(!model.hiddenLayers.has(layer), () => toggleLayer(layer), swatch(layerHue(layer)), name),
  );
  const air = chip(
    model.airWires,
    () => change("look", { airWires: !model.airWires }),
    swatch("text", "dashed"),
    "Air wires",
  );
  fill(byId("layers"), ...(layers.length > 1 ? chips : []), air);
}

/** @returns {string[][]} Words, colour and shape. */
function legend() {
  if (model.onMachine)
    return [
      ["Front", "source"],
      ["Labelled", "source", "region"],
      ["Cells of the chosen PE", "target"],
    ];
  if (model.sketch) return [["Click or drag to add points. Shift-drag moves the board", "plan", "dashed"]];
  if (model.preview)
    return [
      ["This net", "text", "wire"],
      ["Moved from", "blamed", "dashed"],
      ["Moved to", "plan", "wire"],
    ];
  if (shownCut()?.fixed)
    return [
      ["Reached from A", "source", "region"],
      ["From B", "target", "region"],
      ["Blocks and pins in the way", "blamed"],
    ];
  if (!shownCut()) return [["Drag to move, scroll to zoom, click a wire to select it"]];
  return [
    ["Reached from A", "source", "region"],
    ["From B", "target", "region"],
    ["Separator AS", "source"],
    ["Separator BS", "target", "diamond"],
    ["Wire in the way", "blamed", "wire"],
  ];
}

on(["problem"], () => {
  const [width, height] = model.problem?.size ?? [1, 1];
  view.whole = [0, 0, width - 1, height - 1];
  view.fit();
});
on(["problem", "look"], showLayers);
on(["problem", "selection", "explanation", "marks", "sketch", "look"], () => {
  fill(
    byId("legend"),
    ...legend().map(([words, hue, shape]) => make("span", {}, hue && swatch(hue, shape), words)),
  );
  canvas.classList.toggle("sketching", model.sketch !== null);
});
on(["problem", "state", "explanation", "marks", "sketch", "wave", "frame", "look"], redraw);
on(["selection"], () => {
  // An open net's explanation usually follows at once, and a frame in between would only delay it.
  if (model.state?.nets[model.selected ?? -1]?.open)
    window.setTimeout(() => model.explanation ?? redraw(), PATIENCE_MS);
  else redraw();
});
