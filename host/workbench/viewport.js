// Which part of the board is on screen.

import { enclose } from "./ink.js";

/** @import { Box, Point } from "./types.js" */

/** In pixels a cell. */
const LARGEST_SCALE = 90;
/** Pixels kept free around what is fitted, and above it for the buttons. */
const MARGIN = 20;
const TOP = 26;

export class Viewport {
  /** The position at the middle of the canvas. */
  x = 0;
  y = 0;
  scale = 1;
  /** What to keep in view as the canvas changes size, until the user moves. @type {Box | null} */
  fitted = null;
  /** @type {Box} */
  whole = [0, 0, 0, 0];

  /** @param {HTMLElement} canvas */
  constructor(canvas) {
    this.canvas = canvas;
  }

  /** @param {Box} box */
  scaleFor([x0, y0, x1, y1]) {
    const across = (this.canvas.clientWidth - 2 * MARGIN) / (x1 - x0 + 1);
    const down = (this.canvas.clientHeight - 2 * MARGIN - TOP) / (y1 - y0 + 1);
    return Math.max(1e-3, Math.min(across, down, LARGEST_SCALE));
  }

  /** @param {Box} box */
  fit(box = this.whole) {
    this.fitted = box;
    this.scale = this.scaleFor(box);
    this.x = (box[0] + box[2]) / 2;
    this.y = (box[1] + box[3] - TOP / this.scale) / 2;
  }

  /**
   * Shows some points with their surroundings, or the whole board if that is large enough.
   * @param {number[][]} points
   */
  focus(points) {
    if (points.length === 0 || this.scaleFor(this.whole) >= 9) return this.fit();
    const box = enclose([Infinity, Infinity, -Infinity, -Infinity], points);
    const room = Math.max(18, (box[2] - box[0] + box[3] - box[1]) / 12);
    /** @type {Box} */
    const around = [
      Math.max(0, box[0] - room),
      Math.max(0, box[1] - room),
      Math.min(this.whole[2], box[2] + room),
      Math.min(this.whole[3], box[3] + room),
    ];
    // Losing sight of the whole board must be worth it.
    return this.fit(this.scaleFor(around) > 1.5 * this.scaleFor(this.whole) ? around : this.whole);
  }

  /**
   * @param {number} dx Pixels.
   * @param {number} dy
   */
  pan(dx, dy) {
    this.fitted = null;
    this.x -= dx / this.scale;
    this.y -= dy / this.scale;
  }

  /**
   * @param {number} factor
   * @param {Point} pixel What stays in place.
   */
  zoom(factor, pixel = this.toPixel([this.x, this.y])) {
    const fixed = this.toBoard(pixel);
    this.scale = Math.min(LARGEST_SCALE, Math.max(this.scaleFor(this.whole) / 3, this.scale * factor));
    const moved = this.toPixel(fixed);
    this.pan(pixel[0] - moved[0], pixel[1] - moved[1]);
  }

  /**
   * @param {number[]} position
   * @returns {Point}
   */
  toPixel([x, y]) {
    const { clientWidth, clientHeight } = this.canvas;
    return [(x - this.x) * this.scale + clientWidth / 2, (y - this.y) * this.scale + clientHeight / 2];
  }

  /**
   * @param {Point} pixel
   * @returns {Point}
   */
  toBoard([x, y]) {
    const { clientWidth, clientHeight } = this.canvas;
    return [(x - clientWidth / 2) / this.scale + this.x, (y - clientHeight / 2) / this.scale + this.y];
  }
}
