// @ts-check
// The panel's forms go to the API. What is typed in one waits there while other chains are shown.
import { call } from "../api.js";
import { element } from "../dom.js";
import { catchUp } from "./live.js";

/** @typedef {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} Control */

/** By the form's id: the fields that were changed.
 * @type {Map<string, Record<string, string>>} */
const drafts = new Map();

export const hasDrafts = () => drafts.size > 0;

/** @param {Control} control */
const initialValue = (control) =>
  control instanceof HTMLSelectElement ? ([...control.options].find((x) => x.defaultSelected)?.value ?? "") : control.defaultValue;

/** @param {HTMLFormElement} form */
function changesIn(form) {
  const controls = /** @type {Control[]} */ ([...form.querySelectorAll("[name]")]);
  return Object.fromEntries(controls.filter((x) => x.value !== initialValue(x)).map((x) => [x.name, x.value]));
}

/** @param {HTMLElement} panel */
export function restoreDrafts(panel) {
  for (const form of panel.querySelectorAll("form")) {
    for (const [name, value] of Object.entries(drafts.get(form.id) ?? {})) {
      const control = /** @type {Control} */ (form.elements.namedItem(name));
      if (control.value !== value) control.value = value;
      form.closest("details")?.setAttribute("open", "");
    }
  }
}

/** @type {(form: HTMLFormElement, reload: () => Promise<void>) => Promise<void>} */
async function send(form, reload) {
  const changes = Object.entries(changesIn(form)).map(([name, value]) => [name, value || null]);
  const fixed = JSON.parse(form.dataset.body ?? "{}");
  form.querySelector(".error")?.remove();
  form.ariaBusy = "true";
  try {
    await call(form.dataset.method, form.action, changes.length ? { ...fixed, ...Object.fromEntries(changes) } : fixed);
  } catch (refusal) {
    form.append(element("p", { className: "notice error", role: "alert" }, /** @type {Error} */ (refusal).message));
    return;
  } finally {
    form.ariaBusy = null;
  }
  drafts.delete(form.id);
  form.reset();
  const details = form.closest("details");
  details?.removeAttribute("open");
  details?.querySelector("summary")?.focus();
  // The poll says so if the grid cannot be fetched.
  await Promise.allSettled([reload(), catchUp()]);
}

/** @type {(panel: HTMLElement, reload: () => Promise<void>) => void} */
export function sendFormsOf(panel, reload) {
  panel.addEventListener("input", (event) => {
    const form = /** @type {HTMLFormElement} */ (/** @type {Control} */ (event.target).form);
    const changes = changesIn(form);
    if (Object.keys(changes).length) drafts.set(form.id, changes);
    else drafts.delete(form.id);
  });
  panel.addEventListener("submit", (event) => {
    event.preventDefault();
    const form = /** @type {HTMLFormElement} */ (event.target);
    if (!form.ariaBusy) send(form, reload);
  });
  panel.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) /** @type {Control} */ (event.target).form?.requestSubmit();
  });
}
