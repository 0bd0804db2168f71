// What the expert's keys and taps do.
import { byId, fill } from "../dom.js";
import { changes, loadSheet, nextGap, questions, record, resendLeftOver, sharingEffect, sheet } from "./answers.js";
import { buildNavigator, showAnswers, showQuestion } from "./view.js";

let current;
// While a range is being given: {start}, once its first end is known.
let range = null;
// The last answer and where it leads, so that "-" and "R" can still go back to it.
let justAnswered = null;
// Digits that may be the start of a longer number, such as 1 of 10, and the range they are in.
let partial = null;
// At the end there is nowhere to move on to, and a stray digit must not replace the last answer.
let atEnd = false;
// After a key that is no answer, further ones would land one question early. So they wait.
let mistyped = "";
let latest = null;
// Just after a workshop has moved on, a key or tap was still meant for the old chain.
const SETTLE_MS = 500;
let isSettling = false;

const redraw = () => showAnswers(current, { range, latest, mistyped });
const isTypingElsewhere = () => document.activeElement.matches("textarea:not(#reason)");
const beside = (step) => questions[questions.indexOf(current) + step];

function goTo(question) {
  if (!question) return;
  if (current) saveReason();
  current = question;
  range = justAnswered = partial = null;
  atEnd = false;
  mistyped = "";
  showQuestion(current, { goTo, choose: tap });
  redraw();
  if (isTypingElsewhere()) return;
  byId("question").focus({ preventScroll: true });
  if (byId("where").getBoundingClientRect().top < 60) window.scrollTo({ top: 0 });
}

function answer(value) {
  const alike = byId("same-effect").checked ? sharingEffect(current) : [];
  const wasGap = justAnswered?.question === current ? justAnswered.wasGap : !current.answer;
  const reason = byId("reason").value;
  const reasonFor = (other) => reason || (other.answer?.reason ?? "");
  record([[current, { value, reason }], ...alike.map((other) => [other, { value, reason: reasonFor(other) }])]);
  justAnswered = { question: current, wasGap };
  latest = current;
  range = null;
}

function moveOn() {
  const answered = justAnswered;
  // A first pass skips what has been answered; a review goes through everything.
  const next = answered?.wasGap ? nextGap(current) : beside(1);
  partial = null;
  if (next) goTo(next);
  else window.scrollTo({ top: 0 });
  atEnd = !next;
  justAnswered = answered;
  redraw();
}

/** Returns whether that completed an answer. */
function choose(value) {
  if (range && range.start === undefined) {
    range.start = value;
    return false;
  }
  const start = range?.start ?? value;
  answer(start === value ? value : [Math.min(start, value), Math.max(start, value)]);
  return true;
}

function tap(value) {
  mistyped = "";
  if (choose(value)) moveOn();
  else redraw();
}

function typeDigit(digit) {
  const startingWith = (text) => current.criterion.levels.filter(({ value }) => String(value).startsWith(text));
  let text = digit;
  if (partial && startingWith(partial.text + digit).length) {
    text = partial.text + digit;
    range = partial.range && { ...partial.range };
  } else if (partial?.answered) {
    moveOn();
  }
  partial = null;
  if (atEnd) return;
  const candidates = startingWith(text);
  const level = candidates.find(({ value }) => String(value) === text);
  if (!candidates.length) {
    mistyped = fill(gettext("“%(text)s” is not on this scale. Check your last answer, and press Esc to go on."), { text });
    return redraw();
  }
  const rangeBefore = range && { ...range };
  const answered = level !== undefined && choose(level.value);
  if (candidates.length > 1 || !level) partial = { text, range: rangeBefore, answered };
  else if (answered) return moveOn();
  redraw();
}

function backToLastAnswer() {
  const answered = justAnswered;
  if (answered) goTo(answered.question);
  justAnswered = answered;
  return answered?.question.answer;
}

function startRange(start) {
  range = { start: typeof start === "number" ? start : undefined };
  partial = null;
  atEnd = false;
  redraw();
}

function cannotJudge() {
  answer(null);
  moveOn();
}

function confirmEarlier() {
  if (!current.earlier?.own) return;
  // Its siblings have earlier answers of their own to confirm.
  byId("same-effect").checked = false;
  byId("reason").value ||= current.earlier.own.reason;
  answer(current.earlier.own.value);
  moveOn();
}

function withdraw() {
  if (!current.answer) return;
  current.draftReason = byId("reason").value;
  record([[current, null]]);
  latest = current;
  goTo(current);
}

function giveReason() {
  byId("reason-field").hidden = false;
  byId("reason").focus();
}

function saveReason() {
  if (!current) return;
  const reason = byId("reason").value;
  if (!current.answer) {
    current.draftReason = reason;
  } else if (reason !== current.answer.reason) {
    record([[current, { value: current.answer.value, reason }]]);
    latest = current;
    redraw();
  }
}

const KEYS = {
  "-": () => (range ? (partial = null) : startRange(backToLastAnswer()?.value)),
  "?": () => {
    if (partial?.answered) moveOn();
    if (!atEnd) cannotJudge();
  },
  r: () => {
    backToLastAnswer();
    giveReason();
  },
  c: () => {
    if (partial?.answered) moveOn();
    if (!atEnd) confirmEarlier();
  },
  n: () => goTo(nextGap(current)),
  // It never skips: people who live in Excel press it after every answer.
  enter: () => partial?.answered && moveOn(),
  arrowright: () => goTo(beside(1)),
  arrowleft: () => goTo(beside(-1)),
  backspace: () => goTo(mistyped ? current : (justAnswered?.question ?? beside(-1))),
  delete: withdraw,
  escape: () => goTo(current),
};

document.addEventListener("keydown", (event) => {
  const key = event.key.toLowerCase();
  if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
  if (!current || isTypingElsewhere()) return;
  if (isSettling && key.length === 1) {
    mistyped = gettext("The chain changed as you typed, so that key was not taken. Press Esc to go on.");
    redraw();
  }
  if (event.target === byId("reason")) {
    if (key !== "escape" && (key !== "enter" || event.shiftKey)) return;
    byId("question").focus({ preventScroll: true });
    if (key === "enter" && current.answer) moveOn();
  } else if (key === "enter" && event.target.closest("a, button, summary")) {
    return;
  } else if (mistyped && key.length === 1) {
    event.preventDefault();
  } else if (/^[\d.,]$/.test(key)) {
    // A key that is held down would answer a row of questions unseen.
    if (!event.repeat) typeDigit(key.replace(",", "."));
  } else if (Object.hasOwn(KEYS, key)) {
    if (!event.repeat || key.startsWith("arrow")) KEYS[key]();
  } else {
    return;
  }
  event.preventDefault();
});

const BUTTONS = {
  previous: KEYS.arrowleft,
  next: KEYS.arrowright,
  "next-gap": KEYS.n,
  range: () => (range ? goTo(current) : startRange()),
  cannot: cannotJudge,
  confirm: confirmEarlier,
  "give-reason": giveReason,
  withdraw,
};
for (const [id, action] of Object.entries(BUTTONS)) byId(id)?.addEventListener("click", action);
byId("reason").addEventListener("blur", saveReason);
document.addEventListener("visibilitychange", saveReason);
changes.addEventListener("change", redraw);
changes.addEventListener("refused", () => {
  latest = null;
  byId("refusals").scrollIntoView({ block: "center" });
});

function start() {
  goTo(questions.find((question) => !question.answer) ?? questions[0]);
  redraw();
}

export function changeSheet(next) {
  saveReason();
  current = range = latest = null;
  mistyped = "";
  loadSheet(next);
  start();
  isSettling = true;
  byId("question").classList.add("settling");
  setTimeout(() => {
    isSettling = false;
    byId("question").classList.remove("settling");
  }, SETTLE_MS);
}

loadSheet(sheet);
resendLeftOver();
buildNavigator(goTo);
start();
