// @ts-check
// What Ctrl+Z takes back, and Ctrl+Y does again.
import { showStatus } from "../dom.js";

/** @typedef {{undo: () => unknown, redo: () => unknown}} Step Either returns false if it cannot be done now. */

/** @type {Step[]} */
const done = [];
/** @type {Step[]} */
const undone = [];

/** @param {Step} step */
export function recordStep(step) {
  done.push(step);
  undone.length = 0;
}

/** After a change that has no undo, Ctrl+Z must not reach past it to an older one. */
export function forgetUndo() {
  done.length = undone.length = 0;
}

/** @type {(from: Step[], to: Step[], way: keyof Step, nothing: string) => void} */
function travel(from, to, way, nothing) {
  const step = from.at(-1);
  if (!step) showStatus("", nothing);
  else if (step[way]() !== false) to.push(...from.splice(-1));
}

export const undo = () => travel(done, undone, "undo", gettext("There is nothing to undo."));
export const redo = () => travel(undone, done, "redo", gettext("There is nothing to redo."));
