// The keyboard, as near to Excel's as a page allows.
import { run } from "./commands.js";
import { canConfirm, confirmSelection } from "./confirming.js";
import { closeEditor, editor, insert, openEditor } from "./editor.js";
import { stepThroughSuggestions } from "./suggestions.js";
import {
  activate, active, extendSelection, following, inSameColumn, isEditable, neighbour, placeOf, selection, sheet, textOf,
} from "./grid.js";
import { haltTyping, isHalted, resumeTyping, setAside } from "./halting.js";
import { changeRows, hasNextPage, isBusy, turnPage } from "./reloading.js";
import { discard, problemAt, save, undo } from "./saving.js";
import { chooseWorkElement } from "./work_element.js";

const FAR = 1e6;
const MOVES = {
  ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1],
  PageUp: [-12, 0], PageDown: [12, 0], Home: [0, -FAR], End: [0, FAR],
};

// Typed while a new row is on its way. Handled at once, they would land in the old cell.
const typedAhead = [];
let tabLeaves = false;

const isCommand = (key) => (key.ctrlKey && !key.altKey) || key.metaKey;
const isCharacter = (key) => [...key.key].length === 1 && !isCommand(key);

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
  if (!next && active.parentElement.dataset.chain && hasNextPage()) changeRows(turnPage);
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
  } else if (isCommand(key) && key.key.toLowerCase() === "z") {
    undo();
  } else if (key.key === "F4" && !key.altKey && !isCommand(key) && sheet.querySelector("#work-elements")) {
    chooseWorkElement();
  } else if (key.key === "Delete" || key.key === "Backspace") {
    clearSelection();
  } else if (!isEditable(active)) {
    return false;
  } else if (key.key === "Enter" || key.key === "F2") {
    openEditor(active);
  } else if (isCharacter(key)) {
    openEditor(active, key.key);
  } else {
    // An accent or an input method: the browser composes the letter in the editor.
    if (key.key === "Dead" || key.key === "Process") openEditor(active, "");
    return false;
  }
  return true;
}

const handle = (key) => (editor ? whileEditing(key) : active !== null && onCell(key));

document.addEventListener("keydown", (event) => {
  if (event.isComposing || event.target.closest("dialog, .filters")) return;
  if (isBusy() && !editor) {
    if (isCharacter(event) || /^(Enter|Tab|Arrow|Backspace|Escape)/.test(event.key)) {
      typedAhead.push(event);
      event.preventDefault();
    }
  } else if (event.target.closest(".grid") && handle(event)) {
    event.preventDefault();
  }
});

sheet.addEventListener("idle", () => {
  while (typedAhead.length && !isBusy()) {
    const key = typedAhead.shift();
    if (handle(key) || !editor) continue;
    if (isCharacter(key)) insert(key.key);
    else if (key.key === "Backspace") editor.box.value = [...editor.box.value].slice(0, -1).join("");
  }
});
sheet.addEventListener("mousedown", resumeTyping);
