// What the user can do to the board. Each is one command of the session.

import { send } from "./api.js";
import { clicks, view } from "./board.js";
import { byId, make, say } from "./dom.js";
import { change, model, nameOf, on, openNets, select } from "./model.js";
import { inPlan, inWalls, outward } from "./units.js";

/** @import { Command, Explanation, Pin, Plan } from "./types.js" */

/** Stands under the buttons of the inspector. */
export const note = make("p", { className: "note", role: "status", id: "note" });
const headerNote = byId("header-note");
const HEADER_NOTE_MS = 5000;
let fading = 0;

/**
 * @param {Command} command
 * @returns {Promise<boolean>} Whether it was carried out.
 */
export async function act(command) {
  say(note);
  try {
    say(note, (await send(command)).text);
    return true;
  } catch (error) {
    say(note, error);
    return false;
  }
}

/** @param {"undo" | "redo" | "auto"} command */
export async function actFromHeader(command) {
  say(note);
  say(
    headerNote,
    await send({ command }).then(
      (reply) => reply.text,
      (error) => error,
    ),
  );
  clearTimeout(fading);
  fading = window.setTimeout(() => say(headerNote), HEADER_NOTE_MS);
}

/** @param {Plan} [plan] The best one, if none is given. */
export function fix(plan) {
  if (model.selected !== null) void act({ command: "fix", net: nameOf(model.selected), moving: plan?.rip });
}

export function rip() {
  if (model.selected !== null) void act({ command: "rip", nets: [nameOf(model.selected)] });
}

export function toggleLock() {
  if (model.selected === null) return;
  void act({
    command: model.state?.nets[model.selected].locked ? "unlock" : "lock",
    nets: [nameOf(model.selected)],
  });
}

export function nextOpenNet() {
  const open = openNets();
  if (open.length > 0) select(open.find((net) => net > (model.selected ?? -1)) ?? open[0]);
}

export function toggleSketch() {
  say(note);
  if (model.selected !== null && !model.onMachine)
    change("sketch", { sketch: model.sketch ? null : [], preview: null });
}

/** A rough route runs from the first pin, so a sketch that was drawn towards it is turned round. */
export async function finishSketch() {
  const { sketch, selected } = model;
  if (!sketch?.length || selected === null) return;
  const pins = model.problem?.pins[selected] ?? [];
  /** @type {(from: Pin, to: Pin) => number} */
  const ends = (from, to) =>
    [
      [from, sketch[0]],
      [to, sketch[sketch.length - 1]],
    ].reduce((sum, [a, b]) => sum + Math.hypot(a[0] - b[0], a[1] - b[1]), 0);
  const backwards = pins.length === 2 && ends(pins[1], pins[0]) < ends(pins[0], pins[1]);
  const through = (backwards ? [...sketch].reverse() : sketch).map(outward);
  if (await act({ command: "route", net: nameOf(selected), through })) change("sketch", { sketch: null });
}
clicks.finishSketch = finishSketch;

/** Counts requests for explanations, so that the answer to an outdated one is dropped. */
let asked = 0;

/**
 * Fetches the walls of the selected net, and then its plans, which take longer.
 * @param {boolean} travel Whether to move the view to them.
 */
async function explain(travel) {
  const ticket = ++asked;
  const { selected } = model;
  if (selected === null || model.onMachine || !model.state) return;
  const state = model.state.nets[selected];
  const pins = model.problem?.pins[selected] ?? [];
  if (!state.open) {
    if (travel && model.hovered !== selected) view.focus([...pins, ...state.paths.flat()]);
    return;
  }
  try {
    const walls = inWalls(await send({ command: "walls", net: nameOf(selected) }));
    if (ticket !== asked) return;
    change("explanation", { explanation: walls, cut: 0 });
    if (travel) showCut(0);
    /** @type {Explanation} */
    const { plans, verdict } = await send({ command: "explain", net: nameOf(selected) });
    if (ticket === asked) change("plans", { explanation: { ...walls, plans: plans?.map(inPlan), verdict } });
  } catch (error) {
    if (ticket === asked) say(note, error);
  }
}

/**
 * Shows one cut of the selected net, and goes to its tighter separator.
 * @param {number} place
 */
export function showCut(place) {
  const cut = model.explanation?.cuts[place];
  const { source, target } = cut?.separators ?? { source: [], target: [] };
  const tighter = cut?.fixed?.cells ?? (source.length < target.length ? source : target);
  view.focus(tighter.length > 0 ? tighter : (model.problem?.pins[model.selected ?? -1] ?? []));
  change("explanation", { cut: place });
}

on(["selection"], () => {
  say(note);
  void explain(true);
});
on(["state"], () => {
  change("explanation", { explanation: null, cut: 0, ticked: new Set(), preview: null });
  void explain(false);
});
