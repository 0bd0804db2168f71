// Opens the families that hold a choice, and shows only the parameters that the choice takes.
import { byId } from "./dom.js";

const picker = byId("picker");
const chosen = () => [...picker.querySelectorAll("[data-parameters]:checked")];

function showParameters() {
  const taken = chosen().flatMap((method) => method.dataset.parameters.split(" "));
  for (const holder of picker.querySelectorAll("[data-parameter]")) {
    holder.hidden = !taken.includes(holder.dataset.parameter);
    for (const control of holder.querySelectorAll("input, select")) control.disabled = holder.hidden;
  }
  const weights = byId("own-weights");
  weights.hidden = !taken.includes("weights") || picker.elements["param-weights"].value !== "manual";
  weights.disabled = weights.hidden;
  picker.querySelector("button.primary").disabled = !chosen().length;
}

if (picker) {
  picker.addEventListener("change", showParameters);
  window.addEventListener("pageshow", showParameters);
  showParameters();
  for (const method of chosen()) method.closest("details").open = true;
  if (!chosen().length) picker.querySelector("details").open = true;
}
