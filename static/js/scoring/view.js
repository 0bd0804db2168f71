// Draws the question in hand, the table of answers and the progress.
import { byId, element, fill, showStatus } from "../dom.js";
import { answerText, leftHere, nameOf, outbox, questions, sharingEffect, sheet, waitingFor } from "./answers.js";

const CONTEXT = [
  ["effect", gettext("Effects"), "S"],
  ["cause", gettext("Cause"), "O"],
  ["prevention", gettext("Prevention"), "O"],
  ["detection", gettext("Detection"), "D"],
  ["special", gettext("Class")],
  ["level", gettext("Who suffers it"), "S"],
  ["effectOf", gettext("An effect of")],
];
const navigatorButtons = new Map();
const pressed = (yes) => ({ ariaPressed: String(Boolean(yes)) });

export function buildNavigator(goTo) {
  if (!byId("navigator")) return; // A workshop has one chain at a time.
  const headings = [sheet.chains.some(({ isEffect }) => isEffect) ? gettext("Effect or chain") : gettext("Chain"), ...sheet.criteria.map(({ key }) => key)];
  const lines = sheet.chains.map((chain) => {
    const own = questions.filter((question) => question.chain === chain);
    const cells = sheet.criteria.map((criterion) => {
      const question = own.find((each) => each.criterion === criterion);
      if (!question) return element("td");
      navigatorButtons.set(question, element("button", { tabIndex: -1, onclick: () => goTo(question) }));
      return element("td", {}, navigatorButtons.get(question));
    });
    return element("tr", {}, element("td", { className: chain.isEffect ? "effect" : "" }, `${chain.code} ${chain.mode}`), ...cells);
  });
  byId("navigator").append(
    element("thead", {}, element("tr", {}, ...headings.map((text) => element("th", {}, text)))),
    element("tbody", {}, ...lines),
  );
}

/** On arriving at a question. */
export function showQuestion(current, { goTo, choose }) {
  const { chain, criterion, answer, earlier } = current;
  const vote = chain.ballot > 1 ? fill(gettext("Vote %(ballot)s"), chain) : "";
  byId("where").textContent = [fill(chain.isEffect ? gettext("Effect %(code)s") : gettext("Chain %(code)s"), chain), chain.process, vote].filter(Boolean).join(" · ");
  byId("mode").textContent = chain.mode || gettext("(no name)");
  byId("context").replaceChildren(
    ...CONTEXT.filter(([key]) => chain[key]).flatMap(([key, label, judgedBy]) => {
      const relevant = judgedBy === criterion.key ? "relevant" : "";
      return [element("dt", { className: relevant }, label), element("dd", { className: `text ${relevant}` }, chain[key])];
    }),
  );
  byId("criteria").replaceChildren(
    ...questions.filter((each) => each.chain === chain).map((each) =>
      element("button", { ...pressed(each === current), onclick: () => goTo(each) }, each.criterion.name, element("strong")),
    ),
  );
  byId("levels").ariaLabel = criterion.name;
  byId("levels").replaceChildren(
    ...criterion.levels.map(({ value, label, guidance, rate }, position) =>
      element("button", { value, onclick: () => choose(value) },
        element("span", { className: "value" }, String(value)),
        element("strong", {}, label, ...tally(earlier?.counts[position])),
        element("span", { className: "guidance" }, element("strong", {}, rate && `${rate}. `), guidance),
      ),
    ).reverse(),
  );
  byId("pad").replaceChildren(
    ...criterion.levels.map(({ value, label }) =>
      element("button", { value, ariaLabel: `${value} ${label}`, onclick: () => choose(value) }, String(value)),
    ),
  );

  const others = sharingEffect(current);
  byId("same-effect-label").hidden = !others.length;
  // Off where the expert has told them apart, so that one key does not undo that.
  byId("same-effect").checked = others.every((other) => answerText(other.answer) === answerText(answer));
  byId("same-effect-label").lastElementChild.textContent = fill(
    ngettext("Also for chain %(codes)s, which has the same effects", "Also for chains %(codes)s, which have the same effects", others.length),
    { codes: chain.sameEffect.join(", ") },
  );
  byId("reason").value = answer?.reason ?? current.draftReason;
  byId("reason-field").hidden = !byId("reason").value;

  showEarlier(earlier);

  const row = navigatorButtons.get(current)?.closest("tr");
  const list = row?.closest(".scroll");
  if (list) list.scrollTop = row.offsetTop - list.clientHeight / 2;
}

function tally(count) {
  const rounded = Number(count?.toFixed(1));
  return count ? [" ", element("span", { className: "tag tally" }, fill(gettext("● %(count)s before"), { count: rounded }))] : [];
}

function showEarlier(earlier) {
  byId("earlier").hidden = !earlier;
  if (!earlier) return;
  const sentences = [
    earlier.agreed !== null && fill(earlier.stays ? gettext("The team has agreed on %(value)s.") : gettext("The team agreed on %(value)s; any answer here reopens that."), { value: answerText({ value: earlier.agreed }) }),
    earlier.own ? fill(gettext("You said %(value)s before."), { value: answerText(earlier.own) }) : gettext("You did not rate this before."),
  ];
  byId("earlier-text").textContent = sentences.filter(Boolean).join(" ");
  byId("confirm").hidden = !earlier.own;
  byId("earlier-reasons").replaceChildren(
    ...earlier.reasons.map((each) => element("li", {}, element("strong", {}, answerText(each)), " ", element("q", {}, each.reason))),
  );
}

/** After anything has changed. */
export function showAnswers(current, { range, latest, mistyped }) {
  if (!current) return showProgress(range, latest, mistyped);
  const { answer, chain } = current;
  const [low, high] = Array.isArray(answer?.value) ? answer.value : [answer?.value, answer?.value];
  for (const button of [...byId("levels").children, ...byId("pad").children]) {
    const value = Number(button.value);
    Object.assign(button, pressed(!range && typeof low === "number" && low <= value && value <= high));
    button.classList.toggle("range-start", range?.start === value);
  }
  for (const [i, each] of questions.filter((question) => question.chain === chain).entries()) {
    byId("criteria").children[i].lastChild.textContent = answerText(each.answer);
  }
  Object.assign(byId("range"), pressed(range));
  Object.assign(byId("cannot"), pressed(answer?.value === null));
  byId("withdraw").disabled = !answer;
  byId("reworded").hidden = !answer?.reworded;
  byId("reason-hint").textContent = answer ? "" : gettext("It is saved with your answer.");

  for (const [question, button] of navigatorButtons) {
    const text = answerText(question.answer) + (question.answer?.reworded ? "!" : "");
    Object.assign(button, pressed(question === current), {
      textContent: text || "·",
      ariaLabel: `${question.chain.code}, ${question.criterion.name}: ${text || gettext("unrated")}`,
      className: !text ? "gap" : waitingFor(question) ? "unsaved" : "",
    });
  }
  showProgress(range, latest, mistyped);
}

function showProgress(range, latest, mistyped) {
  const left = leftHere() + sheet.leftElsewhere;
  Object.assign(byId("progress"), { max: sheet.total, value: sheet.total - left });
  byId("left").textContent = fill(gettext("%(left)s of %(total)s left"), { left, total: sheet.total });
  byId("progress").hidden = byId("left").hidden = !sheet.total;
  byId("finished").hidden = !sheet.total || left > 0 || outbox.size > 0 || !byId("refusals").hidden;
  byId("elsewhere")?.toggleAttribute("hidden", leftHere() > 0 || !left || outbox.size > 0);
  byId("next-gap")?.toggleAttribute("disabled", !leftHere());

  if (mistyped) {
    showStatus("failed", mistyped);
  } else if (outbox.problem) {
    const waiting = ngettext("%(count)s answer waits on this device.", "%(count)s answers wait on this device.", outbox.size);
    showStatus("failed", `${outbox.problem} ${fill(waiting, { count: outbox.size })}`);
  } else if (range) {
    showStatus("", range.start === undefined ? gettext("Choose one end of the range") : gettext("Choose the other end"));
  } else if (outbox.size) {
    showStatus("", gettext("Saving…"));
  } else if (latest) {
    showStatus("saved", fill(gettext("✓ Saved: %(subject)s, %(name)s %(answer)s"), {
      subject: nameOf(latest.chain.code, latest.chain.isEffect), name: latest.criterion.name, answer: answerText(latest.answer) || gettext("cleared"),
    }));
  } else {
    showStatus("");
  }
}
