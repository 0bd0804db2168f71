// The scoring page's question, for whichever chain the lead has in focus.
import { call } from "../api.js";
import { byId } from "../dom.js";
import { questions, sheet } from "../scoring/answers.js";
import { changeSheet } from "../scoring/main.js";
import { follow } from "./live.js";

// What makes it another question. The expert's own answers are known better here than there.
const subjectOf = ({ criteria, chains }) => JSON.stringify([criteria, chains.map((chain) => ({ ...chain, answers: null }))]);

let waiting = null;
let commentUrl = "";

let isPressing = false;

/** A reason without a rating is not saved yet, and a press is not yet a click. */
const isOccupied = () =>
  isPressing || document.activeElement === byId("reason") || questions.some((each) => !each.answer && each.draftReason);

function catchUp({ anyway } = {}) {
  const holdsBack = isOccupied() && !anyway;
  // Never while pressing: the notice would move the button from under the pointer.
  if (!isPressing) byId("moved-on").hidden = !(waiting && holdsBack);
  if (!waiting || holdsBack) return;
  byId("voting").hidden = !waiting.chains.length;
  changeSheet(waiting);
  waiting = null;
}

/** A comment that has been begun stays with the chain that it was begun on. */
function aimComment() {
  const form = byId("comment");
  if (!form || byId("comment-text").value) return;
  const { url, label } = byId("comment-target").dataset;
  commentUrl = url;
  form.hidden = !url;
  form.querySelector("label").textContent = label;
}

byId("comment")?.addEventListener("submit", async (event) => {
  event.preventDefault();
  const [box, fault, button] = ["textarea", ".errorlist", "button"].map((part) => event.target.querySelector(part));
  button.disabled = true;
  try {
    await call("POST", commentUrl, { text: box.value });
    box.value = fault.textContent = "";
    aimComment();
  } catch (refusal) {
    fault.textContent = refusal.message;
  }
  button.disabled = false;
});
byId("comment-text")?.addEventListener("input", aimComment);
byId("follow-now").addEventListener("click", () => catchUp({ anyway: true }));
for (const type of ["pointerdown", "pointerup", "pointercancel"]) {
  document.addEventListener(type, () => setTimeout(() => (isPressing = type === "pointerdown")));
}
setInterval(catchUp, 250);

aimComment();
follow((fresh) => {
  const next = JSON.parse(fresh.getElementById("sheet").textContent);
  waiting = subjectOf(next) === subjectOf(sheet) ? null : next;
  catchUp();
  aimComment();
});
