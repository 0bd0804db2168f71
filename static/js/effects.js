// @ts-check
// The list of effects saves a level or a severity as soon as it is chosen.
import { call } from "./api.js";
import { showStatus } from "./dom.js";

const table = /** @type {HTMLElement} */ (document.getElementById("effects"));
// Arrow keys run through a list's choices, and only the one that they rest on is meant.
const REST_MS = 400;
/** @type {Map<HTMLSelectElement, number>} */
const waiting = new Map();
let queue = Promise.resolve();
let unsaved = 0;

/** @param {HTMLSelectElement} select */
async function save(select) {
  const row = /** @type {HTMLElement} */ (select.closest("tr"));
  const fault = /** @type {HTMLElement} */ (row.querySelector(".errorlist"));
  const { id, code, typed } = row.dataset;
  try {
    if (select.name === "level") {
      await call("PATCH", `${table.dataset.api}effects/${id}/`, { level: select.value });
    } else {
      const value = select.value ? Number(select.value) : null;
      const rating = { effect: code, criterion: "S", base: JSON.parse(typed ?? "null") };
      await call("PATCH", `${table.dataset.api}worksheet/`, { ratings: [{ ...rating, ...(value === null ? { clear: true } : { value }) }] });
      if (typed !== JSON.stringify(value)) select.nextElementSibling?.remove();
      row.dataset.typed = JSON.stringify(value);
    }
    document.dispatchEvent(new Event("study-changed"));
    fault.textContent = "";
    showStatus("saved", `✓ ${gettext("Saved")}: ${code}`);
  } catch (refusal) {
    fault.textContent = `${gettext("Not saved.")} ${/** @type {Error} */ (refusal).message}`;
    showStatus("failed", `${gettext("Not saved.")} ${code}`);
  }
  unsaved -= 1;
}

table.addEventListener("change", ({ target }) => {
  if (!(target instanceof HTMLSelectElement)) return;
  if (waiting.has(target)) clearTimeout(waiting.get(target));
  else unsaved += 1;
  showStatus("", gettext("Saving…"));
  const send = () => {
    waiting.delete(target);
    queue = queue.then(() => save(target));
  };
  waiting.set(target, setTimeout(send, REST_MS));
});
window.addEventListener("beforeunload", (event) => unsaved && event.preventDefault());
