import { unsentActions } from "./adding_action.js";
import { config } from "./config.js";
import { closeEditor, editor, hasChanges, openEditor } from "./editor.js";
import { activate, active, addsAction, isEditable, selectTo, selection, sheet, textOf } from "./grid.js";
import { holdInput } from "./held_input.js";
import { showHelp } from "./help.js";
import { followColleagues } from "./live.js";
import { perform } from "./menu.js";
import { followActiveChain } from "./panel.js";
import { hasDrafts } from "./panel_forms.js";
import { isBusy, putPageInAddress } from "./reloading.js";
import { hasUnsaved } from "./saving.js";
import { formatCells } from "./tab_separated.js";

const cellOf = (event) => (editor?.box === event.target ? null : event.target.closest("tbody td"));
let pressedActiveCell = false;
// The cell that the page made active is not one that the user has clicked before.
let isUntouched = true;

sheet.addEventListener("mousedown", (event) => {
  const cell = cellOf(event);
  if (!cell) return;
  event.preventDefault();
  closeEditor();
  pressedActiveCell = cell === active && document.activeElement === cell && !event.shiftKey && !isUntouched;
  isUntouched = false;
  if (event.shiftKey && active) selectTo(cell);
  else activate(cell);
});
sheet.addEventListener("mouseover", (event) => {
  if (event.buttons === 1 && !editor && cellOf(event)) selectTo(cellOf(event));
});
// A second click or tap on a cell edits it, which also covers the double click.
sheet.addEventListener("click", (event) => {
  if (event.target.closest("[data-command]")) return;
  if (pressedActiveCell && cellOf(event) === active && (isEditable(active) || addsAction(active)) && !isBusy()) openEditor(active);
});
for (const type of ["activated", "input", "focusin", "saved", "drawn"]) sheet.addEventListener(type, showHelp);

document.addEventListener("click", (event) => {
  const command = event.target.closest("[data-command]")?.dataset.command;
  if (!command) return;
  // The menu closes, and the keyboard goes on in the grid.
  if (event.target.closest(".menu")) active?.focus({ preventScroll: true });
  perform(command);
});

const inTextBox = () => document.activeElement.matches("input, textarea, #panel, #panel *") || document.querySelector("dialog[open]");

const copiedText = (cell) => (cell.matches(".derived, .elsewhere") ? shownText(cell) : textOf(cell));
const shownText = (cell) => (cell.querySelector(".add") ? "" : cell.innerText.trim());

document.addEventListener("copy", (event) => {
  if (inTextBox() || document.activeElement !== active) return;
  event.preventDefault();
  event.clipboardData.setData("text/plain", formatCells(selection().map((row) => row.map(copiedText))));
});
document.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain");
  if (inTextBox() || !config.canEdit || !text) return;
  event.preventDefault();
  holdInput(Object.assign(event, { text }));
});

window.addEventListener("beforeunload", (event) => {
  if (hasUnsaved() || hasChanges() || hasDrafts() || unsentActions.size) event.preventDefault();
});

const [, kind, id] = /^(process|failure_mode|chain):(\d+)$/.exec(new URLSearchParams(location.search).get("reveal")) ?? [];
const revealed = kind && sheet.querySelector(`tr[data-${kind}="${id}"] [data-field]`);
const first = sheet.querySelector("tbody tr:not(.process) [data-field]") ?? sheet.querySelector("tbody [data-field]");
putPageInAddress();
activate(revealed || first, { focus: document.activeElement === document.body });
revealed?.scrollIntoView({ block: "center" });
followActiveChain();
followColleagues();
document.dispatchEvent(new CustomEvent("grid-ready", { detail: holdInput }));
