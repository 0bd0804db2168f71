// When typing has nowhere to go, it must not overwrite the cell that it has just left.
import { fill, showStatus } from "../dom.js";

let halt = null;

export const isHalted = () => halt !== null;
export const haltTyping = (why) => (halt = { why, typed: "" });

export function resumeTyping() {
  if (halt?.typed) showStatus("");
  halt = null;
}

/** Shows what was typed in the meantime, so that it is not lost. */
export function setAside(key) {
  halt.typed += key.length === 1 ? key : " ";
  showHalt();
}

export function showHalt() {
  if (!halt?.typed) return false;
  const text = gettext("%(why)s Press Esc or click a cell to go on. Not entered: %(typed)s");
  showStatus("failed", fill(text, halt));
  return true;
}
