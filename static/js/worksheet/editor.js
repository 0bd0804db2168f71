// The text box that opens inside a cell.
import { element } from "../dom.js";
import { addAction, unsentActions } from "./adding_action.js";
import { addsAction, placeOf, textOf } from "./grid.js";
import { isUnsaved, save } from "./saving.js";
import { hideSuggestions, offerSuggestions } from "./suggestions.js";

export let editor = null;

/** Opened by typing, it replaces the text and the arrow keys leave it, as in Excel. */
export function openEditor(cell, typed) {
  const unsent = addsAction(cell) ? unsentActions.get(placeOf(cell).code) : undefined;
  const box = element("textarea", { rows: 1, value: typed ?? unsent ?? textOf(cell) });
  box.ariaLabel = addsAction(cell) ? (box.placeholder = gettext("New action")) : gettext("Cell");
  if (cell.dataset.criterion) box.inputMode = "decimal";
  const grow = () => {
    box.style.height = "0";
    box.style.height = `${box.scrollHeight}px`;
  };
  box.addEventListener("input", grow);
  // Switching to another window blurs too, and the edit should still be there on return.
  box.addEventListener("blur", () => document.hasFocus() && closeEditor());
  editor = { box, cell, original: textOf(cell), leavesOnArrows: typed !== undefined };
  cell.append(box);
  offerSuggestions(box, placeOf(cell));
  grow();
  box.focus();
  box.setSelectionRange(box.value.length, box.value.length);
}

export function insert(text) {
  const { box } = editor;
  box.setRangeText(text, box.selectionStart, box.selectionEnd, "end");
  box.dispatchEvent(new Event("input"));
}

export function closeEditor({ keep = true } = {}) {
  if (!editor) return;
  const { box, cell, original, leavesOnArrows: wasTyped } = editor;
  editor = null;
  const hadFocus = document.activeElement === box;
  hideSuggestions();
  box.remove();
  if (hadFocus) cell.focus({ preventScroll: true });
  const place = placeOf(cell);
  if (addsAction(cell)) {
    if (keep && box.value.trim()) addAction(place.code, box.value);
    else unsentActions.delete(place.code);
  } else if (keep && (box.value !== original || wasTyped || isUnsaved(place))) {
    save([{ place, text: box.value }]);
  }
}

export const hasChanges = () => editor !== null && editor.box.value !== editor.original;
