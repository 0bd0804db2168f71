// The lead's forms for agreed ratings.
import { call } from "../api.js";
import { byId } from "../dom.js";
import { refresh } from "./live.js";

const { url } = JSON.parse(byId("sheet").textContent);

const agreedOnShow = (form) => form.closest("section").querySelector("[data-agreed]").dataset.agreed;

export function recordAgreedRatings(onSaved = () => {}) {
  // A rating that arrives on a live page while the lead is typing has not been seen.
  document.addEventListener("input", ({ target: { form } }) => {
    if (form?.matches(".agree")) form.dataset.base ??= agreedOnShow(form);
  });
  document.addEventListener("submit", async (event) => {
    const form = event.target;
    if (!form.matches(".agree")) return;
    event.preventDefault();
    const { chain, effect, criterion } = form.dataset;
    const { value, reason } = Object.fromEntries(new FormData(form));
    const decision = event.submitter?.name === "clear" ? { clear: true } : { value, reason };
    const fault = form.querySelector(".errorlist");
    const base = JSON.parse(form.dataset.base ?? agreedOnShow(form));
    try {
      await call("PUT", url, [{ chain, effect, criterion, base, ...decision }]);
    } catch (refusal) {
      fault.textContent = `${gettext("Not recorded.")} ${refusal.message}`;
      if (refusal.code === "stale_edit") {
        // They have now been told of the other rating, so recording again is their decision.
        fault.textContent += ` ${gettext("To replace it, record yours again.")}`;
        await refresh("cell-").catch(() => {});
        form.dataset.base = agreedOnShow(form);
      }
      return;
    }
    delete form.dataset.base;
    fault.textContent = "";
    form.reset();
    document.dispatchEvent(new Event("study-changed"));
    onSaved();
  });
}

export const hasUnrecorded = () => [...document.querySelectorAll(".agree :is(input, select)")].some(({ value }) => value);
