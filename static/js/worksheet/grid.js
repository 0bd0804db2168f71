// The cells: what each one is, which is active, and which are selected.
import { byId } from "../dom.js";
import { ratingText } from "../ratings.js";
import { config } from "./config.js";

export const sheet = byId("sheet");
export let active = null;
let farCorner = null;

const rows = () => [...sheet.querySelectorAll("tbody tr")];
export const isChainRow = (row) => !row.classList.contains("process");

/** Names a cell in a way that outlives its element. Rows of one failure mode share its name. */
export function placeOf(cell) {
  const { kind, field, criterion } = cell.dataset;
  const { [kind]: id, code } = cell.parentElement.dataset;
  return { kind, id: Number(id), field, criterion, code, key: `${kind}:${id}:${field ?? criterion}` };
}

export function cellsAt({ kind, id, field, criterion }, within = sheet) {
  const column = field ? `[data-field="${field}"]` : `[data-criterion="${CSS.escape(criterion)}"]`;
  return [...within.querySelectorAll(`[data-${kind}="${id}"] > [data-kind="${kind}"]${column}`)];
}

export const textOf = (cell) =>
  [...cell.childNodes].filter((node) => node instanceof Text).map((node) => node.data).join("");

/** What the server holds for it. */
export const serverText = (cell) => (cell.dataset.criterion ? ratingText(JSON.parse(cell.dataset.state).typed) : textOf(cell));

export function setText(cell, text) {
  if (text === textOf(cell)) return;
  // An open editor is a child of its cell, and must stay.
  for (const node of [...cell.childNodes]) if (node instanceof Text || node.matches(".of-text")) node.remove();
  if (text) cell.prepend(text);
}

export const isEditable = (cell) =>
  config.canEdit && ("field" in cell.dataset || "editable" in cell.dataset);

export const addsAction = (cell) => "addsAction" in cell.dataset;

export function activate(cell, { focus = true } = {}) {
  if (active !== cell) active?.removeAttribute("tabindex");
  active = cell ?? null;
  selectTo(active);
  if (active) {
    active.tabIndex = 0;
    if (focus) {
      active.focus({ preventScroll: true });
      active.scrollIntoView({ block: "nearest", inline: "nearest" });
    }
  }
  sheet.dispatchEvent(new Event("activated"));
}

const columnOf = (cell) =>
  [...cell.parentElement.cells].slice(0, cell.cellIndex).reduce((sum, c) => sum + c.colSpan, 0);

/** The cell so many rows and columns away, stopping at the edges. */
export function neighbour(cell, down, right) {
  const clamp = (list, position) => list[Math.max(0, Math.min(position, list.length - 1))];
  if (!down) return clamp(cell.parentElement.cells, cell.cellIndex + right);
  const row = clamp(rows(), cell.parentElement.sectionRowIndex + down);
  return [...row.cells].findLast((each) => columnOf(each) <= columnOf(cell));
}

/** Above or below, in a row of the same kind, so that a column of ratings skips the processes. */
export function inSameColumn(cell, step) {
  const alike = rows().filter((row) => isChainRow(row) === isChainRow(cell.parentElement));
  return alike[alike.indexOf(cell.parentElement) + step]?.cells[cell.cellIndex] ?? null;
}

/** The next editable cell in reading order, or null at either end. */
export function following(cell, step) {
  const stops = [...sheet.querySelectorAll("tbody td")].filter((c) => c === cell || isEditable(c));
  return stops[stops.indexOf(cell) + step] ?? null;
}

export function selectTo(cell) {
  farCorner = cell;
  showSelection();
}

export function showSelection() {
  if (!farCorner?.isConnected) farCorner = active;
  for (const each of sheet.querySelectorAll(".selected")) each.classList.remove("selected");
  const cells = selection().flat();
  if (cells.length > 1) for (const each of cells) each.classList.add("selected");
}

export const extendSelection = (down, right) => selectTo(neighbour(farCorner, down, right));

/** Rows of cells. A selection takes in chains only, since a process has other columns. */
export function selection() {
  if (!active) return [];
  if (!isChainRow(active.parentElement)) return [[active]];
  const ordered = (a, b) => [Math.min(a, b), Math.max(a, b) + 1];
  const down = ordered(...[active, farCorner].map((cell) => cell.parentElement.sectionRowIndex));
  const across = isChainRow(farCorner.parentElement) ? farCorner.cellIndex : active.cellIndex;
  return rows()
    .slice(...down)
    .filter(isChainRow)
    .map((row) => [...row.cells].slice(...ordered(active.cellIndex, across)));
}

/** The block of this size that starts at the active cell, or null if the grid ends first. */
export function blockFromActive(height, width) {
  if (!active || !isChainRow(active.parentElement)) return null;
  const block = rows()
    .slice(active.parentElement.sectionRowIndex)
    .filter(isChainRow)
    .slice(0, height)
    .map((row) => [...row.cells].slice(active.cellIndex, active.cellIndex + width));
  return block.length === height && block[0].length === width ? block : null;
}
