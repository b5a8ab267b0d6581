// Which layers are on show, and in which colours.

import { model } from "./model.js";
import { colour, layerHue } from "./theme.js";

/** @import { Grid } from "./types.js" */

/** @param {number | null | undefined} layer */
export const shown = (layer) => !model.hiddenLayers.has(layer ?? -1);
/** @type {(grid: Grid, layer: number) => boolean} */
export const shownOn = (grid, layer) => grid.layers[layer] !== null && shown(grid.layers[layer]);
/** @param {string} hue */
export const plain = (hue) => (/** @type {number | null} */ layer) => (shown(layer) ? colour(hue) : null);
/** @param {number | null} layer */
export const byLayer = (layer) => (shown(layer) ? colour(layer === null ? "pin" : layerHue(layer)) : null);
