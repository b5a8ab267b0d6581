// The machine view: one wave as the emulator's monitor recorded it, under one mapping or two.

import { ask } from "./api.js";
import { drawArray, peAt } from "./array.js";
import { clicks, view } from "./board.js";
import { byId, count, fill, find, make, say, swatch } from "./dom.js";
import { change, model, nameOf, on, openNets, select } from "./model.js";
import { HUES, drawTimeline, generationAt, peakOf } from "./timeline.js";
import { inWave, onGrid, outward } from "./units.js";

/** @import { Pin, Wave } from "./types.js" */

/** A wave plays in about this time, at no fewer generations a second than this. */
const PLAY_SECONDS = 8;
const SLOWEST = 6;
const SUGGESTED = [
  "twisted:4,4,1",
  "torus:8x8",
  "mirror:8x8",
  "twisted:8,8,1",
  "twisted:2,2,1",
  "lattice:32,2,0",
  "cell",
];

const note = byId("machine-note");
const scrub = find("scrub", HTMLInputElement);
const compare = find("compare", HTMLInputElement);
const timeline = find("timeline", HTMLCanvasElement);
document.body.append(
  make("datalist", { id: "mappings" }, ...SUGGESTED.map((value) => make("option", { value }))),
);

const panes = HUES.map((hue, place) => {
  const title = "A mapping, such as twisted:4,4,1, torus:8x8, mirror:8x8, lattice:W,H,S or cell";
  const input = make("input", {
    type: "text",
    value: SUGGESTED[place],
    ariaLabel: `Mapping ${place + 1}`,
    title,
    spellcheck: false,
  });
  input.setAttribute("list", "mappings");
  input.onchange = () => run(false);
  const canvas = make("canvas", { ariaLabel: "The PE array" });
  canvas.onclick = (event) => {
    const pe = model.waves[place] ? peAt(canvas, model.waves[place], [event.offsetX, event.offsetY]) : null;
    const same = model.lit?.wave === place && model.lit.pe === pe;
    change("wave", { lit: pe === null || same ? null : { wave: place, pe } });
  };
  const figures = make("div", { className: "figures" });
  const box = make(
    "div",
    { className: "array" },
    make("div", { className: "row" }, swatch(hue, place ? "dashed" : "wire"), input),
    canvas,
    figures,
  );
  return { hue, input, canvas, figures, box };
});

/** Where the user clicked to start a wave, if no net is selected. @type {Pin | null} */
let origin = null;
let asked = 0;
let playing = 0;

/** The wave to show unasked: the longest net's, or one from the middle of an empty grid. */
function subject() {
  if (model.selected !== null) return { net: nameOf(model.selected) };
  if (origin || !model.problem) return { from: origin && outward(origin) };
  const { pins, size } = model.problem;
  const spans = pins.map(([a, b]) => (b ? Math.abs(a[0] - b[0]) + Math.abs(a[1] - b[1]) : 0));
  openNets().forEach((net) => (spans[net] /= size[0] + size[1]));
  const longest = spans.reduce((best, span, net) => (span > spans[best] ? net : best), 0);
  return spans[longest] > 0 ? { net: nameOf(longest) } : { from: outward([size[0] >> 1, size[1] >> 1]) };
}

/**
 * The westmost and the eastmost cell of each front.
 * @param {Wave} wave
 */
const rim = ({ grid, generations }) =>
  generations.flatMap(({ cells }) =>
    [0, cells.length - 3].map((at) => onGrid(grid, cells[at], cells[at + 1])),
  );

/** @param {boolean} afresh Whether this is another wave, and not the same under other mappings. */
async function run(afresh) {
  const ticket = ++asked;
  const shown = panes.slice(0, compare.checked ? 2 : 1);
  if (byId("arrays").childElementCount !== shown.length)
    fill(byId("arrays"), ...shown.map((pane) => pane.box));
  if (!model.onMachine || !model.state) return pause();
  try {
    /** @type {Wave[]} */
    const waves = await Promise.all(
      shown.map(({ input }) => ask("wave", { ...subject(), mapping: input.value.trim() }).then(inWave)),
    );
    if (ticket !== asked) return undefined;
    say(note);
    const generation = afresh ? 0 : Math.min(model.generation, waves[0].generations.length - 1);
    if (afresh) view.focus(rim(waves[0]));
    change("wave", { waves, generation, lit: null });
    return afresh && !matchMedia("(prefers-reduced-motion: reduce)").matches ? play() : undefined;
  } catch (error) {
    return ticket === asked ? say(note, error) : undefined;
  }
}

const last = () => (model.waves[0]?.generations.length ?? 1) - 1;

/** @param {number} generation */
const go = (generation) => change("frame", { generation: Math.max(0, Math.min(last(), generation)) });

function pause() {
  cancelAnimationFrame(playing);
  playing = 0;
  byId("wave-play").textContent = "Play";
}

function play() {
  pause();
  const [start, first] = [performance.now(), model.generation === last() ? 0 : model.generation];
  const rate = Math.max(SLOWEST, last() / PLAY_SECONDS) / 1000;
  const advance = () => {
    const generation = first + Math.floor((performance.now() - start) * rate);
    if (generation !== model.generation) go(generation);
    if (generation >= last()) pause();
    else playing = requestAnimationFrame(advance);
  };
  byId("wave-play").textContent = "Pause";
  advance();
}

export const togglePlay = () => (playing ? pause() : play());

/** @param {number} generations */
export function step(generations) {
  pause();
  go(model.generation + generations);
}

/** @param {boolean} onMachine */
export function showMachine(onMachine) {
  if (onMachine === model.onMachine) return;
  document.body.classList.toggle("on-machine", onMachine);
  byId("tab-machine").ariaPressed = String(onMachine);
  byId("tab-ripup").ariaPressed = String(!onMachine);
  change("look", { onMachine });
  select(model.selected);
}

/** @param {number} seconds */
const duration = (seconds) =>
  seconds < 1 ? `${(seconds * 1000).toPrecision(3)} ms` : `${seconds.toFixed(2)} s`;
/** @param {number} share */
const percent = (share) => `${Math.round(share * 100)}%`;

/**
 * @param {Wave} wave
 * @param {number | null} lit
 */
function figures(wave, lit) {
  const { multiplicity, utilization, bytes, load, time_s } = wave.generations[model.generation];
  /** @type {(sender: number | null) => number} */
  const sent = (sender) =>
    bytes.reduce(
      (sum, value, at) => (at % 3 === 2 && (sender ?? bytes[at - 2]) === bytes[at - 2] ? sum + value : sum),
      0,
    );
  const held = load.find((_, at) => at % 2 === 1 && load[at - 1] === lit) ?? 0;
  const rows = [
    ["Multiplicity", String(multiplicity), wave.multiplicity_mean.toFixed(2)],
    ["Utilization", percent(utilization), percent(wave.utilization)],
    ["Link bytes", String(sent(null)), wave.link_bytes.toLocaleString("en")],
    ["Time", duration(time_s), duration(wave.time_s)],
  ];
  return [
    make(
      "table",
      {},
      make("tr", {}, ...["", "Now", "Wave"].map((words) => make("th", {}, words))),
      ...rows.map(([name, ...values]) =>
        make("tr", {}, make("th", {}, name), ...values.map((value) => make("td", {}, value))),
      ),
    ),
    lit !== null &&
      make(
        "p",
        { className: "hint" },
        `PE ${lit} labels ${count(held, "cell")} and sends ${count(sent(lit), "byte")}.`,
      ),
  ];
}

function draw() {
  const { waves, generation, lit } = model;
  if (!model.onMachine || waves.length === 0) return;
  const peak = peakOf(waves);
  waves.forEach((wave, place) => {
    const pane = panes[place];
    const pe = lit?.wave === place ? lit.pe : null;
    drawArray(pane.canvas, wave, { generation, peak, hue: pane.hue, lit: pe });
    fill(pane.figures, ...figures(wave, pe));
  });
  drawTimeline(timeline, waves, generation);
  scrub.max = String(last());
  scrub.value = String(generation);
  byId("wave-title").textContent = waves[0].title;
  byId("generation").textContent = `Generation ${generation} of ${last()}`;
}

clicks.freeCell = (cell) => {
  origin = cell;
  select(null);
};
/** @param {PointerEvent} event */
function scrubTo(event) {
  if (event.buttons === 1 && model.waves[0])
    step(generationAt(timeline, model.waves[0], event.offsetX) - model.generation);
}
timeline.onpointerdown = timeline.onpointermove = scrubTo;
scrub.oninput = () => step(scrub.valueAsNumber - model.generation);
compare.onchange = () => run(false);
byId("wave-play").onclick = togglePlay;
byId("wave-step").onclick = () => step(1);
byId("wave-back").onclick = () => step(-1);
byId("tab-machine").onclick = () => showMachine(true);
byId("tab-ripup").onclick = () => showMachine(false);
new ResizeObserver(draw).observe(timeline);

on(["problem"], () => {
  origin = null;
  panes[0].input.value = model.problem?.mapping ?? SUGGESTED[0];
});
on(["selection", "state"], () => run(true));
on(["wave", "frame", "look"], draw);
