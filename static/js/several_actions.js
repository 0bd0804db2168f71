// @ts-check
// Ticking actions, to change them together.
import { fill } from "./dom.js";

const form = /** @type {HTMLFormElement} */ (document.getElementById("several"));
const all = /** @type {HTMLInputElement} */ (document.getElementById("tick-all"));
const heading = /** @type {HTMLElement} */ (document.getElementById("ticked"));
const ticks = /** @type {HTMLInputElement[]} */ ([...form.querySelectorAll("[name=ids]")]);
let lastTicked = -1;

function showCount() {
  const count = ticks.filter((tick) => tick.checked).length;
  all.checked = count > 0 && count === ticks.length;
  all.indeterminate = count > 0 && !all.checked;
  heading.textContent = fill(ngettext("Change %(count)s ticked action", "Change %(count)s ticked actions", count), { count });
}

function tickAll() {
  for (const tick of ticks) tick.checked = all.checked;
  showCount();
}

all.addEventListener("click", tickAll);
ticks.forEach((tick, position) =>
  tick.addEventListener("click", ({ shiftKey }) => {
    const from = shiftKey && lastTicked >= 0 ? lastTicked : position;
    for (const each of ticks.slice(Math.min(from, position), Math.max(from, position) + 1)) each.checked = tick.checked;
    lastTicked = position;
    showCount();
  }),
);

[all, ...ticks].forEach((box, position, boxes) =>
  box.addEventListener("keydown", (event) => {
    const next = { ArrowUp: boxes[position - 1] ?? box, ArrowDown: boxes[position + 1] ?? box, Enter: form.querySelector("select") }[event.key];
    if (!next) return;
    event.preventDefault();
    next.focus();
  }),
);

// It can be ticked before this script has arrived.
if (all.checked) tickAll();
showCount();
const refusal = form.querySelector(".error, .errorlist");
refusal?.scrollIntoView({ block: "nearest" });
