// From the server's units to the page's, and back. The server speaks in cells, or for a real board
// in millimetres. The page draws in cells, or in steps of about half a track, with y downwards.

/** @import { Explanation, Grid, Pin, Plan, Point, Problem, Shape, State, Wave, Wiring } from "./types.js" */

const BOARD_STEP_MM = 0.25;

/** The server's coordinates of the page's (0, 0), and of one step along each axis. */
let origin = [0, 0];
let step = [1, 1];
/** The diameter of each kind of via. @type {number[]} */
let padstacks = [];

/**
 * @template {number[]} T
 * @param {T} point
 */
const inward = (point) =>
  /** @type {T} */ (point.map((value, axis) => (axis < 2 ? (value - origin[axis]) / step[axis] : value)));

/**
 * @template {number[]} T
 * @param {T} point
 */
export const outward = (point) =>
  /** @type {T} */ (point.map((value, axis) => (axis < 2 ? origin[axis] + value * step[axis] : value)));

/** @type {(shape: Shape) => Shape} */
const shape = (shape) => ({ ...shape, points: shape.points.map(inward), width: shape.width / step[0] });

/** @type {(grid: Grid) => Grid} */
const grid = (grid) => ({
  ...grid,
  origin: inward(grid.origin),
  step: [grid.step[0] / step[0], grid.step[1] / step[1]],
});

/**
 * Adopts the units of a problem.
 * @param {Omit<Problem, "size">} problem
 * @returns {Problem}
 */
export function adopt(problem) {
  const { board, extent, layers, pins } = problem;
  const upwards = board && !board.y_down;
  origin = [extent[0], extent[upwards ? 3 : 1]];
  step = board ? [BOARD_STEP_MM, upwards ? -BOARD_STEP_MM : BOARD_STEP_MM] : [1, 1];
  padstacks = board?.padstacks ?? [];
  const [width, height] = [0, 1].map((axis) => Math.ceil((extent[axis + 2] - extent[axis]) / step[0]) + 1);
  return {
    ...problem,
    size: [width, height, layers.length],
    pins: pins.map((net) => net.map(inward)),
    board: board && {
      ...board,
      outline: board.outline.map(shape),
      keepouts: board.keepouts.map(shape),
      planes: board.planes.map(shape),
      pads: board.pads.map((pad) => ({ ...pad, shapes: pad.shapes.map(shape) })),
    },
  };
}

/**
 * Gives a board's wiring its `copper` to draw, and the middle lines of its tracks as `paths`.
 * @template {Wiring} T
 * @param {T} wiring
 * @returns {T}
 */
function wired(wiring) {
  if (!wiring.tracks) return wiring;
  const vias = (wiring.vias ?? []).map(({ at, padstack }) => ({
    layer: null,
    points: [at],
    width: padstacks[padstack],
    filled: false,
  }));
  const copper = [...wiring.tracks, ...vias].map(shape);
  return {
    ...wiring,
    copper,
    paths: copper.map(({ points, layer }) => points.map((point) => [...point, layer ?? 0])),
  };
}

/** @type {(state: State) => State} */
export const inState = (state) => ({
  ...state,
  nets: state.nets.map((net) => ({ ...wired(net), air: net.air.map((ends) => ends.map(inward)) })),
});

/** @type {(plan: Plan) => Plan} */
export const inPlan = (plan) => ({ ...plan, wiring: plan.wiring?.map(wired) });

/** @type {(sides: { source: Pin[], target: Pin[] }) => { source: Pin[], target: Pin[] }} */
const sides = ({ source, target }) => ({ source: source.map(inward), target: target.map(inward) });

/** @type {(explanation: Explanation) => Explanation} */
export const inWalls = (explanation) => ({
  ...explanation,
  cuts: explanation.cuts.map((cut) => ({
    ...cut,
    pins: sides(cut.pins),
    separators: sides(cut.separators),
    fixed: cut.fixed && { cells: cut.fixed.cells.map(inward) },
  })),
  regions: explanation.regions && { ...explanation.regions, grid: grid(explanation.regions.grid) },
});

/** @type {(wave: Wave) => Wave} */
export const inWave = (wave) => ({ ...wave, grid: grid(wave.grid), path: wave.path.map(inward) });

/**
 * Where a cell of a grid lies on the page.
 * @type {(grid: Grid, x: number, y: number) => Point}
 */
export const onGrid = ({ origin, step }, x, y) => [origin[0] + x * step[0], origin[1] + y * step[1]];
