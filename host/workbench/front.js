// A wave on the board: what it has labelled, its front, and the path that it found.

import { Ink, wireShapes } from "./ink.js";
import { plain, shownOn } from "./layers.js";
import { model, on } from "./model.js";
import { colour } from "./theme.js";
import { onGrid } from "./units.js";
import { Wash } from "./wash.js";

/** @import { Frame } from "./paint.js" */
/** @import { Wave } from "./types.js" */

/** @type {{ lit?: Wash, trail?: { wash: Wash, painted: number } }} */
let washes = {};
on(["problem", "wave", "look"], () => (washes = {}));

/**
 * The cells that the wave has labelled, and those of the PE that is lit.
 * @param {Frame} frame
 * @param {Wave} wave
 */
export function trail({ context, problem }, wave) {
  if (!washes.trail || washes.trail.painted > model.generation)
    washes.trail = { wash: new Wash(wave.grid), painted: 0 };
  const { trail } = washes;
  for (; trail.painted < model.generation; trail.painted++) {
    // Bands of four generations show the shape that the front had.
    const brush = trail.wash.brush(
      colour("source"),
      (trail.painted & 4 ? 0.3 : 0.2) / Math.sqrt(problem.size[2]),
    );
    const { cells } = wave.generations[trail.painted];
    for (let at = 0; at < cells.length; at += 3)
      if (shownOn(wave.grid, cells[at + 2])) brush(cells[at], cells[at], cells[at + 1]);
  }
  trail.wash.draw(context);

  const { lit } = model;
  if (lit && !washes.lit) {
    washes.lit = new Wash(wave.grid);
    const [brush, [width]] = [washes.lit.brush(colour("target"), 0.9), wave.grid.size];
    model.waves[lit.wave].owners.forEach((pe, at) => {
      if (pe === lit.pe) brush(at % width, at % width, Math.floor(at / width));
    });
  }
}

/**
 * @param {Frame} frame
 * @param {Wave} wave
 */
export function front({ context, pixel }, wave) {
  const { cells } = wave.generations[model.generation];
  const side = Math.max(0.9 * wave.grid.step[0], 2 * pixel);
  context.beginPath();
  for (let at = 0; at < cells.length; at += 3) {
    const [x, y] = onGrid(wave.grid, cells[at], cells[at + 1]);
    if (shownOn(wave.grid, cells[at + 2])) context.rect(x - side / 2, y - side / 2, side, side);
  }
  context.fillStyle = colour("source");
  context.fill();
  washes.lit?.draw(context);
  /** @type {import("./types.js").Cell[]} */
  const path = wave.path.flatMap(([x, y, layer]) => (layer === undefined ? [] : [[x, y, layer]]));
  const ends = [path[0], path.at(-1)].flatMap((end) => (end ? [[end, end]] : []));
  const paths = model.generation === wave.generations.length - 1 ? [path] : ends;
  new Ink(wireShapes({ paths })).draw(context, plain("text"), (paths === ends ? 9 : 2.5) * pixel);
}
