// @ts-check
// The lead says that the selected ratings, which are to review, still hold.
import { call } from "../api.js";
import { showStatus } from "../dom.js";
import { config } from "./config.js";
import { active, placeOf, selection, sheet } from "./grid.js";
import { changeRows } from "./reloading.js";
import { showLine } from "./saving.js";
import { forgetUndo } from "./undoing.js";

const button = document.getElementById("confirm-rating");
const grid = /** @type {HTMLElement} */ (sheet);

/** @returns {HTMLElement[]} */
const marked = () => selection().flat().filter((cell) => cell.classList.contains("review"));

export const canConfirm = () => button !== null && marked().length > 0;

export function confirmSelection() {
  const cells = marked().map(placeOf).map(({ code, criterion }) => ({ chain: code, criterion }));
  changeRows(async () => {
    const { lines } = await call("POST", `${config.api}confirmations/`, cells);
    forgetUndo();
    lines.forEach(showLine);
    grid.dispatchEvent(new Event("saved"));
    showStatus("saved", gettext("Confirmed"));
  });
}

if (button) {
  const offer = () => (button.hidden = !canConfirm());
  for (const type of ["activated", "saved", "drawn", "keyup", "mouseup"]) grid.addEventListener(type, offer);
  button.addEventListener("click", () => {
    confirmSelection();
    /** @type {HTMLElement | null} */ (active)?.focus();
  });
}
