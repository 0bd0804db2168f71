// @ts-check
// Input that came before the scripts, or while rows were on their way. Handled at once, it would land in the wrong cell.
import { config } from "./config.js";
import { editor, insert } from "./editor.js";
import { sheet } from "./grid.js";
import { haltTyping } from "./halting.js";
import { handle, isCharacter, isCommand } from "./keys.js";
import { paste } from "./paste.js";
import { isBusy } from "./reloading.js";

const box = /** @type {HTMLElement} */ (sheet);
/** @type {Event[]} */
const held = [];

/** @param {Event[]} events */
export function holdInput(...events) {
  held.push(...events);
  while (held.length && !isBusy()) replay(/** @type {Event} */ (held.shift()));
}

/** @param {Event} event */
function replay(event) {
  const { text = "" } = /** @type {{text?: string}} */ (event);
  if (document.querySelector("dialog[open]")) typeIntoDialog(event, text);
  else if (event instanceof KeyboardEvent && !(isCommand(event) && event.key === "k")) pressKey(event);
  else if (event.type !== "paste") sendAgain(event);
  else if (editor) insert(text);
  else if (config.canEdit && text) paste(text);
}

/** @param {KeyboardEvent} key */
function pressKey(key) {
  if (handle(key) || !editor) return;
  const { box: field } = /** @type {{box: HTMLTextAreaElement}} */ (editor);
  if (isCharacter(key)) insert(key.key);
  else if (key.key === "Backspace") field.value = [...field.value].slice(0, -1).join("");
}

/** Only its first field is filled: what follows was meant for things that it has yet to show.
 * @type {(event: Event, pasted: string) => void} */
function typeIntoDialog(event, pasted) {
  const field = document.activeElement;
  const text = event instanceof KeyboardEvent && isCharacter(event) ? event.key : pasted;
  if (text && (field instanceof HTMLInputElement || field instanceof HTMLTextAreaElement)) {
    field.value += text;
    field.dispatchEvent(new Event("input", { bubbles: true }));
  } else if (!(event instanceof KeyboardEvent && event.key === "Shift")) {
    held.length = 0;
  }
}

/** The grid may have been drawn anew since.
 * @param {Element} target */
function asItIsNow(target) {
  const cell = target.closest("td");
  if (target.isConnected || !cell) return target;
  const now = box.querySelector(`[data-row="${cell.parentElement?.dataset.row}"]`)?.children[cell.cellIndex];
  return target.matches("[data-command]") ? (now?.querySelector("[data-command]") ?? now) : now;
}

/** @param {Event} event */
function sendAgain(event) {
  const target = asItIsNow(/** @type {Element} */ (event.target));
  const Kind = /** @type {typeof Event} */ (event.constructor);
  if (target) target.dispatchEvent(new Kind(event.type, event));
  else haltTyping(gettext("The cell that you clicked is no longer shown."));
}

box.addEventListener("idle", () => holdInput());
for (const type of ["mousedown", "click"]) {
  box.addEventListener(type, (event) => {
    const target = /** @type {Element} */ (event.target);
    if (!isBusy() || !target.closest("td") || target.closest("a, textarea")) return;
    event.preventDefault();
    event.stopPropagation();
    holdInput(event);
  }, { capture: true });
}
