// Texts from the user's studies, under the cell that is being edited. None is ever taken unasked.
import { call } from "../api.js";
import { element } from "../dom.js";
import { config } from "./config.js";

const FIELDS = ["effect", "cause", "prevention", "detection"];
const PAUSE_MS = 250;

let shown = null;
let timer;

export function offerSuggestions(box, { kind, field }) {
  const choices = config.custom[field]?.choices ?? [];
  if (choices.length) return queueMicrotask(() => box.isConnected && show(box, choices.map((text) => ({ text, study: "" }))));
  const asked = kind === "failure_mode" ? kind : FIELDS.find((each) => each === field);
  if (!asked) return;
  box.addEventListener("input", (event) => {
    if (event.detail === "suggested") return;
    hideSuggestions();
    timer = setTimeout(() => look(box, asked), PAUSE_MS);
  });
}

export function hideSuggestions() {
  clearTimeout(timer);
  shown?.panel.remove();
  shown = null;
}

/** Round and round, by way of what was typed. */
export function stepThroughSuggestions(step) {
  if (!shown) return;
  const count = shown.texts.length;
  take((shown.at + step + count) % count);
}

async function look(box, field) {
  const typed = box.value;
  if (typed.trim().length < 2 || typed.length > 200) return;
  const query = new URLSearchParams({ field, q: typed });
  const found = await call("GET", `${config.suggestions}?${query}`).catch(() => null);
  if (!found?.count || !box.isConnected || box.value !== typed) return;
  show(box, found.results);
}

function show(box, results) {
  hideSuggestions();
  const options = results.map(({ text, study }, index) => {
    const option = element("div", { role: "option" }, text, element("small", {}, study));
    option.addEventListener("click", () => take(index + 1));
    return option;
  });
  const list = element("div", { role: "listbox", ariaLabel: gettext("Suggestions") }, ...options);
  const hint = element("p", { className: "hint", role: "status" }, gettext("Alt+↓ takes a suggestion"));
  const panel = element("div", { className: "suggestions" }, list, hint);
  // Or the click would take the focus, and so close the editor.
  panel.addEventListener("mousedown", (event) => event.preventDefault());
  document.body.append(panel);
  const { left, top, bottom } = box.getBoundingClientRect();
  const fitsBelow = bottom + panel.offsetHeight < innerHeight;
  panel.style.left = `${Math.max(0, Math.min(left, innerWidth - panel.offsetWidth))}px`;
  panel.style.top = `${fitsBelow ? bottom : Math.max(0, top - panel.offsetHeight)}px`;
  shown = { box, panel, options, at: 0, texts: [box.value, ...results.map(({ text }) => text)] };
}

function take(index) {
  shown.at = index;
  shown.options.forEach((option, n) => (option.ariaSelected = String(n + 1 === index)));
  shown.box.value = shown.texts[index];
  shown.box.dispatchEvent(new CustomEvent("input", { detail: "suggested" }));
}
