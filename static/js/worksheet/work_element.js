// @ts-check
// Choosing the work element in which the active row's cause lies.
import { call } from "../api.js";
import { ask, element, field, showStatus } from "../dom.js";
import { workElementLinks, workElementOptions } from "../structure/work_elements.js";
import { config, rowUrl } from "./config.js";
import { active } from "./grid.js";
import { changeRows, reload } from "./reloading.js";
import { recordStep } from "./undoing.js";

/** @type {(id: number, value: string, undone?: string) => Promise<void>} */
const choose = (id, value, undone) =>
  changeRows(async () => {
    await call("PATCH", rowUrl({ kind: "chain", id }), workElementLinks(value));
    if (undone !== undefined) recordStep({ undo: () => choose(id, undone), redo: () => choose(id, value) });
    await reload({ kind: "chain", id }, "cause");
    showStatus("saved", gettext("All changes saved"));
  });

export async function chooseWorkElement() {
  const row = /** @type {HTMLElement | null} */ (active)?.parentElement;
  if (!config.canEdit || !row?.dataset.chain) return;
  const { chain, process, element: before = "" } = row.dataset;
  const options = workElementOptions(process);
  if (!options.length) return showStatus("", config.words.no_work_elements);
  const select = element("select", { size: Math.min(options.length, 10) }, ...options);
  select.value = before;
  const save = () => select.form.querySelector("button").click();
  select.addEventListener("dblclick", save);
  select.addEventListener("keydown", (/** @type {KeyboardEvent} */ event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    save();
  });
  const buttons = { save: gettext("Save"), cancel: gettext("Cancel") };
  const choice = await ask(config.words.work_element, [field(config.words.element_and_function, select)], buttons);
  if (choice === "save" && select.value !== before) await choose(Number(chain), select.value, before);
}
