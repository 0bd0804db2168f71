// One expert's sheet: a question for each chain and criterion, and its answer.
// In a round by effect, the effects stand among the chains, each with its severity alone.
import { byId, element, fill } from "../dom.js";
import { Outbox, sameAnswer } from "../outbox.js";
import { ratingText } from "../ratings.js";

export const sheet = JSON.parse(byId("sheet").textContent);
export const changes = new EventTarget();

export const questions = [];

export function loadSheet(next) {
  Object.assign(sheet, next);
  questions.length = 0;
  for (const chain of sheet.chains) {
    for (const criterion of sheet.criteria.filter(({ key }) => chain.asks.includes(key))) {
      const waiting = waitingFor({ chain, criterion });
      const answer = waiting?.ballot === chain.ballot ? waiting.answer : (chain.answers[criterion.key] ?? null);
      questions.push({ chain, criterion, answer, earlier: chain.earlier[criterion.key], draftReason: "" });
    }
  }
}

const subjectOf = ({ code, isEffect }) => (isEffect ? { effect: code } : { chain: code });
const find = ({ chain: code, effect, criterion: key }) =>
  questions.find(({ chain, criterion }) => chain.code === (effect ?? code) && !chain.isEffect === !effect && criterion.key === key);

export const waitingFor = ({ chain, criterion }) => outbox.waiting(chain.code, criterion.key, subjectOf(chain).effect);
export const nameOf = (code, isEffect) => fill(isEffect ? gettext("effect %(code)s") : gettext("chain %(code)s"), { code });

export const answerText = (answer) => (!answer ? "" : answer.value === null ? "?" : ratingText(answer.value));
export const leftHere = () => questions.filter(({ answer }) => !answer).length;

export const sharingEffect = ({ chain, criterion }) =>
  criterion.key === "S" ? chain.sameEffect.map((code) => find({ chain: code, criterion: "S" })) : [];

/** The first unanswered question after this one, going round to the start. */
export function nextGap(question) {
  const start = questions.indexOf(question) + 1;
  return [...questions.slice(start), ...questions.slice(0, start)].find(({ answer }) => !answer);
}

function reportRefused({ chain, effect, criterion, answer }, why) {
  const text = fill(gettext("Not saved: %(subject)s, %(criterion)s %(answer)s. %(why)s"), {
    subject: nameOf(effect ?? chain, effect), criterion, why, answer: [answerText(answer), answer?.reason && `“${answer.reason}”`].filter(Boolean).join(" "),
  });
  byId("refusals").append(element("p", {}, text));
  byId("refusals").hidden = false;
}

function asRequestRow({ chain, effect, criterion, ballot, version, textVersion, answer, base }) {
  if (!answer) return { chain, effect, criterion, ballot, clear: true };
  const row = { chain, effect, criterion, ballot, value: answer.value, reason: answer.reason, scale_version: version, text_version: textVersion };
  // Adding a reason must not bring back a value that another tab has replaced.
  return base && String(base.value) === String(answer.value) ? { ...row, base: base.value } : row;
}

export const outbox = new Outbox(sheet, {
  asRequestRow,
  onChange: () => changes.dispatchEvent(new Event("change")),
  onRefused(entry, why) {
    const question = find(entry);
    if (question?.chain.ballot === entry.ballot) question.answer = entry.base;
    reportRefused(entry, why);
    changes.dispatchEvent(new Event("refused"));
  },
});

/** Takes [question, answer] pairs. A null answer withdraws. */
export function record(pairs) {
  outbox.add(
    pairs.map(([question, answer]) => {
      const { chain, criterion, answer: base } = question;
      question.answer = answer;
      return { ...subjectOf(chain), criterion: criterion.key, ballot: chain.ballot, version: criterion.version, textVersion: chain.textVersion, answer, base };
    }),
  );
}

/** Sends what an earlier visit could not, unless the question has moved on since. */
export function resendLeftOver() {
  const resent = [];
  for (const entry of outbox.leftOver()) {
    const question = find(entry);
    if (!question) {
      if (sheet.isWholeRound) resent.push(entry); // The server will say why not.
    } else if (sameAnswer(question.answer, entry.answer)) {
      outbox.forget([entry]);
    } else if (question.chain.ballot === entry.ballot && sameAnswer(question.answer, entry.base)) {
      question.answer = entry.answer;
      resent.push(entry);
    } else {
      outbox.forget([entry]);
      reportRefused(entry, gettext("It was given without a connection, and there is a newer answer or vote."));
    }
  }
  outbox.add(resent);
}
