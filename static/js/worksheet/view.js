// @ts-check
// Folding steps and choosing columns. The server keeps both, for this member.
import { showStatus } from "../dom.js";
import { facts, tell } from "./fetching.js";
import { active } from "./grid.js";
import { catchUp } from "./live.js";
import { changeRows, reload } from "./reloading.js";
import { inTurn } from "./saving.js";

/** @type {(folded: () => number[], process?: number) => Promise<void>} */
const fold = (folded, process) =>
  changeRows(async () => {
    await tell("view", { folded: folded() });
    await reload(process && { kind: "process", id: process }, null, process ? null : 1);
  });

export function toggleFold() {
  const id = Number(/** @type {HTMLElement | null} */ (active)?.parentElement?.dataset.process);
  fold(() => (facts().folded.includes(id) ? facts().folded.filter((each) => each !== id) : [...facts().folded, id]), id);
}

export const foldAll = () => fold(() => facts().steps);
export const unfoldAll = () => fold(() => []);

const menu = document.getElementById("columns-menu");
// Any other click closes a menu.
menu?.addEventListener("click", (event) => /** @type {Element} */ (event.target).closest("label") && event.stopPropagation());
menu?.addEventListener("change", async () => {
  const hidden = [...menu.querySelectorAll("[data-column]:not(:checked)")].map((box) => box.getAttribute("data-column"));
  try {
    await inTurn(() => tell("view", { hidden }));
    await catchUp();
  } catch (error) {
    showStatus("failed", /** @type {Error} */ (error).message);
  }
});
