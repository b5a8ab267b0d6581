// Keyboard shortcuts, and the list of them.

import { actFromHeader, finishSketch, fix, nextOpenNet, rip, toggleLock, toggleSketch } from "./actions.js";
import { fit, toggleLayer, zoom } from "./board.js";
import { byId, fill, find, make } from "./dom.js";
import { showMachine, step, togglePlay } from "./machine.js";
import { change, model, select } from "./model.js";

const dialog = find("keys", HTMLDialogElement);

function escape() {
  if (!byId("busy").hidden) byId("stop").click();
  else if (model.sketch) toggleSketch();
  else select(null);
}

/** @type {{ keys: string[], shown?: string, does: string, when?: () => boolean, run: (key: string) => unknown }[]} */
const SHORTCUTS = [
  { keys: ["n"], does: "Next open net", run: nextOpenNet },
  { keys: ["/"], does: "Find a net", run: () => byId("search").focus() },
  { keys: ["f"], does: "Apply the best plan", run: () => fix() },
  { keys: ["s"], does: "Sketch a rough route", run: toggleSketch },
  { keys: ["enter"], does: "Route through the sketch", when: () => model.sketch !== null, run: finishSketch },
  {
    keys: ["backspace"],
    does: "Take back its last point",
    when: () => model.sketch !== null,
    run: () => change("sketch", { sketch: model.sketch?.slice(0, -1) }),
  },
  { keys: ["delete"], does: "Rip up the net", run: rip },
  { keys: ["l"], does: "Lock or unlock it", run: toggleLock },
  { keys: ["a"], does: "Auto: close all open nets", run: () => actFromHeader("auto") },
  { keys: ["ctrl+z"], does: "Undo", run: () => actFromHeader("undo") },
  { keys: ["ctrl+y", "ctrl+shift+z"], does: "Redo", run: () => actFromHeader("redo") },
  { keys: ["ctrl+s"], does: "Download the solution", run: () => byId("download").click() },
  { keys: ["escape"], shown: "Esc", does: "Stop, cancel or deselect", run: escape },
  { keys: ["+", "=", "-"], shown: "+ −", does: "Zoom", run: (key) => zoom(key === "-" ? 1 / 1.5 : 1.5) },
  { keys: ["0"], does: "Show the whole board", run: fit },
  {
    keys: [..."123456789"],
    shown: "1…9",
    does: "Show or hide a layer",
    run: (key) => toggleLayer(Number(key) - 1),
  },
  { keys: ["m"], does: "Rip-up view or machine view", run: () => showMachine(!model.onMachine) },
  {
    keys: [" "],
    shown: "Space",
    does: "Play or pause the wave",
    when: () => model.onMachine,
    run: togglePlay,
  },
  {
    keys: ["arrowleft", "arrowright"],
    shown: "← →",
    does: "Step the wave",
    when: () => model.onMachine,
    run: (key) => step(key === "arrowleft" ? -1 : 1),
  },
  { keys: ["t"], does: "Light or dark theme", run: () => byId("theme").click() },
  { keys: ["?"], does: "This list", run: () => dialog.showModal() },
];

fill(
  byId("key-list"),
  ...SHORTCUTS.flatMap(({ keys, shown, does }) => [
    make("dt", {}, does),
    make("dd", {}, make("kbd", {}, shown ?? keys[0].replace(/\b[a-z]/g, (letter) => letter.toUpperCase()))),
  ]),
);
byId("help").onclick = () => dialog.showModal();

document.addEventListener("keydown", (event) => {
  const { target } = event;
  const typing =
    target instanceof HTMLSelectElement ||
    (target instanceof HTMLInputElement && ["text", "search"].includes(target.type));
  if (typing || dialog.open || event.altKey || !document.body.classList.contains("has-problem")) return;
  const control = event.ctrlKey || event.metaKey;
  const key = (control ? `ctrl+${event.shiftKey ? "shift+" : ""}` : "") + event.key.toLowerCase();
  const shortcut = SHORTCUTS.find(({ keys, when }) => keys.includes(key) && (when?.() ?? true));
  if (!shortcut) return;
  event.preventDefault();
  shortcut.run(key);
});
