// The table of the wires in a wall, the score of those that are ticked, and plans.

import { fix } from "./actions.js";
import { send } from "./api.js";
import { clicks } from "./board.js";
import { fill, make, say, swatch } from "./dom.js";
import { change, model, nameOf, on } from "./model.js";
import { inPlan } from "./units.js";

/** @import { Cut, Plan, Score, SetScore, Wire } from "./types.js" */

const MEANINGS = {
  N: "cells that the wire holds in the separator",
  L: "1 if it must cross the separator again",
  P: "N − L, the cells gained by moving it",
};

const setBox = make("div", { className: "set", id: "set" });
let asked = 0;

/** @param {Plan} plan */
export function planButton(plan) {
  const preview = () => plan.verified && change("marks", { preview: plan });
  const stop = () => change("marks", { preview: null });
  return make(
    "button",
    {
      className: "plan",
      disabled: !plan.verified,
      onclick: () => fix(plan),
      onpointerenter: preview,
      onfocus: preview,
      onpointerleave: stop,
      onblur: stop,
    },
    make("span", {}, make("strong", {}, plan.title), make("small", {}, plan.effect)),
    plan.verified && make("span", { className: "go" }, "Apply"),
  );
}

/** @param {string} name */
async function tick(name) {
  if (!model.ticked.delete(name)) model.ticked.add(name);
  for (const box of document.querySelectorAll("tbody input")) {
    if (box instanceof HTMLInputElement) box.checked = model.ticked.has(box.value);
  }
  change("marks");
  const ticket = ++asked;
  if (model.ticked.size === 0 || model.selected === null) return fill(setBox);
  const words = make("p", { className: "note" });
  /** @type {SetScore | Error} */
  const score = await send({ command: "score", net: nameOf(model.selected), wires: [...model.ticked] }).catch(
    (error) => error,
  );
  if (ticket !== asked) return undefined;
  const plan = score instanceof Error ? null : score.plan;
  say(words, score instanceof Error ? score : score.text);
  words.classList.toggle("error", !plan?.verified);
  fill(setBox, words, plan?.verified && planButton(inPlan(plan)));
  return setBox.scrollIntoView({ block: "nearest" });
}
clicks.blamedWire = tick;

/** @param {Score} score */
const cells = ({ n, l, p }) => [
  make("td", {}, String(n)),
  make("td", {}, String(l)),
  make("td", { className: p >= 1 ? "p room" : "p" }, String(p)),
];

/** @param {Wire} wire */
function row({ net, note, source, target }) {
  const box = make("input", {
    type: "checkbox",
    value: net,
    checked: model.ticked.has(net),
    onchange: () => tick(net),
  });
  const label = make(
    "label",
    {},
    box,
    make("strong", { className: "name", title: net }, net),
    make("small", {}, note),
  );
  return make(
    "tr",
    {
      onclick: (event) => {
        if (event.target instanceof HTMLTableCellElement) box.click();
      },
      onpointerenter: () => change("marks", { hovered: model.places.get(net) ?? null }),
      onpointerleave: () => change("marks", { hovered: null }),
    },
    make("td", {}, label),
    ...cells(source),
    ...cells(target),
  );
}

/** @param {Cut} cut */
export function wireTable(cut) {
  const letters = () => Object.entries(MEANINGS).map(([letter, title]) => make("th", { title }, letter));
  const head = make(
    "thead",
    {},
    make(
      "tr",
      {},
      make("th"),
      make("th", { colSpan: 3 }, swatch("source"), "AS"),
      make("th", { colSpan: 3 }, swatch("target", "diamond"), "BS"),
    ),
    make("tr", {}, make("th", {}, "Tick to score a set"), ...letters(), ...letters()),
  );
  const key = Object.entries(MEANINGS).flatMap(([letter, words]) => [
    make("strong", {}, letter),
    `: ${words}. `,
  ]);
  return [
    make("h3", {}, "Wires in the way"),
    make("p", { className: "hint" }, ...key, "A rip-up needs P ≥ 1 on both."),
    make("table", {}, head, make("tbody", {}, ...cut.wires.map(row))),
    setBox,
  ];
}

on(["selection", "state"], () => {
  asked++;
  fill(setBox);
});
