// The list of nets, open ones first.

import { byId, count, fill, find, make } from "./dom.js";
import { change, model, nameOf, on, openNets, select } from "./model.js";

/** More rows than this would slow the page, and the search finds the rest. */
const ROWS = 300;

const search = find("search", HTMLInputElement);
const list = byId("net-list");

/** @param {number} net */
function row(net) {
  const state = model.state?.nets[net];
  return make(
    "button",
    {
      className: state?.open ? "net open" : "net",
      value: String(net),
      title: nameOf(net),
      onclick: () => select(net),
      onpointerenter: () => change("marks", { hovered: net }),
      onpointerleave: () => change("marks", { hovered: null }),
    },
    make("span", { className: "name" }, nameOf(net)),
    make("small", {}, state?.locked ? "locked" : count(model.problem?.pins[net].length ?? 0, "pin")),
  );
}

/**
 * @param {string} title
 * @param {number[]} nets
 */
function group(title, nets) {
  if (nets.length === 0) return [];
  const rest =
    nets.length > ROWS && make("p", { className: "hint" }, `Search to find the other ${nets.length - ROWS}.`);
  return [make("h3", {}, `${title} · ${nets.length}`), ...nets.slice(0, ROWS).map(row), rest];
}

function markSelection() {
  for (const button of list.querySelectorAll("button")) {
    button.ariaCurrent = String(button.value === String(model.selected));
  }
}

function show() {
  const nets = model.state?.nets ?? [];
  const sought = search.value.trim().toLowerCase();
  const found = [...nets.keys()].filter((net) => nameOf(net).toLowerCase().includes(sought));
  fill(
    list,
    ...group(
      "Open",
      found.filter((net) => nets[net].open),
    ),
    ...group(
      "Routed",
      found.filter((net) => !nets[net].open),
    ),
    found.length === 0 &&
      make("p", { className: "hint" }, nets.length ? "No net has that name." : "There are no nets."),
  );
  markSelection();
  const routed = nets.length - openNets().length;
  byId("tally").textContent = `${routed} of ${count(nets.length, "net")} routed`;
  byId("measure").textContent = model.state?.measure ?? "";
  find("completion", HTMLProgressElement).value = nets.length ? routed / nets.length : 1;
}

search.oninput = show;
search.addEventListener("keydown", (event) => {
  if (event.key === "Enter") list.querySelector("button")?.click();
  if (event.key === "Enter" || event.key === "Escape") search.blur();
});
on(["state"], show);
on(["selection"], () => {
  markSelection();
  list.querySelector('[aria-current="true"]')?.scrollIntoView({ block: "nearest" });
});
