// After rows are added, moved or deleted, the server draws the grid again.
import { showStatus } from "../dom.js";
import { closeEditor } from "./editor.js";
import { facts, fetchGrid } from "./fetching.js";
import { activate, active, sheet } from "./grid.js";
import { haltTyping, resumeTyping } from "./halting.js";
import { inTurn, showUnsaved } from "./saving.js";
import { forgetUndo } from "./undoing.js";

let running = 0;
export const isBusy = () => running > 0;

/** Runs a change to the rows in its turn, and shows a refusal in the status bar. */
export async function changeRows(change) {
  running += 1;
  sheet.ariaBusy = "true";
  resumeTyping();
  try {
    await inTurn(change);
  } catch (error) {
    haltTyping(error.message);
    showStatus("failed", error.message);
  } finally {
    running -= 1;
    sheet.ariaBusy = String(isBusy());
    if (!isBusy()) sheet.dispatchEvent(new Event("idle"));
  }
}

const pageNumber = () => Number(sheet.querySelector("table")?.dataset.page ?? 1);
export const hasNextPage = () => pageNumber() < sheet.querySelector("table").dataset.pages;

/** Carries on down the same column on the next page. */
export async function turnPage() {
  const column = active.cellIndex;
  await reload(null, null, pageNumber() + 1);
  forgetUndo();
  activate(sheet.querySelector("tbody tr:not(.process)")?.cells[column]);
}

/** Draws the page that holds `row`, and goes to its `field` or else to the column in use. */
export async function reload(row, field, page) {
  const reveal = row && `${row.kind}:${row.id}`;
  const fresh = await fetchGrid({ ...(page && { page }), ...(row && { reveal }) });
  const [line, column] = active ? [active.parentElement.sectionRowIndex, active.cellIndex] : [0, 1];
  closeEditor();
  sheet.replaceChildren(fresh);
  showUnsaved();
  const wanted = row && sheet.querySelector(`tr[data-${row.kind}="${row.id}"]`);
  if (row && !wanted && facts().isFiltered) {
    // The filter hides the process that was just made.
    activate(null);
    return location.assign(`?reveal=${reveal}`);
  }
  putPageInAddress();
  const lines = sheet.querySelectorAll("tbody tr");
  const shown = wanted || lines[Math.min(line, lines.length - 1)];
  const cell = field && shown?.querySelector(`[data-field="${field}"]`);
  activate(cell || shown?.cells[Math.min(column, shown.cells.length - 1)]);
  sheet.dispatchEvent(new Event("drawn"));
}

export function putPageInAddress() {
  const url = new URL(location);
  if (pageNumber() > 1 || url.searchParams.has("page") || url.searchParams.has("reveal")) {
    url.searchParams.delete("reveal");
    url.searchParams.set("page", pageNumber());
    history.replaceState(null, "", url);
  }
}
