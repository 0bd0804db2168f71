// Pasting: over the cells that are there, or as new rows after a look at the columns.
import { call, rowOf, withoutRow } from "../api.js";
import { byId, element, fill, showStatus } from "../dom.js";
import { parseRating } from "../ratings.js";
import {
  LEAVE_OUT, TARGETS, ratingKey, startsWithHeadings, targetsFromHeadings, targetsWithoutHeadings,
} from "./columns.js";
import { config } from "./config.js";
import { openEditor } from "./editor.js";
import { active, addsAction, blockFromActive, isEditable, placeOf, selection } from "./grid.js";
import { changeRows, reload } from "./reloading.js";
import { save } from "./saving.js";
import { parseCells, withoutGuard } from "./tab_separated.js";
import { forgetUndo } from "./undoing.js";

const PREVIEW_ROWS = 6;
let rows = [];
let targets = [];

const cellsOf = (text) => parseCells(text).map((row) => row.map(withoutGuard));
const hasHeadings = () => byId("paste-headings").checked;

export function paste(text) {
  const cells = cellsOf(text);
  if (active && cells.length === 1 && cells[0].length === 1) {
    const block = selection();
    if (addsAction(active) && block.flat().length === 1) return openEditor(active, cells[0][0]);
    return writeOver(block, block.map((row) => row.map(() => cells[0][0])));
  }
  const block = blockFromActive(cells.length, cells[0].length);
  // Cells that start at the failure mode are more likely new rows, so those are asked about.
  const fillsCells = !config.changesRows || (active?.parentElement.dataset.chain && active.cellIndex > 1 && !startsWithHeadings(cells));
  if (fillsCells && block) return writeOver(block, cells);
  if (fillsCells) {
    const text = gettext("Nothing was pasted: the cells run past the rows or columns shown. To add rows, use “Paste from Excel”.");
    return showStatus("failed", text);
  }
  openPasteDialog(text);
}

export function writeOver(block, texts) {
  const changes = new Map();
  for (const [r, row] of block.entries()) {
    for (const [c, cell] of row.entries()) {
      if (addsAction(cell) && texts[r][c].trim()) {
        return showStatus("failed", gettext("Nothing was pasted: actions are added one at a time. Leave out that column."));
      }
      if (cell.matches(".derived")) continue; // It follows from the ratings, or from the actions.
      if (!isEditable(cell)) {
        return showStatus("failed", gettext("Nothing was pasted: you cannot change one of those cells."));
      }
      const place = placeOf(cell);
      const earlier = changes.get(place.key);
      if (earlier && texts[r][c] && texts[r][c] !== earlier.text) {
        return showStatus("failed", gettext("Nothing was pasted: one failure mode would get two names."));
      }
      if (!earlier) changes.set(place.key, { place, text: texts[r][c] });
    }
  }
  save([...changes.values()]);
}

export function openPasteDialog(text = "") {
  byId("paste-text").value = text;
  readText();
  byId("paste").showModal();
}

function readText() {
  const text = byId("paste-text").value;
  rows = text.trim() ? cellsOf(text) : [];
  byId("paste-headings").checked = rows.length > 0 && startsWithHeadings(rows);
  guessTargets();
}

function guessTargets() {
  if (!rows.length) targets = [];
  else targets = hasHeadings() ? targetsFromHeadings(rows) : targetsWithoutHeadings(rows, gridTargets());
  showPreview();
}

function gridTargets() {
  if (!active?.parentElement.dataset.chain) return [];
  return [...active.parentElement.cells].slice(Math.max(active.cellIndex, 1)).map((cell) => {
    const { field, criterion } = cell.dataset;
    return criterion ? `rating:${criterion}` : field === "name" ? "failure_mode" : (field ?? LEAVE_OUT);
  });
}

/** The rows to add, each with its number in what was pasted. */
const dataRows = () =>
  rows
    .map((cells, i) => ({ cells, number: i + 1 }))
    .slice(hasHeadings() ? 1 : 0)
    .filter(({ cells }) => cells.some((text, i) => text.trim() && targets[i] !== LEAVE_OUT));

function chooser(target, column) {
  const choices = { "": gettext("Choose…"), [LEAVE_OUT]: gettext("Leave out"), ...TARGETS };
  const options = Object.entries(choices).map(([value, label]) => new Option(label, value));
  const select = element("select", {}, ...options);
  select.value = target;
  select.ariaLabel = fill(gettext("Column %(number)s"), { number: column + 1 });
  select.addEventListener("change", () => {
    // Only the notes can take several columns.
    targets = targets.map((each) => (each === select.value && each in TARGETS && each !== "notes" ? "" : each));
    targets[column] = select.value;
    showPreview();
    byId("paste-preview").querySelectorAll("select")[column].focus();
  });
  return element("th", {}, select);
}

function showPreview() {
  const line = (cells) =>
    element("tr", {}, ...cells.map((text, i) => element("td", { className: targets[i] === LEAVE_OUT ? "left-out" : "" }, text)));
  byId("paste-preview").replaceChildren(
    element("thead", {}, element("tr", {}, ...targets.map(chooser))),
    element("tbody", {}, ...rows.slice(0, PREVIEW_ROWS).map(line)),
  );
  const leftOut = targets.flatMap((target, i) =>
    target === LEAVE_OUT && rows.slice(hasHeadings() ? 1 : 0).some((row) => row[i].trim())
      ? [(hasHeadings() && rows[0][i].trim()) || fill(gettext("Column %(number)s"), { number: i + 1 })]
      : [],
  );
  const warning = byId("paste-left-out");
  warning.hidden = !leftOut.length && !targets.includes("");
  warning.textContent = targets.includes("")
    ? gettext("Choose what each column is, or leave it out.")
    : fill(gettext("Not taken in: %(columns)s. Choose “Notes” for those that you want to keep."), { columns: leftOut.join(", ") });

  const count = dataRows().length;
  byId("paste-add").disabled = !count || targets.includes("");
  byId("paste-add").textContent = fill(ngettext("Add %(count)s row", "Add %(count)s rows", count), { count });
  byId("paste-over").hidden = !rows.length || hasHeadings() || !blockFromActive(rows.length, rows[0].length);
  byId("paste-mapping").hidden = !rows.length;
  byId("paste-errors").hidden = true;
}

function asRequestRow({ cells }) {
  const row = { ratings: {}, custom: {} };
  for (const [i, target] of targets.entries()) {
    const text = cells[i].trim();
    if (!text || target === LEAVE_OUT) continue;
    if (ratingKey(target)) row.ratings[ratingKey(target)] = parseRating(text);
    else if (target in config.custom) row.custom[target.slice(target.indexOf(".") + 1)] = text;
    else row[target] = row[target] ? `${row[target]}\n${text}` : text;
  }
  return row;
}

function showErrors(refusal, sent) {
  const items = refusal.errors.map((error) => {
    const [, , name, key] = error.field.split(".");
    const row = sent[rowOf(error)];
    const column = TARGETS[name === "ratings" ? `rating:${key}` : name === "custom" ? `custom.${key}` : name] ?? "";
    const where = row ? fill(gettext("Row %(number)s, %(column)s: "), { ...row, column }) : "";
    return element("li", {}, where + withoutRow(error));
  });
  byId("paste-errors").replaceChildren(
    element("strong", {}, gettext("Nothing was added. Mend the text above and try again.")),
    element("ul", {}, ...items),
  );
  byId("paste-errors").hidden = false;
}

async function addRows() {
  const sent = dataRows();
  const { process, failure_mode } = active?.parentElement.dataset ?? {};
  const place = { process: Number(process) || undefined, failure_mode: Number(failure_mode) || undefined };
  let chains;
  try {
    ({ chains } = await call("POST", `${config.api}worksheet/rows/`, { rows: sent.map(asRequestRow), ...place }));
  } catch (refusal) {
    return showErrors(refusal, sent);
  } finally {
    byId("paste-add").disabled = false;
  }
  byId("paste").close();
  forgetUndo();
  await reload({ kind: "chain", id: chains[0].id }, "name");
  const count = chains.length;
  showStatus("saved", fill(ngettext("Added %(count)s row", "Added %(count)s rows", count), { count }));
}

if (config.changesRows) {
  byId("paste-text").addEventListener("input", () => {
    // Mending a cell must not undo the columns that were chosen.
    const mended = cellsOf(byId("paste-text").value);
    if (mended.length !== rows.length || mended[0].length !== targets.length) return readText();
    if (hasHeadings() && mended[0].join("\t") !== rows[0].join("\t")) return readText();
    rows = mended;
    showPreview();
  });
  byId("paste-headings").addEventListener("change", guessTargets);
  byId("paste-cancel").addEventListener("click", () => byId("paste").close());
  byId("paste-add").addEventListener("click", () => {
    byId("paste-add").disabled = true;
    changeRows(addRows);
  });
  byId("paste-over").addEventListener("click", () => {
    byId("paste").close();
    writeOver(blockFromActive(rows.length, rows[0].length), rows);
  });
}
