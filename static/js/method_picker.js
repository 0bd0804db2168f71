// Shows only the parameters that the chosen method takes.
import { byId } from "./dom.js";

const picker = byId("picker");

function showParameters() {
  const taken = picker.querySelector("[name=method]:checked")?.dataset.parameters.split(" ") ?? [];
  for (const holder of picker.querySelectorAll("[data-parameter]")) {
    holder.hidden = !taken.includes(holder.dataset.parameter);
    for (const control of holder.querySelectorAll("input, select")) control.disabled = holder.hidden;
  }
  const weights = byId("own-weights");
  weights.hidden = !taken.includes("weights") || picker.elements.weights.value !== "manual";
  weights.disabled = weights.hidden;
}

if (picker) {
  picker.addEventListener("change", showParameters);
  window.addEventListener("pageshow", showParameters);
  showParameters();
}
