import { call } from "../api.js";
import { byId, confirmed } from "../dom.js";
import { hasUnrecorded, recordAgreedRatings } from "./agreeing.js";
import { follow } from "./live.js";

async function isSure(step, label) {
  const waiting = document.querySelectorAll(".voters li:not(.done)").length;
  if (step === "reveal" && waiting) {
    return confirmed(label, gettext("Not everybody has voted. After this, their votes are not taken."), label);
  }
  return !hasUnrecorded() || confirmed(label, gettext("An agreed rating has been typed and not recorded."), label);
}

async function take(step, chain, label) {
  if (!(await isSure(step, label))) return;
  const round = document.querySelector("[data-api]").dataset.api;
  try {
    if (step === "focus") await call("PUT", `${round}workshop/`, { chain: chain ?? null });
    else await call("POST", `${round}${step}/`, { chains: [chain] });
    byId("refusal").hidden = true;
  } catch (refusal) {
    byId("refusal").textContent = refusal.message;
    byId("refusal").hidden = false;
  }
}

document.addEventListener("click", ({ target }) => {
  if (target.dataset.step) take(target.dataset.step, target.dataset.chain, target.textContent);
});
document.addEventListener("change", ({ target }) => {
  if (target.id === "jump" && target.value) take("focus", target.value, gettext("Go"));
});

recordAgreedRatings();
follow();
