// @ts-check
import { showStatus } from "../dom.js";
import { inSameColumn, isEditable, selection, textOf } from "./grid.js";
import { writeOver } from "./paste.js";

/** As in Excel: from the selection's first row, or from the row above a selection of one row. */
export function fillDown() {
  /** @type {HTMLElement[][]} */
  const block = selection();
  const sources = block.length > 1 ? block.shift() : block[0]?.map((cell) => inSameColumn(cell, -1));
  if (!sources?.every((cell) => cell && !cell.matches(".elsewhere")) || !block[0].some(isEditable)) {
    showStatus("", gettext("To fill down, start from a cell that you can edit, with more such cells below it."));
  } else {
    writeOver(block, block.map(() => sources.map(textOf)));
  }
}
