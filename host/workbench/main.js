// Starts the page and keeps it in step with the server, which alone holds the board.

import { actFromHeader } from "./actions.js";
import { ask, listen } from "./api.js";
import { byId, find, say } from "./dom.js";
import "./inspector.js";
import "./keys.js";
import { change, model, nameOf, on, select } from "./model.js";
import "./nets.js";
import { followTheme } from "./theme.js";
import { adopt, inState } from "./units.js";
import { welcome } from "./welcome.js";

/** @import { Lobby, Pulse, State } from "./types.js" */

/** Work that is over sooner shows no progress bar. */
const BUSY_AFTER_MS = 250;

/** The latest word from the server. @type {Pulse | null} */
let heard = null;
/** The one that the page shows. @type {Pulse | null} */
let shown = null;
let fetching = false;
let busyTimer = 0;

async function openProblem() {
  /** @type {[Lobby, State]} */
  const [lobby, state] = await Promise.all([ask("problem"), ask("state")]);
  const problem = lobby.problem && adopt(lobby.problem);
  const places = new Map(problem?.nets.map((name, place) => [name, place]));
  const remembered = places.get(new URLSearchParams(location.hash.slice(1)).get("net") ?? "");
  Object.assign(model, {
    selected: null,
    hovered: null,
    explanation: null,
    waves: [],
    lit: null,
    sketch: null,
  });
  change("problem", { problem, places, state: null, hiddenLayers: new Set() });
  document.title = problem ? `${problem.name} · wfm` : "wfm workbench";
  byId("title").textContent = problem?.name ?? "";
  welcome(lobby);
  if (!problem) return;
  change("state", { state: inState(state) });
  select(remembered ?? null);
}

async function refresh() {
  /** @type {State} */
  const state = await ask("state");
  // Another tab may just have opened another problem, of which the next pulse will tell.
  if (state.nets.length === model.problem?.nets.length) change("state", { state: inState(state) });
}

/** Fetches until the page has caught up. What changed in between is never seen, nor queued. */
async function catchUp() {
  if (fetching) return;
  fetching = true;
  try {
    while (heard && (heard.problem !== shown?.problem || heard.revision !== shown.revision)) {
      const pulse = heard;
      await (pulse.problem === shown?.problem ? refresh() : openProblem());
      shown = pulse;
    }
  } catch (error) {
    // A lost connection has its own banner, and the next pulse tries again.
    if (byId("offline").hidden) say(byId("header-note"), error);
  } finally {
    fetching = false;
  }
}

/** @param {Pulse["busy"]} busy */
function showBusy(busy) {
  if (!busy) {
    clearTimeout(busyTimer);
    busyTimer = 0;
    byId("busy").hidden = true;
    return;
  }
  busyTimer ||= window.setTimeout(() => (byId("busy").hidden = false), BUSY_AFTER_MS);
  byId("busy-text").textContent = busy.total ? `${busy.what} ${busy.done} of ${busy.total}` : `${busy.what}…`;
  find("busy-bar", HTMLProgressElement).value = busy.total ? busy.done / busy.total : 0;
}

on(["state"], () => {
  for (const [id, verb, key] of /** @type {const} */ ([
    ["undo", "Undo", "Ctrl+Z"],
    ["redo", "Redo", "Ctrl+Y"],
  ])) {
    const what = model.state?.[id];
    Object.assign(byId(id), { disabled: !what, title: what ? `${verb}: ${what} (${key})` : "" });
  }
  find("auto", HTMLButtonElement).disabled = !model.state?.nets.some((net) => net.open);
});
on(["selection"], () => {
  const hash = model.selected === null ? "" : `#${new URLSearchParams({ net: nameOf(model.selected) })}`;
  history.replaceState(null, "", location.pathname + hash);
});

for (const id of /** @type {const} */ (["undo", "redo", "auto"])) byId(id).onclick = () => actFromHeader(id);
byId("stop").onclick = () => ask("stop", {}).catch((error) => say(byId("header-note"), error));
byId("theme").onclick = followTheme(() => change("look"));

listen(
  (pulse) => {
    heard = pulse;
    model.unsaved = pulse.unsaved;
    showBusy(pulse.busy);
    void catchUp();
  },
  (connected) => {
    byId("offline").hidden = connected;
    showBusy(null);
    say(byId("header-note"));
  },
);
