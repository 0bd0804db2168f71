// The line under the grid, which says what the active cell is and how to change it.
import { byId, fill } from "../dom.js";
import { config } from "./config.js";
import { editor } from "./editor.js";
import { active, addsAction, isEditable, placeOf, textOf } from "./grid.js";
import { problemAt } from "./saving.js";

function origin({ basis, round, answers }) {
  const pooled = ngettext("One answer in round %(round)s.", "The median of %(answers)s answers in round %(round)s.", answers);
  const texts = { pooled: answers ? pooled : gettext("Nobody could judge this."), agreed: gettext("Agreed for round %(round)s.") };
  return fill(texts[basis] ?? "", { round, answers });
}

function source(cell, { taken_from: code }) {
  if (!code) return "";
  const effect = cell.dataset.source ? `${code} “${cell.dataset.source.slice(0, 80)}”` : code;
  const taken = fill(gettext("Taken from effect %(effect)s."), { effect });
  return isEditable(cell) ? `${taken} ${gettext("Typing here overrides it for this chain.")}` : taken;
}

function ratingHelp(cell) {
  const criterion = config.criteria.find(({ key }) => key === cell.dataset.criterion);
  if (!criterion) {
    return isEditable(cell) ? gettext("A measurement, such as 1234.5.") : gettext("A measurement. A lead types it, unless it is summed from the defect log.");
  }
  const typed = (editor?.box.value ?? textOf(cell)).trim().toLowerCase();
  const level = criterion.levels.find(({ value, label }) => typed === String(value) || typed === label.toLowerCase());
  const meaning = level
    ? `${criterion.name} ${level.value}, ${level.label}${level.rate && ` (${level.rate})`}: ${level.guidance}`
    : `${criterion.name}: ${criterion.levels.map(({ value, label }) => `${value} ${label}`).join(" · ")}.`;
  const locked = isEditable(cell) || !config.canEdit ? ""
    : config.isLead ? gettext("The team is rating this now.") : gettext("Experts rate in a round.");
  const state = JSON.parse(cell.dataset.state);
  const review = state.review ? gettext("To review: what was rated here has changed since.") : "";
  return `${review} ${source(cell, state)} ${meaning} ${origin(state)} ${locked}`;
}

function helpFor(cell) {
  const problem = problemAt(placeOf(cell));
  if (problem) return fill(gettext("Not saved: %(problem)s Edit the cell, or press Esc to give it up."), { problem });
  if (cell.closest(".gone")) return gettext("Someone has deleted this row, or it has moved out of this view.");
  if (cell.dataset.criterion) return ratingHelp(cell);
  if (addsAction(cell)) return gettext("Type to add an action · F6 for its owner and date");
  if (cell.dataset.command === "fold") return gettext("Enter folds or unfolds it.");
  if (cell.matches(".elsewhere") && config.canEdit) return gettext("This is changed in the worksheet, or in the characteristic's form.");
  const { kind, choices } = config.custom[cell.dataset.field] ?? {};
  if (kind === "date") return gettext("A date, written as in 2026-03-31.");
  if (kind === "choice") return fill(gettext("One of: %(choices)s."), { choices: choices.join(", ") });
  if (!isEditable(cell) || matchMedia("(pointer: coarse)").matches) {
    return isEditable(cell) ? gettext("Tap the cell again to edit it.") : "";
  }
  const choosing = cell.querySelector(".element") ? `F4: ${config.words.work_element} · ` : "";
  return choosing + gettext("Type to replace · Enter to edit · Alt+Enter for a new line · Ctrl+Z to undo · F6 for details · Esc, then Tab, to leave the grid");
}

export function showHelp() {
  byId("cell-help").textContent = active ? helpFor(active) : "";
  if (!config.changesRows) return;
  const { kind, code } = active ? placeOf(active) : {};
  const name = active?.parentElement.querySelector("[data-field=name]");
  const names = {
    process: config.words.process_named,
    failure_mode: gettext("Failure mode %(name)s"),
    chain: gettext("Chain %(code)s"),
  };
  byId("row-name").textContent = active ? fill(names[kind], { code, name: textOf(name).slice(0, 60) }) : "";
  for (const button of document.querySelectorAll("#row-name ~ button")) button.disabled = !active;
}
