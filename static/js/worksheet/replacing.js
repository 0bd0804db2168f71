// @ts-check
// Find and replace: a preview from the server, one save, and one undo.
import { call, rowOf, withoutRow } from "../api.js";
import { element, fill, showStatus } from "../dom.js";
import { config } from "./config.js";
import { catchUp } from "./live.js";
import { inTurn } from "./saving.js";
import { forgetUndo, recordStep, undo } from "./undoing.js";

/** @typedef {{kind: string, id: number, field: string, base: string, value: string, row: string, column: string, spans: number[][]}} Found */

const PAUSE_MS = 250;
/** @type {(name?: string) => any} */
const part = (name) => document.getElementById(name ? `replace-${name}` : "replace");

/** @type {Found[]} */
let found = [];
let latest = 0;
let timer = 0;

/** @returns {HTMLInputElement[]} */
const boxes = () => [...part("preview").querySelectorAll("tbody input")];
const ticked = () => boxes().flatMap((box, n) => (box.checked ? [found[n]] : []));

/** @type {(text: string, isError?: boolean) => void} */
const say = (text, isError) => Object.assign(part("notice"), { textContent: text, className: isError ? "notice error" : "hint" });

export function openReplace() {
  if (!part() || part().open) return;
  part().showModal();
  part("find").select();
  look();
}

/** @type {(each: Found, replacement: string) => HTMLElement} */
function previewRow({ row, column, base, spans }, replacement) {
  const letters = [...base]; // The server counts characters, not UTF-16 units.
  /** @type {(from: number, to?: number) => string} */
  const between = (from, to) => letters.slice(from, to).join("");
  const change = spans.flatMap(([start, end], n) => [
    element("del", {}, between(start, end)),
    element("ins", {}, replacement),
    between(end, spans[n + 1]?.[0]),
  ]);
  const box = element("input", { type: "checkbox", checked: true, ariaLabel: `${row}, ${column}` });
  const text = element("td", { className: "text" }, between(0, spans[0][0]), ...change);
  return element("tr", {}, element("td", {}, box), element("td", {}, row, element("small", {}, column)), text);
}

async function look() {
  const turn = (latest += 1);
  const query = new URLSearchParams(/** @type {any} */ (new FormData(part("form"))));
  let problem = "";
  /** @type {Promise<any>} */
  const asked = inTurn(() => call("GET", `${config.api}worksheet/replacements/?page_size=5000&${query}`));
  const reply = await asked.catch((/** @type {Error} */ refusal) => ((problem = refusal.message), { results: [] }));
  if (turn !== latest) return;
  found = reply.results;
  part("preview").querySelector("tbody").replaceChildren(...found.map((each) => previewRow(each, query.get("replace") ?? "")));
  part("preview").hidden = !found.length;
  part("all").checked = true;
  say(problem || (query.get("find") && !found.length ? gettext("No cell holds this text.") : ""), Boolean(problem));
  offer();
}

function offer() {
  const count = ticked().length;
  part("apply").disabled = !count;
  part("apply").textContent = count ? fill(ngettext("Replace in %(count)s cell", "Replace in %(count)s cells", count), { count }) : gettext("Replace");
}

/** All or none. A cell that someone has changed since refuses it.
 * @type {(cells: Found[], from: "base" | "value", to: "base" | "value") => Promise<void>} */
async function write(cells, from, to) {
  const edits = cells.map((each) => ({ kind: each.kind, id: each.id, field: each.field, base: each[from], value: each[to] }));
  try {
    await inTurn(() => call("PATCH", `${config.api}worksheet/`, { cells: edits }));
  } catch (refusal) {
    const [error] = /** @type {any} */ (refusal).errors;
    const cell = cells[rowOf(error) ?? -1];
    const where = cell ? `${cell.row}, ${cell.column}: ` : "";
    throw new Error(`${gettext("Nothing was changed.")} ${where}${withoutRow(error)}`);
  }
  await catchUp().catch(() => {}); // The poll says so.
}

/** @type {(...asked: Parameters<typeof write>) => () => Promise<void>} */
const stepOf = (...asked) => () =>
  write(...asked).then(
    () => showStatus("saved", gettext("All changes saved")),
    (error) => (forgetUndo(), showStatus("failed", error.message)),
  );

/** @param {SubmitEvent} event */
async function apply(event) {
  event.preventDefault();
  const cells = ticked();
  part("apply").disabled = true;
  try {
    await write(cells, "base", "value");
  } catch (error) {
    say(/** @type {Error} */ (error).message, true);
    return offer();
  }
  recordStep({ undo: stepOf(cells, "value", "base"), redo: stepOf(cells, "base", "value") });
  part().close();
  const count = cells.length;
  const text = fill(ngettext("Replaced in %(count)s cell.", "Replaced in %(count)s cells.", count), { count });
  showStatus("saved", `${text} `, element("button", { className: "small", onclick: undo }, gettext("Undo")));
}

part("form")?.addEventListener("submit", apply);
part("cancel")?.addEventListener("click", () => part().close());
part("form")?.addEventListener("input", (/** @type {{target: HTMLInputElement}} */ { target }) => {
  if (target === part("all")) for (const box of boxes()) box.checked = target.checked;
  if (!target.name) return offer();
  // Nothing is replaced that has not been shown.
  part("apply").disabled = true;
  latest += 1;
  clearTimeout(timer);
  timer = setTimeout(look, PAUSE_MS);
});
