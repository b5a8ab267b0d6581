// The shapes of the board as it stands, rebuilt only when it changes.

import { Ink, distance, pinShape, rectangle, wireShapes } from "./ink.js";
import { model, on } from "./model.js";

/** @import { Point, Shape } from "./types.js" */

export const scene = {
  blocks: new Ink([]),
  outline: new Ink([]),
  planes: new Ink([]),
  pins: new Ink([]),
  wires: new Ink([]),
  /** In the vias, which tells them from pins. */
  holes: new Ink([]),
  /** @type {{ name: string, net: number | null, shapes: Shape[] }[]} */
  pads: [],
  /** By net. @type {Shape[][]} */
  wiring: [],
};

/** @type {Map<number, Ink>} */
const single = new Map();

/**
 * The wiring and pins of one net.
 * @param {number} net
 */
export function inkOf(net) {
  const pads = () => scene.pads.flatMap((pad) => (pad.net === net ? pad.shapes : []));
  const ink = single.get(net) ?? new Ink([...(scene.wiring[net] ?? []), ...pads()]);
  single.set(net, ink);
  return ink;
}

/**
 * The pad or wire on a visible layer that is nearest to a position.
 * @param {Point} position
 * @param {number} reach In cells.
 */
export function pick(position, reach) {
  /** @type {{ net: number | null, pad: string } | null} */
  let found = null;
  const wires = scene.wiring.map((shapes, net) => ({ name: "", net, shapes }));
  for (const { name, net, shapes } of [...scene.pads, ...wires]) {
    for (const shape of shapes) {
      const hidden = shape.layer !== null && model.hiddenLayers.has(shape.layer);
      const away = hidden ? Infinity : Math.max(0, distance(shape, position));
      if (away < reach) [found, reach] = [{ net, pad: name }, away];
    }
  }
  return found;
}

on(["problem"], () => {
  if (!model.problem) return;
  const { board, blocks, pins, size } = model.problem;
  const blockShapes = () =>
    blocks.flatMap(([low, high]) => {
      const layers = Array.from({ length: high[2] - low[2] + 1 }, (_, step) => low[2] + step);
      return (layers.length === size[2] ? [null] : layers).map((layer) => rectangle(low, high, 0.5, layer));
    });
  scene.pads = board?.pads ?? pins.map((own, net) => ({ name: "", net, shapes: own.map(pinShape) }));
  scene.blocks = new Ink(board?.keepouts ?? blockShapes());
  scene.planes = new Ink(board?.planes ?? []);
  scene.outline = new Ink(board?.outline ?? []);
  scene.pins = new Ink(scene.pads.flatMap((pad) => pad.shapes));
});

on(["state"], () => {
  scene.wiring = model.state?.nets.map(wireShapes) ?? [];
  scene.wires = new Ink(scene.wiring.flat());
  const vias = scene.wiring.flat().filter((shape) => shape.layer === null);
  scene.holes = new Ink(vias.map((via) => ({ ...via, width: via.width / 2 })));
  single.clear();
});
