// A complete ordering is saved. An unfinished one waits in the browser as a draft.
import { byId } from "../dom.js";
import { sameAnswer } from "../outbox.js";
import { autosave, sheet } from "./autosave.js";
import { OrderingList } from "./ordering_list.js";

const draftKey = ({ criterion }) => `draft:${sheet.storageKey}:${criterion}`;

function readDraft(question) {
  try {
    return JSON.parse(localStorage.getItem(draftKey(question)));
  } catch {
    return null;
  }
}

function keepDraft(question, draft) {
  try {
    if (draft) localStorage.setItem(draftKey(question), JSON.stringify(draft));
    else localStorage.removeItem(draftKey(question));
  } catch {
    // With storage off, the draft lasts as long as the page.
  }
}

function describe({ list, answer, refusal }, note = "") {
  const fault = list.check() || refusal;
  const kept = answer ? gettext("Until then, your last complete ordering counts.") : "";
  list.state.className = `notice ${fault ? "warning" : "success"}`;
  list.state.textContent = fault ? `${note} ${gettext("Not saved yet.")} ${fault} ${kept}` : gettext("✓ Complete");
}

function edited(question, wordsAreStale) {
  const { list } = question;
  const answer = { value: list.value };
  const isComplete = !list.check();
  question.refusal = "";
  keepDraft(question, isComplete ? null : answer.value);
  question.hasDraft = !isComplete;
  if (isComplete && !sameAnswer(answer, question.answer)) save(question, answer);
  else showState();
  describe(question, wordsAreStale ? gettext("There is a new first, so compare each with it anew.") : "");
}

const questions = sheet.lists.map((given) => {
  const question = {
    chain: "",
    criterion: given.criterion ?? "",
    answer: given.saved && { value: given.saved.map(({ item, term }) => [item, term]) },
    list: new OrderingList(given, sheet.terms, (stale) => edited(question, stale)),
    show(answer, refusal = "") {
      // A refused ordering stays on screen, as a draft.
      if (refusal) keepDraft(question, question.list.value);
      else question.list.value = readDraft(question) ?? answer?.value ?? [];
      const isSaved = sameAnswer({ value: question.list.value }, answer);
      question.hasDraft = !isSaved;
      question.refusal = refusal || (isSaved ? "" : gettext("Choose one of its words again to save it."));
      describe(question);
    },
  };
  question.label = question.list.title;
  byId("orderings").append(question.list.section);
  question.show(question.answer);
  return question;
});

const { save, showState } = autosave(questions, ({ criterion, answer }) => ({
  criterion: criterion || null,
  items: answer.value.map(([item, term]) => ({ item, term })),
}));

// With a draft over a saved ordering, the saved one would count, and the expert has moved on from it.
window.addEventListener("beforeunload", (event) => {
  if (questions.some(({ answer, hasDraft }) => answer && hasDraft)) event.preventDefault();
});
