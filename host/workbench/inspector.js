// The panel beside the board: the next step, or why the selected net fails and what to do.

import { act, finishSketch, nextOpenNet, note, rip, showCut, toggleLock, toggleSketch } from "./actions.js";
import { byId, count, fill, make } from "./dom.js";
import { model, nameOf, on, openNets } from "./model.js";
import { planButton, wireTable } from "./wires.js";

/** @import { Explanation } from "./types.js" */

/** Plans beyond these wait behind a fold, so that the wires stay in view. */
const PLANS_SHOWN = 2;

/**
 * @param {string} label
 * @param {() => unknown} onclick
 * @param {Partial<HTMLButtonElement>} [more]
 */
const button = (label, onclick, more = {}) => make("button", { onclick, ...more }, label);
/** @param {string} words */
const hint = (words) => make("p", { className: "hint" }, words);
const primary = { className: "primary" };

function nextStep() {
  const open = openNets();
  if (open.length === 0)
    return make(
      "a",
      { className: "button primary", href: "/api/solution", download: "" },
      "Download the solution",
    );
  return button(`Why is ${nameOf(open[0]).slice(0, 24)} open?`, nextOpenNet, { ...primary, id: "next" });
}

function overview() {
  const open = openNets().length;
  const untouched = model.state?.nets.every((net) => net.paths.length === 0);
  if (open > 0 && untouched) {
    return [
      make("h2", {}, "Nothing is routed yet"),
      make(
        "p",
        {},
        model.problem?.board
          ? "Route it first. Where a net stays open, you can then see which tracks wall it in, and move them."
          : "Lee’s method gives each net in turn its shortest path. Where earlier wires wall a net in, you can then see which, and move them.",
      ),
      make(
        "div",
        { className: "row" },
        button(
          model.problem?.board ? "Route the board" : "Route with Lee’s method",
          () => act({ command: "lee" }),
          { ...primary, id: "next" },
        ),
      ),
      note,
    ];
  }
  return [
    make("h2", {}, open ? `${count(open, "net")} still open` : "Every net is routed"),
    open > 0 && make("p", {}, "Pick an open net to see which wires wall it in, and how to make room."),
    make("div", { className: "row" }, nextStep()),
    note,
    hint(
      open
        ? "Or press Auto, and wfm moves the wires itself."
        : "Select a wire to rip it up or to sketch another route for it. The Machine view shows the waves behind it all.",
    ),
  ];
}

/** @param {number} points */
const sketching = (points) => [
  make("p", {}, "Click a few points on the board, or draw a line. The wire will pass near them in order."),
  (model.problem?.size[2] ?? 1) > 1 && hint("To put a point on one layer, hide the others first."),
  make(
    "div",
    { className: "row" },
    button(`Route through ${count(points, "point")}`, finishSketch, {
      ...primary,
      id: "finish",
      disabled: points === 0,
      title: "Enter",
    }),
    button("Cancel", toggleSketch, { title: "Esc" }),
  ),
  note,
];

/** @param {Explanation} explanation */
function plans({ plans, verdict }) {
  const buttons = (plans ?? []).map(planButton);
  const rest = buttons.splice(PLANS_SHOWN);
  const fold = make("summary", { className: "hint" }, `${rest.length} more`);
  return [
    make("h3", {}, "Plans"),
    hint(
      plans?.[0]?.verified ? "Each was tried out. Point at one to preview it." : (verdict ?? "Searching…"),
    ),
    make(
      "div",
      { className: "plans" },
      ...buttons,
      rest.length > 0 && make("details", {}, fold, make("div", { className: "plans" }, ...rest)),
    ),
  ];
}

/** @param {Explanation} explanation */
function reasons(explanation) {
  const { cuts, summary } = explanation;
  const cut = cuts.at(model.cut);
  const options = cuts.map(({ title }, place) => make("option", { selected: place === model.cut }, title));
  const chooser = make(
    "select",
    { ariaLabel: "Pins to explain", onchange: () => showCut(chooser.selectedIndex) },
    ...options,
  );
  /** @param {string[]} sentences */
  const prose = (sentences) =>
    sentences.length > 0 &&
    make(
      "div",
      { className: "summary" },
      ...sentences.map((words) => make("p", {}, words.replace(/(\d), (?=\d)/g, "$1,\u00a0"))),
    );
  return [
    cuts.length !== 1 && prose(summary),
    cuts.length > 1 && chooser,
    prose(cut?.summary ?? []),
    ...(cut?.fixed ? [] : plans(explanation)),
    ...(cut?.wires.length ? wireTable(cut) : []),
  ];
}

/** @param {number} net */
function details(net) {
  const state = model.state?.nets[net];
  if (!state) return [];
  const badge = make(
    "span",
    { className: `badge ${state.open ? "bad" : "good"}` },
    state.open ? "open" : "routed",
  );
  const head = make(
    "div",
    { className: "row" },
    make("h2", {}, nameOf(net)),
    badge,
    state.locked && make("span", { className: "badge" }, "locked"),
  );
  if (model.sketch) return [head, ...sketching(model.sketch.length)];
  const tools = make(
    "div",
    { className: "row" },
    button("Sketch a route", toggleSketch, { id: "sketch", title: "S", disabled: state.locked }),
    button("Rip up", rip, { id: "rip", title: "Delete", disabled: state.locked || state.paths.length === 0 }),
    button(state.locked ? "Unlock" : "Lock", toggleLock, {
      id: "lock",
      title: "A locked wire is never moved (L)",
    }),
  );
  if (!state.open)
    return [head, tools, note, make("h3", {}, "Next"), make("div", { className: "row" }, nextStep())];
  return [head, tools, note, ...(model.explanation ? reasons(model.explanation) : [hint("Sending waves…")])];
}

on(["state", "selection", "explanation", "plans", "sketch"], () => {
  fill(byId("inspector"), ...(model.selected === null ? overview() : details(model.selected)));
});
