import { byId } from "../dom.js";
import { autosave } from "./autosave.js";

// The first option is no answer, and the second is no influence.
const answerOf = (option) => (option?.index ? { value: option.value || null } : null);

const questions = [...byId("interactions").querySelectorAll("select")].map((select) => ({
  select,
  chain: select.dataset.from,
  criterion: select.dataset.to,
  label: select.ariaLabel,
  answer: answerOf(select.querySelector("[selected]")),
  read: () => answerOf(select.selectedOptions[0]),
  show(answer) {
    if (answer?.value) select.value = answer.value;
    else select.selectedIndex = answer ? 1 : 0;
  },
}));

let drawings = 0;

async function drawGraph(outbox) {
  if (outbox.size) return;
  const drawing = ++drawings;
  const response = await fetch(location, { headers: { "X-Fragment": "graph" } }).catch(() => null);
  const markup = response?.ok && !response.redirected && (await response.text());
  // Made and escaped by the server's own template.
  if (markup && drawing === drawings) byId("graph").innerHTML = markup;
}

const { save } = autosave(
  questions,
  ({ chain, criterion, answer }) => ({ from: chain, to: criterion, ...(answer ? { term: answer.value } : { clear: true }) }),
  drawGraph,
);

for (const question of questions) {
  question.select.addEventListener("change", () => save(question, question.read()));
}

byId("none-for-the-rest").addEventListener("click", () => {
  for (const question of questions.filter(({ answer }) => !answer)) {
    question.show({ value: null });
    save(question, { value: null });
  }
});
