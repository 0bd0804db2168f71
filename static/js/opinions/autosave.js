// Saves a page's answers one by one, and says how that stands.
import { byId, element, fill, showStatus } from "../dom.js";
import { Outbox, sameAnswer } from "../outbox.js";

export const sheet = JSON.parse(byId("sheet").textContent);

/**
 * A question is {chain, criterion, ballot, label, answer, show(answer), read()}. The first two
 * only name it. `answer` is what the server has, and `read`, if given, what the page shows.
 * `save` takes a question and its new answer, or null to withdraw.
 */
export function autosave(questions, asRequestRow, onChange = () => {}) {
  const find = (entry) => questions.find((each) => each.chain === entry.chain && each.criterion === entry.criterion);
  const report = (entry, why) => {
    const values = { label: find(entry)?.label ?? entry.chain, why };
    byId("refusals").append(element("p", {}, fill(gettext("Not saved: %(label)s. %(why)s"), values)));
    byId("refusals").hidden = false;
    byId("refusals").scrollIntoView({ block: "center" });
  };
  const showState = () => {
    const left = questions.filter(({ answer }) => !answer).length;
    const progress = left ? fill(gettext("%(left)s left"), { left }) : gettext("All answered");
    if (outbox.problem) showStatus("failed", `${outbox.problem} ${gettext("Your answers wait on this device.")}`);
    else if (outbox.size) showStatus("", gettext("Saving…"));
    else if (questions.some((each) => each.answer && each.hasDraft)) showStatus("failed", gettext("A change is not complete, and not saved"));
    else if (!byId("refusals").hidden) showStatus("failed", `${progress} · ${gettext("not everything was saved")}`);
    else showStatus("saved", left === questions.length ? progress : `${progress} · ${gettext("saved")}`);
  };
  const outbox = new Outbox(sheet, {
    asRequestRow,
    onChange() {
      showState();
      onChange(outbox);
    },
    onRefused(entry, why) {
      const question = find(entry);
      question.answer = entry.base;
      question.show(entry.base, why);
      report(entry, why);
    },
  });

  function save(question, answer) {
    const { chain, criterion, ballot, answer: base } = question;
    question.answer = answer;
    outbox.add([{ chain, criterion, ballot, answer, base }]);
    showState();
  }

  // On a slow network, a choice can be made before this script has loaded.
  const early = questions.filter((each) => each.read && !sameAnswer(each.read(), each.answer));
  for (const question of early) save(question, question.read());

  for (const entry of outbox.leftOver().filter((each) => !early.includes(find(each))).filter(find)) {
    const question = find(entry);
    outbox.forget([entry]);
    if (sameAnswer(question.answer, entry.answer)) continue;
    if (question.ballot === entry.ballot && sameAnswer(question.answer, entry.base)) {
      save(question, entry.answer);
      question.show(entry.answer);
    } else {
      report(entry, gettext("It was given without a connection, and there is a newer answer or vote."));
    }
  }
  showState();
  return { save, showState };
}
