// Adding, moving, duplicating and deleting rows. Each acts on the row that the active cell is of.
import { call } from "../api.js";
import { ask, confirmed, element, field, fill, showStatus } from "../dom.js";
import { config, rowUrl, rowsUrl } from "./config.js";
import { active, placeOf, sheet } from "./grid.js";
import { changeRows, reload } from "./reloading.js";
import { forgetUndo, recordStep, undo } from "./undoing.js";

const idOf = (kind) => Number(active?.parentElement.dataset[kind]) || undefined;

async function everyRow(kind) {
  const rows = [];
  for (let page = 1, more = true; more; page += 1) {
    const reply = await call("GET", `${rowsUrl(kind)}?page_size=5000&page=${page}`);
    rows.push(...reply.results);
    more = reply.next !== null;
  }
  return rows;
}

async function add(kind, values, firstField) {
  const { id } = await call("POST", rowsUrl(kind), values);
  forgetUndo();
  await reload({ kind, id }, firstField);
  showStatus("saved", gettext("Added. Start typing."));
}

async function addProcess() {
  const after = idOf("process");
  const parent = after && (await call("GET", rowUrl({ kind: "process", id: after }))).parent;
  await add("process", { parent, after }, "name");
}

function addMode() {
  if (!active) return addProcess();
  return add("failure_mode", { process: idOf("process"), after: idOf("failure_mode") }, "name");
}

function addChain() {
  if (!idOf("chain")) return addMode();
  return add("chain", { failure_mode: idOf("failure_mode"), after: idOf("chain") }, "effect");
}

/** A failure mode's only chain is, to the eye, the failure mode. */
function rowToMove() {
  const place = placeOf(active);
  const chains = document.querySelectorAll(`tr[data-failure_mode="${idOf("failure_mode")}"]`);
  const seesAll = !/[?&](q|show|sort|order|priority|cell)=[^&]/.test(location.search);
  const isAlone = place.kind === "chain" && chains.length === 1 && seesAll;
  return isAlone ? { kind: "failure_mode", id: idOf("failure_mode") } : place;
}

async function move(row, destination) {
  await call("POST", `${rowUrl(row)}move/`, destination);
  forgetUndo();
  await reload(row);
  showStatus("saved", gettext("Moved"));
}

function shift(offset) {
  if (sheet.querySelector("[aria-sort]")) {
    throw new Error(gettext("Clear the sorting to move rows."));
  }
  return move(rowToMove(), { offset });
}

async function moveTo() {
  const row = rowToMove();
  const parentKind = row.kind === "chain" ? "failure_mode" : "process";
  const options = (await everyRow(parentKind))
    .filter(({ id }) => row.kind !== "process" || id !== row.id)
    .map(({ id, code, name }) => new Option(`${code ?? ""} ${name}`.trim().slice(0, 90), id));
  if (row.kind === "process") options.unshift(new Option(gettext("The top level"), ""));
  const select = element("select", {}, ...options);
  const label = row.kind === "chain" ? gettext("Failure mode") : config.words.process;
  const buttons = { move: gettext("Move"), cancel: gettext("Cancel") };
  if ((await ask(gettext("Move to"), [field(label, select)], buttons)) === "move") {
    await move(row, { parent: Number(select.value) || null });
  }
}

async function duplicate() {
  const row = placeOf(active);
  const { id } = await call("POST", `${rowUrl(row)}duplicate/`);
  forgetUndo();
  await reload({ kind: row.kind, id });
  showStatus("saved", gettext("Duplicated, without its ratings"));
}

/** Resolves to the deletion, or to nothing if the user thinks better of it. */
async function deleteRow(row) {
  const deletion = await call("DELETE", rowUrl(row)).catch(async (refusal) => {
    if (refusal.code !== "has_judgements") throw refusal;
    const sure = await confirmed(gettext("Delete?"), refusal.message, gettext("Delete"));
    return sure && call("DELETE", `${rowUrl(row)}?confirm=true`);
  });
  if (!deletion) return null;
  await reload();
  const button = element("button", { className: "small", onclick: undo }, gettext("Undo"));
  showStatus("", `${fill(gettext("Deleted: %(label)s."), deletion)} `, button);
  return deletion;
}

async function remove() {
  const row = placeOf(active);
  let deletion = await deleteRow(row);
  const restore = async () => {
    if (deletion) await call("POST", `${config.api}deletions/${deletion.id}/restore/`);
    await reload(row);
    showStatus("saved", gettext("Restored"));
  };
  const again = async () => (deletion = await deleteRow(row));
  if (deletion) recordStep({ undo: () => changeRows(restore), redo: () => changeRows(again) });
}

const ON_A_ROW = {
  "add-inside": () => add("process", { parent: idOf("process") }, "name"),
  up: () => shift(-1),
  down: () => shift(1),
  move: moveTo,
  duplicate,
  delete: remove,
};
const COMMANDS = { "add-process": addProcess, "add-mode": addMode, "add-chain": addChain, ...ON_A_ROW };

export function run(name) {
  if (config.changesRows && (active || !(name in ON_A_ROW))) changeRows(COMMANDS[name]);
}
