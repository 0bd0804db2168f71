// The keyboard, as near to Excel's as a page allows.
import { run } from "./commands.js";
import { config } from "./config.js";
import { canConfirm, confirmSelection } from "./confirming.js";
import { closeEditor, editor, insert, openEditor } from "./editor.js";
import { stepThroughSuggestions } from "./suggestions.js";
import {
  activate, active, addsAction, extendSelection, following, inSameColumn, isChainRow, isEditable, neighbour, placeOf, selection, sheet, textOf,
} from "./grid.js";
import { haltTyping, isHalted, resumeTyping, setAside } from "./halting.js";
import { holdInput } from "./held_input.js";
import { perform } from "./menu.js";
import { enterPanel } from "./panel.js";
import { changeRows, hasNextPage, isBusy, turnPage } from "./reloading.js";
import { discard, problemAt, save } from "./saving.js";
import { chooseWorkElement } from "./work_element.js";

const FAR = 1e6;
const MOVES = {
  ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1],
  PageUp: [-12, 0], PageDown: [12, 0], Home: [0, -FAR], End: [0, FAR],
};

const SHORTCUTS = { z: "undo", y: "redo", d: "fill-down", h: "replace" };
// The code of a key that an input method has taken.
const COMPOSING = 229;

let tabLeaves = false;

export const isCommand = (key) => (key.ctrlKey && !key.altKey) || key.metaKey;
export const isCharacter = (key) => [...key.key].length === 1 && !isCommand(key);

function step(key) {
  const next = following(active, key.shiftKey ? -1 : 1);
  if (next) activate(next);
  return Boolean(next);
}

function leaveFor(next) {
  if (next) activate(next);
  else haltTyping(gettext("There is no further row. Ctrl+Enter adds one."));
}

function goDown() {
  const next = inSameColumn(active, 1);
  if (!next && isChainRow(active.parentElement) && hasNextPage()) changeRows(turnPage);
  else leaveFor(next);
}

/** Each handler returns whether it dealt with the key. */
function whileEditing(key) {
  if (key.altKey && (key.key === "ArrowDown" || key.key === "ArrowUp")) {
    stepThroughSuggestions(key.key === "ArrowDown" ? 1 : -1);
  } else if (key.key === "Enter" && (key.altKey || key.shiftKey)) {
    insert("\n");
  } else if (key.key === "Escape") {
    closeEditor({ keep: false });
  } else if (key.key === "Enter") {
    closeEditor();
    if (isCommand(key)) run("add-chain");
    else goDown();
  } else if (key.key === "Tab") {
    closeEditor();
    leaveFor(following(active, key.shiftKey ? -1 : 1));
  } else if (key.key.startsWith("Arrow") && editor.leavesOnArrows) {
    closeEditor();
    if (key.key === "ArrowDown") goDown();
    else if (key.key === "ArrowUp") leaveFor(inSameColumn(active, -1));
    else activate(neighbour(active, ...MOVES[key.key]));
  } else {
    return false;
  }
  return true;
}

function clearSelection() {
  const cells = selection().flat().filter((cell) => isEditable(cell) && textOf(cell));
  const places = new Map(cells.map(placeOf).map((place) => [place.key, place]));
  save([...places.values()].map((place) => ({ place, text: "" })));
}

function onCell(key) {
  if (isHalted() && (isCharacter(key) || (/^(Enter|Tab|Backspace)$/.test(key.key) && !isCommand(key)))) {
    setAside(key.key);
    return true;
  }
  if (key.key !== "Shift") resumeTyping();
  const leaving = tabLeaves;
  if (key.key !== "Shift") tabLeaves = key.key === "Escape";
  if (key.altKey && (key.key === "ArrowUp" || key.key === "ArrowDown")) {
    run(key.key === "ArrowUp" ? "up" : "down");
  } else if (key.key in MOVES && !key.altKey) {
    const move = MOVES[key.key].map((distance) => distance * (isCommand(key) ? FAR : 1));
    if (key.shiftKey) extendSelection(...move);
    else activate(neighbour(active, ...move));
  } else if (key.key === "Tab") {
    return !leaving && step(key);
  } else if (key.key === "Escape") {
    if (problemAt(placeOf(active))) discard(placeOf(active));
    activate(active);
  } else if (key.altKey && key.key === "Enter" && canConfirm()) {
    confirmSelection();
  } else if (isCommand(key) && key.key === "Enter") {
    run("add-chain");
  } else if (isCommand(key) && key.key.toLowerCase() in SHORTCUTS && config.canEdit) {
    const name = SHORTCUTS[key.key.toLowerCase()];
    perform(name === "undo" && key.shiftKey ? "redo" : name);
  } else if (key.key === "F6") {
    enterPanel();
  } else if (active.dataset.command && (key.key === "Enter" || key.key === " ")) {
    perform(active.dataset.command);
  } else if (key.key === "Enter" && active.querySelector("a")) {
    active.querySelector("a").click();
  } else if (key.key === "F4" && !key.altKey && !isCommand(key) && sheet.querySelector("#work-elements")) {
    chooseWorkElement();
  } else if (key.key === "Delete" || key.key === "Backspace") {
    clearSelection();
  } else if (!isEditable(active) && !addsAction(active)) {
    return false;
  } else if (key.key === "Enter" || key.key === "F2") {
    openEditor(active);
  } else if (isCharacter(key) && key.keyCode !== COMPOSING) {
    openEditor(active, key.key);
  } else {
    // An accent or an input method: the browser composes the letter in the editor.
    if (key.key === "Dead" || key.key === "Process" || key.keyCode === COMPOSING) openEditor(active, "");
    return false;
  }
  return true;
}

export const handle = (key) => (editor ? whileEditing(key) : active !== null && onCell(key));

document.addEventListener("keydown", (event) => {
  if (event.isComposing || event.target.closest("dialog, .filters, #panel")) return;
  // Safari sends the key that confirms or drops a word after the composition has ended.
  if (event.keyCode === COMPOSING && (editor || !isCharacter(event)) && event.key !== "Process") {
    if (event.key === "Enter" || event.key === "Tab") event.preventDefault();
    return;
  }
  if (isBusy() && !editor) {
    if (isCharacter(event) || /^(Enter|Tab|Arrow|Backspace|Escape)/.test(event.key)) {
      holdInput(event);
      event.preventDefault();
    }
  } else if (event.target.closest(".grid") && handle(event)) {
    event.preventDefault();
  }
});

sheet.addEventListener("mousedown", resumeTyping);
