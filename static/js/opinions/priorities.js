import { autosave } from "./autosave.js";

const questions = [...document.querySelectorAll(".priority")].map((group) => {
  const radios = [...group.querySelectorAll("input")];
  const value = radios.find((radio) => radio.defaultChecked)?.value;
  return {
    group,
    radios,
    chain: group.dataset.chain,
    criterion: "",
    ballot: Number(group.dataset.ballot),
    label: group.ariaLabel,
    answer: value ? { value } : null,
    read: () => radios.filter((radio) => radio.checked).map((radio) => ({ value: radio.value }))[0] ?? null,
    show: (answer) => radios.forEach((radio) => (radio.checked = radio.value === answer?.value)),
  };
});

const { save } = autosave(questions, ({ chain, ballot, answer }) => ({ chain, ballot, ...(answer ?? { clear: true }) }));

for (const [position, question] of questions.entries()) {
  const { group, radios } = question;
  group.addEventListener("change", ({ target }) => save(question, { value: target.value }));
  group.querySelector("button").addEventListener("click", () => {
    question.show(null);
    save(question, null);
  });
  group.addEventListener("keydown", (event) => {
    const radio = radios.find(({ value }) => value[0] === event.key.toLowerCase());
    if (!radio || event.ctrlKey || event.metaKey || event.altKey || event.repeat) return;
    radio.click();
    // After the last, a further key must not replace its answer.
    const next = questions[position + 1]?.radios;
    if (next) (next.find((each) => each.checked) ?? next[0]).focus();
    else event.target.blur();
  });
}

questions.find(({ answer }) => !answer)?.radios[0].focus();
