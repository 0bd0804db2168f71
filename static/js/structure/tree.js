// @ts-check
// The Structure page. Each row's element holds, as data, the values that its dialog starts from.
import { Refusal, call } from "../api.js";
import { element, fill, showStatus } from "../dom.js";
import { askThen, formOf, obey, part, redraw, showForm, within } from "./dialogs.js";
import { workElementLinks, workElementOptions } from "./work_elements.js";

/** @typedef {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} Control */

/** @type {Record<string, string>} */
const PLURALS = { process: "processes", function: "functions", failure_mode: "failure-modes", chain: "chains" };
const view = part("view");
const { api } = view.dataset;

/** @param {DOMStringMap} row */
const urlOf = ({ row = "", id }) => `${api}${PLURALS[row]}/${id}/`;
/** @param {Element} inner */
const rowOf = (inner) => /** @type {HTMLElement} */ (inner.closest("[data-row]"));
/** @type {(inner: Element, kind: string) => string | undefined} */
const idOf = (inner, kind) => inner.closest(`[data-row=${kind}]`)?.getAttribute("data-id") ?? undefined;
/** @param {string} kind */
const controlsOf = (kind) => /** @type {Control[]} */ ([...formOf(part(`${kind}-dialog`)).querySelectorAll("[name]")]);

/** @type {(button: Element, unfolded: boolean) => void} */
function setUnfolded(button, unfolded) {
  button.ariaExpanded = String(unfolded);
  within(rowOf(button), ".inside").classList.toggle("folded", !unfolded);
}

/**
 * Draws the page that holds the row, and goes to it.
 * @param {DOMStringMap | undefined} wanted
 * @param {...(string | Node)} message
 */
async function show(wanted, ...message) {
  const folded = [...view.querySelectorAll(".fold[aria-expanded=false]")].map((button) => rowOf(button).id);
  const url = new URL(location.href);
  if (wanted) url.searchParams.set("reveal", `${wanted.row}:${wanted.id}`);
  await redraw(url);
  const page = view.querySelector("[data-page]")?.getAttribute("data-page") ?? "1";
  history.replaceState(null, "", page === "1" ? location.pathname : `?page=${page}`);
  const row = wanted && part(`${wanted.row}-${wanted.id}`);
  for (const branch of folded.map(part)) {
    if (branch && !within(branch, ".inside").contains(row ?? null)) setUnfolded(within(branch, ".fold"), false);
  }
  within(row ?? document, "[data-command]").focus();
  showStatus("saved", ...message);
}

/** @type {(control: Control, shown: boolean) => void} */
function showField(control, shown) {
  control.disabled = !shown;
  /** @type {HTMLElement} */ (control.parentElement).hidden = !shown;
}

/** @type {(id: string, options: HTMLOptionElement[]) => void} */
function offer(id, options) {
  part(id).replaceChildren(...options);
  showField(/** @type {Control} */ (part(id)), options.length > 1);
}

/** A 4M type is for work elements alone. */
function offerCategory() {
  const [, level, category] = controlsOf("process");
  if (category) showField(category, level.value === "work-element" || (!level.value && category.value !== ""));
}

/**
 * Fills a kind's dialog, and returns a way to read what has been changed in it.
 * @param {string} kind
 * @param {Element} button
 * @param {DOMStringMap} values
 */
function prepare(kind, button, values) {
  const functions = button.closest(".branch")?.querySelectorAll(":scope > .inside > .function") ?? [];
  const named = [...functions].map((each) => rowOf(each).dataset).map((x) => new Option(x.text || x.requirement, x.id));
  offer("mode-function", [new Option(gettext("None"), ""), ...named]);
  offer("chain-element", workElementOptions(idOf(button, "process")));
  const controls = controlsOf(kind);
  for (const control of controls) {
    const value = values[control.name] ?? "";
    control.value = control instanceof HTMLInputElement ? value.replaceAll("\n", " ") : value;
  }
  offerCategory();
  const atFirst = controls.map((control) => control.value);
  return () => controls.filter((control, n) => control.value !== atFirst[n]);
}

/** @param {Control[]} controls */
function asFields(controls) {
  const { element: choice, function: failed, ...fields } = Object.fromEntries(
    controls.filter((control) => !control.disabled).map(({ name, value }) => [name, value]),
  );
  return {
    ...fields,
    ...(choice === undefined ? {} : workElementLinks(choice)),
    ...(failed === undefined ? {} : { function: Number(failed) || null }),
  };
}

/** Where a new row goes. A cause has the effects of its mode. @type {(kind: string, button: Element) => Promise<object>} */
async function placeFor(kind, button) {
  const process = Number(idOf(button, "process")) || null;
  if (kind !== "chain") return kind === "process" ? { parent: process } : { process };
  const net = await call("GET", `${urlOf(rowOf(button).dataset)}net/`);
  const { id, effects } = net.failure_modes.find((/** @type {{side: string}} */ mode) => mode.side === "focus");
  return { failure_mode: id, effects };
}

/** @param {HTMLElement} button */
async function add(button) {
  const { kind = "", level } = button.dataset;
  prepare(kind, button, { level, function: idOf(button, "function") });
  let id = "";
  const added = await showForm(part(`${kind}-dialog`), async () => {
    const fields = { ...(await placeFor(kind, button)), ...asFields(controlsOf(kind)) };
    ({ id } = await call("POST", `${api}${PLURALS[kind]}/`, fields));
  });
  if (added) await show({ row: kind, id }, gettext("Added"));
}

/** @param {HTMLElement} button */
async function edit(button) {
  const seen = { ...rowOf(button).dataset };
  const changed = prepare(seen.row ?? "", button, seen);
  const saved = await showForm(part(`${seen.row}-dialog`), async () => {
    const texts = changed().filter((control) => !(control instanceof HTMLSelectElement));
    const base = Object.fromEntries(texts.map(({ name }) => [name, seen[name]]));
    try {
      await call("PATCH", urlOf(seen), { ...asFields(changed()), base });
    } catch (refusal) {
      if (refusal instanceof Refusal && refusal.code === "stale_edit") {
        // Once the user has been shown a clash, saving again is their decision.
        const now = await call("GET", urlOf(seen));
        for (const { field } of refusal.errors) seen[field] = now[field];
      }
      throw refusal;
    }
  });
  if (saved) await show(seen, gettext("Saved"));
}

/** @param {HTMLElement} button */
async function remove(button) {
  const row = rowOf(button);
  const { dataset } = row;
  const name = dataset.name ?? dataset.cause ?? (dataset.text || dataset.requirement);
  /** @type {Record<string, string>} */
  const texts = {
    function: gettext("Delete the function “%(name)s”, with its requirement?"),
    chain: gettext("Delete the chain with the cause “%(name)s”? If it is the only one, its failure mode goes too. You can undo this."),
  };
  const text = texts[dataset.row ?? ""] ?? gettext("Delete “%(name)s”, with all that lies inside it? You can undo this.");
  const words = { title: gettext("Delete?"), text: fill(text, { name }), yes: gettext("Delete") };
  let deletion = "";
  const send = async (/** @type {string} */ query) => (deletion = (await call("DELETE", urlOf(dataset) + query))?.id);
  if (!(await askThen(words, send))) return;
  const undo = element("button", { className: "small" }, gettext("Undo"));
  Object.assign(undo.dataset, { command: "restore", deletion, of: dataset.row, id: dataset.id });
  // Not its parent, which may begin on an earlier page.
  const near = [row.previousElementSibling, row.nextElementSibling].find((each) => each?.matches("[data-row]"));
  await show(near ? rowOf(near).dataset : undefined, `${gettext("Deleted.")} `, ...(deletion ? [undo] : []));
}

/** @param {HTMLElement} button */
async function restore({ dataset: { deletion, of, id } }) {
  await call("POST", `${api}deletions/${deletion}/restore/`);
  await show({ row: of, id }, gettext("Restored"));
}

/** @param {HTMLElement} button */
async function shift(button) {
  const { dataset } = rowOf(button);
  await call("POST", `${urlOf(dataset)}move/`, { offset: Number(button.dataset.offset) });
  await show(dataset, gettext("Moved"));
}

/** @param {HTMLElement} button */
async function move(button) {
  const { dataset } = rowOf(button);
  const parents = /** @type {HTMLSelectElement} */ (part("move-parent"));
  parents.replaceChildren(new Option(gettext("The top level"), ""));
  for (let page = 1, more = true; more; page += 1) {
    const { results, next } = await call("GET", `${api}processes/?page_size=5000&page=${page}`);
    for (const { id, name } of results) if (String(id) !== dataset.id) parents.add(new Option(name.slice(0, 90), id));
    more = next !== null;
  }
  const send = () => call("POST", `${urlOf(dataset)}move/`, { parent: Number(parents.value) || null });
  if (await showForm(part("move-dialog"), send)) await show(dataset, gettext("Moved"));
}

part("process-level")?.addEventListener("change", offerCategory);
obey({ add, edit, remove, restore, shift, move, fold: (button) => setUnfolded(button, button.ariaExpanded === "false") });
