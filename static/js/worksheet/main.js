import { run } from "./commands.js";
import { config } from "./config.js";
import { closeEditor, editor, hasChanges, openEditor } from "./editor.js";
import { activate, active, isEditable, selectTo, selection, sheet, textOf } from "./grid.js";
import { showHelp } from "./help.js";
import "./keys.js";
import { openPasteDialog, paste } from "./paste.js";
import { isBusy } from "./reloading.js";
import { hasUnsaved } from "./saving.js";
import { formatCells } from "./tab_separated.js";
import { chooseWorkElement } from "./work_element.js";

const cellOf = (event) => (editor?.box === event.target ? null : event.target.closest("tbody td"));
let pressedActiveCell = false;

sheet.addEventListener("mousedown", (event) => {
  const cell = cellOf(event);
  if (!cell) return;
  event.preventDefault();
  closeEditor();
  pressedActiveCell = cell === active && document.activeElement === cell && !event.shiftKey;
  if (event.shiftKey && active) selectTo(cell);
  else activate(cell);
});
sheet.addEventListener("mouseover", (event) => {
  if (event.buttons === 1 && !editor && cellOf(event)) selectTo(cellOf(event));
});
// A second click or tap on a cell edits it, which also covers the double click.
sheet.addEventListener("click", (event) => {
  if (event.target.closest("[data-command]")) return;
  if (pressedActiveCell && cellOf(event) === active && isEditable(active) && !isBusy()) openEditor(active);
});
for (const type of ["activated", "input", "focusin", "saved"]) sheet.addEventListener(type, showHelp);

document.addEventListener("click", (event) => {
  const command = event.target.closest("[data-command]")?.dataset.command;
  if (command === "paste") openPasteDialog();
  else if (command === "work-element") chooseWorkElement();
  else if (command) run(command);
});

const inTextBox = () => document.activeElement.matches("input, textarea") || document.querySelector("dialog[open]");

document.addEventListener("copy", (event) => {
  if (inTextBox() || document.activeElement !== active) return;
  event.preventDefault();
  event.clipboardData.setData("text/plain", formatCells(selection().map((row) => row.map(textOf))));
});
document.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain");
  if (inTextBox() || !config.canEdit || !text || isBusy()) return;
  event.preventDefault();
  paste(text);
});

window.addEventListener("beforeunload", (event) => {
  if (hasUnsaved() || hasChanges()) event.preventDefault();
});

activate(sheet.querySelector("tbody [data-field]"), { focus: false });
