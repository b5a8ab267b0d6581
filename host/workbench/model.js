// What the page knows and what the user has picked. Views subscribe to the topics that they show.

/** @import { Explanation, Pin, Plan, Problem, State, Wave } from "./types.js" */

/** @typedef {"problem" | "state" | "selection" | "explanation" | "plans" | "marks" | "sketch" | "wave" | "frame" | "look"} Topic */

export const model = {
  /** @type {Problem | null} */
  problem: null,
  /** @type {State | null} */
  state: null,
  /** The place of each net, by name. @type {Map<string, number>} */
  places: new Map(),
  /** @type {Set<number>} */
  hiddenLayers: new Set(),
  airWires: true,
  onMachine: false,
  unsaved: false,

  /** @type {number | null} */
  selected: null,
  /** @type {number | null} */
  hovered: null,
  /** Of the selected net. @type {Explanation | null} */
  explanation: null,
  /** Which of its cuts is shown. */
  cut: 0,
  /** Wires ticked to be scored as a set. @type {Set<string>} */
  ticked: new Set(),
  /** @type {Plan | null} */
  preview: null,
  /** The points of a rough route, while one is being drawn. @type {Pin[] | null} */
  sketch: null,

  /** One wave, under each mapping that is shown. @type {Wave[]} */
  waves: [],
  generation: 0,
  /** @type {{ wave: number, pe: number } | null} */
  lit: null,
};

const bus = new EventTarget();

/**
 * @param {Topic[]} topics
 * @param {() => void} listener
 */
export function on(topics, listener) {
  for (const topic of topics) bus.addEventListener(topic, listener);
}

/**
 * @param {Topic} topic
 * @param {Partial<typeof model>} [changes]
 */
export function change(topic, changes = {}) {
  Object.assign(model, changes);
  bus.dispatchEvent(new Event(topic));
}

/** @param {number | null} net */
export function select(net) {
  change("selection", {
    selected: net,
    explanation: null,
    cut: 0,
    ticked: new Set(),
    preview: null,
    sketch: null,
  });
}

/** The places of the open nets. */
export const openNets = () => model.state?.nets.flatMap((net, place) => (net.open ? [place] : [])) ?? [];

/** @param {number} net */
export const nameOf = (net) => model.problem?.nets[net] ?? "";

/** The cut that is on show. */
export const shownCut = () => (model.onMachine ? undefined : model.explanation?.cuts[model.cut]);
