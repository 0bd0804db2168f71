// Saves edits one after another, and keeps on screen whatever could not be saved.
import { Refusal, call, rowOf, withoutRow } from "../api.js";
import { element, fill, showStatus } from "../dom.js";
import { parseRating, ratingText } from "../ratings.js";
import { config } from "./config.js";
import { editor } from "./editor.js";
import { cellsAt, placeOf, serverText, setText, sheet } from "./grid.js";
import { showHalt } from "./halting.js";
import { askForReason, settleClash } from "./questions.js";
import { forgetUndo, recordStep } from "./undoing.js";

const RETRY_MS = 4000;

// By cell: the newest edit that the server does not have, and the server's text beneath it.
const unsaved = new Map();
let queue = Promise.resolve();

export const isUnsaved = (place) => unsaved.has(place.key);
export const hasUnsaved = () => unsaved.size > 0;
export const problemAt = (place) => unsaved.get(place.key)?.problem;
/** Whether someone's input is in it, which no news from the server may replace. */
export const isHeld = (place) => isUnsaved(place) || (editor !== null && placeOf(editor.cell).key === place.key);

/** Runs a task once everything before it has finished, so that requests cannot overtake. */
export function inTurn(task) {
  const done = queue.then(task);
  queue = done.catch(() => {});
  return done;
}

/** `expected` is what an undo takes back. If a colleague has changed that since, they clash. */
function storedText(place, expected) {
  if (isUnsaved(place)) return unsaved.get(place.key).base;
  const [cell] = cellsAt(place);
  return expected === undefined || cell.matches(".taken") ? serverText(cell) : expected;
}

function show(place, text, state) {
  for (const cell of cellsAt(place)) {
    setText(cell, text);
    if (state) cell.dataset.save = state;
    else delete cell.dataset.save;
  }
}

/** After the grid has been fetched anew. */
export function showUnsaved() {
  for (const { place, text, problem } of unsaved.values()) {
    show(place, text, problem ? "failed" : "saving");
  }
}

/** Clearing a severity that is its effect's would change nothing that can be seen, or undone. */
const clearsNothing = ({ place, text }) =>
  !text.trim() && !isUnsaved(place) && cellsAt(place)[0]?.classList.contains("taken");

/** Takes [{place, text}], which are saved all or none. */
export function save(wanted, { undoable = true } = {}) {
  // An undo does clear: the rating that it takes back may since have given way to an effect's.
  const changes = wanted.filter((change) => !(undoable && clearsNothing(change)));
  if (wanted.length && !changes.length) {
    return showStatus("", gettext("This severity is its effect's. Change it under Effects, or type over it."));
  }
  const edits = changes
    .filter(({ place }) => cellsAt(place).length)
    .map(({ place, text, expected }) => ({ place, text, base: storedText(place, expected) }));
  if (edits.length < changes.length) {
    showStatus("failed", gettext("Nothing was changed: those cells are no longer shown."));
    return false;
  }
  if (!edits.length) return;
  if (undoable) {
    const before = edits.map(({ place, text, base }) => ({
      place,
      text: unsaved.get(place.key)?.text ?? base,
      expected: text,
    }));
    const after = before.map(({ place, text, expected }) => ({ place, text: expected, expected: text }));
    recordStep({ undo: () => save(before, { undoable: false }), redo: () => save(after, { undoable: false }) });
  }
  for (const edit of edits) {
    unsaved.set(edit.place.key, edit);
    show(edit.place, edit.text, "saving");
  }
  showStatus("", gettext("Saving…"));
  inTurn(() => send(edits));
}

/** Gives up on a failed edit. */
export function discard(place) {
  const { base } = unsaved.get(place.key);
  unsaved.delete(place.key);
  show(place, base);
  for (const cell of place.criterion ? cellsAt(place) : []) showRating(cell);
  report();
}

const isNewest = (edit) => unsaved.get(edit.place.key) === edit;

async function send(all, reason) {
  const edits = all.filter(isNewest);
  if (!edits.length) return;
  const texts = edits.filter(({ place }) => place.field);
  const ratings = edits.filter(({ place }) => place.criterion);
  const editOf = (error) => (error.field.startsWith("cells") ? texts : ratings)[rowOf(error)];
  try {
    const { lines } = await call("PATCH", `${config.api}worksheet/`, {
      cells: texts.map(({ place: { kind, id, field }, text, base }) => ({
        kind, id, field, value: text, base,
      })),
      ratings: ratings.map(({ place, text, base }) => ({
        chain: place.code,
        criterion: place.criterion,
        base: base.trim() ? parseRating(base) : null,
        ...(text.trim() ? { value: parseRating(text), reason } : { clear: true }),
      })),
    });
    accept(edits, lines);
  } catch (refusal) {
    if (!(refusal instanceof Refusal)) throw refusal;
    if (refusal.errors.every(({ code }) => code === "stale_edit")) {
      for (const error of refusal.errors) await settle(editOf(error));
      if (edits.every((edit) => !edit.problem)) await send(edits, reason);
      else fail(edits, refusal, editOf);
    } else if (refusal.errors.every(({ code }) => code === "reason_required")) {
      const given = await askForReason(withoutRow(refusal.errors[0]), ratings);
      if (given) await send(edits, given);
      else for (const edit of edits.filter(isNewest)) discard(edit.place);
    } else {
      fail(edits, refusal, editOf);
    }
  }
  report();
}

async function settle(edit) {
  forgetUndo();
  const { theirs, text } = await settleClash(edit).catch(() => ({}));
  if (text === undefined) {
    edit.problem = gettext("Someone else changed this cell.");
    return;
  }
  Object.assign(edit, { base: theirs, text, problem: undefined });
}

function fail(edits, refusal, editOf) {
  for (const edit of edits.filter(isNewest)) {
    const own = refusal.errors.find((error) => editOf(error) === edit);
    edit.problem = own ? withoutRow(own) : refusal.message;
    edit.batch = edits;
    show(edit.place, edit.text, "failed");
  }
  if (refusal.mayPass) setTimeout(() => inTurn(() => send(edits)), RETRY_MS);
}

function accept(edits, lines) {
  for (const edit of edits) {
    if (isNewest(edit)) {
      unsaved.delete(edit.place.key);
      show(edit.place, edit.text, "saved");
      // An editor that was opened on it again starts from this, and not from what the reply holds.
      for (const cell of edit.place.criterion && isHeld(edit.place) ? cellsAt(edit.place) : []) {
        cell.dataset.state = JSON.stringify({ ...JSON.parse(cell.dataset.state), typed: edit.text.trim() || null });
      }
    } else if (isUnsaved(edit.place)) {
      unsaved.get(edit.place.key).base = edit.text.trim() || edit.place.field ? edit.text : "";
    }
  }
  lines.forEach(showLine);
  sheet.dispatchEvent(new Event("saved"));
}

export function showLine({ chain, ratings, rpn, priority, high_severity }) {
  const row = document.querySelector(`tr[data-chain="${chain.id}"]`);
  if (!row) return;
  row.classList.toggle("severe", high_severity);
  row.querySelector(".rpn")?.replaceChildren(rounded(rpn));
  row.querySelector(".priority")?.replaceChildren(priority ? element("abbr", { className: `ap ${priority}` }, priority) : "");
  // An effect or a cause may have been reworded by an edit in another row.
  for (const cell of row.querySelectorAll('[data-field="effect"], [data-field="cause"], [data-criterion]')) {
    const { field, criterion } = cell.dataset;
    if (isHeld(placeOf(cell))) continue;
    if (field) {
      setText(cell, chain[field]);
    } else {
      cell.dataset.state = JSON.stringify(ratings[criterion]);
      showRating(cell);
    }
  }
}

const rounded = (number) => (number === null ? "" : String(Number(number.toFixed(2))));

function showRating(cell) {
  const { typed, value, basis, review, taken_from } = JSON.parse(cell.dataset.state);
  cell.classList.toggle("pooled", basis === "pooled");
  cell.classList.toggle("review", review);
  cell.classList.toggle("taken", Boolean(taken_from));
  cell.ariaDescription = review ? gettext("To review") : taken_from && gettext("From its effect");
  setText(cell, typed === null ? rounded(value) : ratingText(typed));
}

function report() {
  if (showHalt()) return;
  const failed = [...unsaved.values()].filter((edit) => edit.problem);
  if (failed.length) {
    const text = ngettext("%(count)s cell is not saved.", "%(count)s cells are not saved.", failed.length);
    const again = element("button", { className: "small" }, gettext("Try again"));
    again.addEventListener("click", () => {
      for (const batch of new Set(failed.map((edit) => edit.batch))) inTurn(() => send(batch));
    });
    showStatus("failed", `${fill(text, { count: failed.length })} ${failed.at(-1).problem} `, again);
  } else if (!unsaved.size) {
    showStatus("saved", gettext("All changes saved"));
  }
}
