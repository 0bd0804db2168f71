// The lead's forms for agreed ratings.
import { call } from "../api.js";
import { byId } from "../dom.js";

const { url } = JSON.parse(byId("sheet").textContent);

export function recordAgreedRatings(onSaved = () => {}) {
  document.addEventListener("submit", async (event) => {
    const form = event.target;
    if (!form.matches(".agree")) return;
    event.preventDefault();
    const { chain, criterion } = form.dataset;
    const { value, reason } = Object.fromEntries(new FormData(form));
    const decision = event.submitter?.name === "clear" ? { clear: true } : { value, reason };
    const fault = form.querySelector(".errorlist");
    try {
      await call("PUT", url, [{ chain, criterion, ...decision }]);
    } catch (refusal) {
      fault.textContent = `${gettext("Not recorded.")} ${refusal.message}`;
      return;
    }
    fault.textContent = "";
    form.reset();
    onSaved();
  });
}

export const hasUnrecorded = () => [...document.querySelectorAll(".agree :is(input, select)")].some(({ value }) => value);

window.addEventListener("beforeunload", (event) => hasUnrecorded() && event.preventDefault());
