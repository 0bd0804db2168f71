// @ts-check
// Brings the grid up to a fresh one, around the active cell and whatever is not saved yet.
import { activate, active, placeOf, sheet, showSelection, textOf } from "./grid.js";
import { isHeld, showUnsaved } from "./saving.js";

const box = /** @type {HTMLElement} */ (sheet);
// What the scripts put on an element, and the server knows nothing of.
const OWN_ATTRIBUTES = ["tabindex", "data-save", "data-visitor"];

const activeCell = () => /** @type {HTMLTableCellElement | null} */ (active);
/** @param {HTMLTableRowElement} row */
const holdsInput = (row) => [...row.cells].some((cell) => isHeld(placeOf(cell)));

/** @param {DocumentFragment} fresh
 * @returns {boolean} Whether something had to be left as it was. */
export function patch(fresh) {
  const [table, freshTable] = [box, fresh].map((each) => each.querySelector("table"));
  if (!table || !freshTable || table.tHead?.textContent !== freshTable.tHead?.textContent) return redraw(fresh);
  const anchor = anchorRow(table);
  const top = anchor?.getBoundingClientRect().top ?? 0;
  const isBehind = patchRows(table.tBodies[0], freshTable.tBodies[0]);
  Object.assign(table.dataset, freshTable.dataset);
  for (const other of [...box.children]) if (other !== table) other.remove();
  freshTable.remove();
  box.append(fresh);
  if (anchor?.isConnected) box.scrollTop += anchor.getBoundingClientRect().top - top;
  showSelection();
  return isBehind;
}

/** The row that must not move on the screen.
 * @param {HTMLTableElement} table */
function anchorRow(table) {
  const { top, bottom } = box.getBoundingClientRect();
  const rows = [activeCell()?.closest("tr"), ...table.tBodies[0].rows];
  return rows.find((row) => row && row.getBoundingClientRect().bottom > top && row.getBoundingClientRect().top < bottom);
}

/** @param {HTMLElement} cell */
const columnKey = (cell) => (cell.dataset.field ?? cell.dataset.criterion ?? cell.className.replace(" selected", ""));

/** For other columns, or a grid that has got its first row or lost its last.
 * @param {DocumentFragment} fresh */
function redraw(fresh) {
  if (box.querySelector("textarea")) return true;
  const [was, focus] = [activeCell(), document.activeElement === active];
  box.replaceChildren(fresh);
  showUnsaved();
  const row = /** @type {HTMLTableRowElement | null} */ (box.querySelector(`[data-row="${was?.parentElement?.dataset.row}"]`));
  const same = was && [...(row?.cells ?? [])].find((cell) => columnKey(cell) === columnKey(was));
  // If its column has gone, typing must not land in another. A row's first cell takes none.
  activate(same ?? (row ?? box).querySelector("td"), { focus });
  return false;
}

/** @type {(body: HTMLTableSectionElement, fresh: HTMLTableSectionElement) => boolean} */
function patchRows(body, fresh) {
  const shown = new Map([...body.rows].map((row) => [row.dataset.row, row]));
  const activeRow = activeCell()?.closest("tr");
  let isBehind = false;
  const wanted = [...fresh.rows].map((freshRow) => {
    const row = shown.get(freshRow.dataset.row);
    if (!row) return freshRow;
    shown.delete(row.dataset.row);
    copyAttributes(freshRow, row);
    for (const [column, cell] of [...row.cells].entries()) isBehind = patchCell(cell, freshRow.cells[column]) || isBehind;
    return row;
  });
  for (const row of shown.values()) {
    if (row === activeRow || holdsInput(row)) {
      row.classList.add("gone");
      wanted.splice(row.sectionRowIndex, 0, row);
    } else {
      row.remove();
    }
  }
  // Moving the active row would take the focus from it, so the others move around it.
  const pivot = Math.max(0, wanted.indexOf(activeRow ?? wanted[0]));
  if (!wanted[pivot].isConnected) body.prepend(wanted[pivot]);
  for (let n = pivot - 1; n >= 0; n -= 1) if (wanted[n].nextElementSibling !== wanted[n + 1]) wanted[n + 1].before(wanted[n]);
  for (let n = pivot + 1; n < wanted.length; n += 1) if (wanted[n].previousElementSibling !== wanted[n - 1]) wanted[n - 1].after(wanted[n]);
  return isBehind;
}

/** A cell that is held keeps what its edit started from, so that a clash is still seen.
 * @type {(cell: HTMLTableCellElement, fresh: HTMLTableCellElement) => boolean} */
function patchCell(cell, fresh) {
  if (cell.querySelector("textarea") || isHeld(placeOf(cell))) return true;
  if (textOf(cell) !== textOf(fresh)) {
    delete cell.dataset.save;
    cell.animate({ backgroundColor: ["var(--warning-tint)", "transparent"] }, 2000);
  }
  copyAttributes(fresh, cell);
  if (cell.innerHTML !== fresh.innerHTML) cell.replaceChildren(...fresh.childNodes);
  return false;
}

/** @type {(from: Element, to: Element) => void} */
function copyAttributes(from, to) {
  for (const name of to.getAttributeNames()) if (!from.hasAttribute(name) && !OWN_ATTRIBUTES.includes(name)) to.removeAttribute(name);
  for (const { name, value } of from.attributes) if (to.getAttribute(name) !== value) to.setAttribute(name, value);
}

/** A row that has gone stays only while it is in use. */
export function dropGoneRows() {
  for (const row of /** @type {NodeListOf<HTMLTableRowElement>} */ (box.querySelectorAll("tr.gone"))) {
    if (!row.contains(active) && !holdsInput(row)) row.remove();
  }
}
