// Copper gathered into a few paths, so that a frame is a handful of calls whatever the board.

/** @import { Box, Cell, Pin, Point, Shape, Wiring } from "./types.js" */

/** In cells. */
const WIRE = 0.42;
const VIA = 0.72;
const PIN = 0.8;
/** Shapes are gathered by squares of this side, so that a close view skips most of them. */
const TILE = 64;

/**
 * The shapes of one net's wiring.
 * @param {Wiring} wiring
 * @returns {Shape[]}
 */
export function wireShapes({ paths, copper }) {
  if (copper) return copper;
  return paths.flatMap((path) =>
    path.slice(1).map((to, index) => {
      const from = path[index];
      const via = from[2] !== to[2];
      /** @type {Point[]} */
      const points = [
        [from[0], from[1]],
        [to[0], to[1]],
      ];
      return { layer: via ? null : to[2], points, width: via ? VIA : WIRE, filled: false };
    }),
  );
}

/**
 * A round pin goes through all layers, and a square one lies on one.
 * @param {Pin} pin
 * @returns {Shape}
 */
export function pinShape([x, y, layer]) {
  if (layer === undefined) return { layer: null, points: [[x, y]], width: PIN, filled: false };
  return rectangle([x, y, layer], [x, y, layer], PIN / 2, layer);
}

/**
 * @param {Cell} low
 * @param {Cell} high
 * @param {number} rim How far it reaches beyond the centres of its outer cells.
 * @param {number | null} layer
 * @returns {Shape}
 */
export function rectangle(low, high, rim, layer) {
  const [x0, y0, x1, y1] = [low[0] - rim, low[1] - rim, high[0] + rim, high[1] + rim];
  return {
    layer,
    points: [
      [x0, y0],
      [x1, y0],
      [x1, y1],
      [x0, y1],
    ],
    width: 0,
    filled: true,
  };
}

/**
 * How far a position is from a shape's edge: nothing, or less, inside it.
 * @param {Shape} shape
 * @param {Point} position
 */
export function distance({ points, width, filled }, [x, y]) {
  let nearest = Infinity;
  let inside = false;
  points.forEach(([bx, by], index) => {
    const [ax, ay] = points[index > 0 ? index - 1 : filled ? points.length - 1 : 0];
    const [dx, dy] = [bx - ax, by - ay];
    const along = Math.max(0, Math.min(1, ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy || 1)));
    nearest = Math.min(nearest, Math.hypot(ax + along * dx - x, ay + along * dy - y));
    if (ay > y !== by > y && x < ax + ((y - ay) * dx) / dy) inside = !inside;
  });
  return filled && inside ? -width : nearest - width / 2;
}

/**
 * The smallest box around a box and some points.
 * @param {Box} box
 * @param {number[][]} points
 * @returns {Box}
 */
export function enclose([x0, y0, x1, y1], points) {
  for (const [x, y] of points) {
    x0 = Math.min(x0, x);
    y0 = Math.min(y0, y);
    x1 = Math.max(x1, x);
    y1 = Math.max(y1, y);
  }
  return [x0, y0, x1, y1];
}

export class Ink {
  /** @type {{ layer: number | null, width: number, filled: boolean, path: Path2D, box: Box }[]} */
  batches;

  /** @param {Shape[]} shapes */
  constructor(shapes) {
    /** @type {Map<string, Ink["batches"][number]>} */
    const batches = new Map();
    for (const { layer, points, width, filled } of shapes) {
      const [x, y] = points[0];
      const key = `${layer} ${width} ${filled} ${Math.floor(x / TILE)} ${Math.floor(y / TILE)}`;
      const batch = batches.get(key) ?? { layer, width, filled, path: new Path2D(), box: [x, y, x, y] };
      batches.set(key, batch);
      batch.box = enclose(batch.box, points);
      batch.path.moveTo(x, y);
      // A line of no length is not drawn, so a dot is given a little.
      if (!filled) batch.path.lineTo(x + 1e-3, y);
      for (const point of points.slice(1)) batch.path.lineTo(...point);
      if (filled) batch.path.lineTo(x, y);
    }
    // The first layer lies on top, under only what goes through all.
    this.batches = [...batches.values()].sort((a, b) => (b.layer ?? -1) - (a.layer ?? -1));
  }

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {(layer: number | null) => string | null} paint No colour hides the layer.
   * @param {number} thinnest The least width of a line, in cells.
   */
  draw(context, paint, thinnest) {
    const { a: scale, e: left, f: top } = context.getTransform();
    const [x0, y0, x1, y1] = [-left, -top, context.canvas.width - left, context.canvas.height - top].map(
      (edge) => edge / scale,
    );
    for (const { layer, width, filled, path, box } of this.batches) {
      const colour = paint(layer);
      const rim = Math.max(width, thinnest);
      if (!colour || box[0] - rim > x1 || box[2] + rim < x0 || box[1] - rim > y1 || box[3] + rim < y0)
        continue;
      context.fillStyle = context.strokeStyle = colour;
      context.lineWidth = filled ? width : Math.max(width, thinnest);
      if (filled) context.fill(path);
      if (width > 0 || !filled) context.stroke(path);
    }
  }
}
