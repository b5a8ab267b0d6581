// The first screen when no problem is named: examples, and a place to drop a file.

import { ask } from "./api.js";
import { byId, fill, find, make, say } from "./dom.js";
import { model } from "./model.js";

/** @import { Lobby } from "./types.js" */

const note = byId("welcome-note");
const picker = find("file", HTMLInputElement);

/** @param {boolean} shown */
function show(shown) {
  say(note);
  byId("welcome").hidden = !shown;
  byId("back").hidden = model.problem === null;
  document.body.classList.toggle("has-problem", !shown);
}

/**
 * @param {string} path
 * @param {object | Blob} body
 */
async function open(path, body) {
  if (model.unsaved && !confirm("The board has changes that you have not downloaded. Discard them?")) return;
  show(true);
  say(note, "Opening…");
  await ask(path, body).catch((error) => say(note, error));
}

/** @param {File | undefined} file */
function openFile(file) {
  if (file) void open(`open?name=${encodeURIComponent(file.name)}`, file);
}

/** @param {Lobby} lobby */
export function welcome({ problem, examples }) {
  const cards = examples.map(({ name, title, about }) =>
    make(
      "button",
      { onclick: () => open("example", { name }) },
      make("strong", {}, title),
      make("span", {}, about),
    ),
  );
  fill(byId("examples"), ...cards);
  byId("other").hidden = examples.length === 0;
  show(problem === null);
}

byId("other").onclick = () => show(true);
byId("back").onclick = () => show(false);
picker.onchange = () => {
  openFile(picker.files?.[0]);
  picker.value = "";
};
document.ondragover = (event) => {
  event.preventDefault();
  document.body.classList.add("dragging");
};
document.ondragleave = () => document.body.classList.remove("dragging");
document.ondrop = (event) => {
  event.preventDefault();
  document.body.classList.remove("dragging");
  openFile(event.dataTransfer?.files[0]);
};
