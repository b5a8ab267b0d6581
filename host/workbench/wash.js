// A tint over many cells, kept as a picture with one pixel a cell.

import { make, pen } from "./dom.js";

/** Browsers refuse larger canvases, so on a larger grid several cells share a pixel. */
const LARGEST_SIDE = 4096;

export class Wash {
  /** @param {import("./types.js").Grid} grid */
  constructor(grid) {
    const [width, height] = grid.size;
    this.grid = grid;
    this.shrink = Math.ceil(Math.max(width, height) / LARGEST_SIDE);
    this.canvas = make("canvas", {
      width: Math.ceil(width / this.shrink),
      height: Math.ceil(height / this.shrink),
    });
    this.pixels = new ImageData(this.canvas.width, this.canvas.height);
    this.stale = false;
  }

  /**
   * A brush that paints runs along rows. Painting a cell again, as for another layer, deepens it.
   * @param {string} colour As #rrggbb.
   * @param {number} alpha From 0 to 1.
   * @returns {(x0: number, x1: number, y: number) => void}
   */
  brush(colour, alpha) {
    const [red, green, blue] = [1, 3, 5].map((at) => parseInt(colour.trim().slice(at, at + 2), 16));
    const { data, width } = this.pixels;
    const step = (255 * alpha) / this.shrink;
    return (x0, x1, y) => {
      const row = Math.floor(y / this.shrink) * width;
      const end = 4 * (row + Math.floor(x1 / this.shrink));
      for (let at = 4 * (row + Math.floor(x0 / this.shrink)); at <= end; at += 4) {
        data[at] = red;
        data[at + 1] = green;
        data[at + 2] = blue;
        data[at + 3] += step;
      }
      this.stale = true;
    };
  }

  /** @param {CanvasRenderingContext2D} context In cells. */
  draw(context) {
    if (this.stale) pen(this.canvas).putImageData(this.pixels, 0, 0);
    this.stale = false;
    context.save();
    context.translate(...this.grid.origin);
    context.scale(...this.grid.step);
    context.imageSmoothingEnabled = false;
    context.drawImage(
      this.canvas,
      -0.5,
      -0.5,
      this.canvas.width * this.shrink,
      this.canvas.height * this.shrink,
    );
    context.restore();
  }
}
