// The scoring page's question, for whichever chain the lead has in focus.
import { call } from "../api.js";
import { byId } from "../dom.js";
import { sheet } from "../scoring/answers.js";
import { changeSheet } from "../scoring/main.js";
import { follow } from "./live.js";

// What makes it another question. The expert's own answers are known better here than there.
const subjectOf = ({ criteria, chains }) => JSON.stringify([criteria, chains.map((chain) => ({ ...chain, answers: null }))]);

let waiting = null;
let commentUrl = "";

function catchUp() {
  const isWriting = document.activeElement === byId("reason");
  byId("moved-on").hidden = !(waiting && isWriting);
  if (!waiting || isWriting) return;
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
// Later, so that the reason is saved first.
byId("reason").addEventListener("blur", () => setTimeout(catchUp));

aimComment();
follow((fresh) => {
  const next = JSON.parse(fresh.getElementById("sheet").textContent);
  waiting = subjectOf(next) === subjectOf(sheet) ? null : next;
  catchUp();
  aimComment();
});
