// On a closed round's page: the answers that this browser could not send in time.
import { element } from "./dom.js";
import { ratingText } from "./ratings.js";

const notice = document.querySelector("[data-unsent]");
const stored = (prefix) => (notice ? Object.keys(localStorage).filter((key) => key.startsWith(`${prefix}${notice.dataset.unsent}:`)) : []);
const read = (key) => JSON.parse(localStorage.getItem(key));
const keys = [...stored(""), ...stored("draft:")];
const entries = [
  ...stored("").flatMap((key) => Object.values(read(key))),
  ...stored("draft:").map((key) => ({ chain: "", criterion: key.split(":").at(-1), answer: { value: read(key) } })),
];

const isOrdering = (value) => Array.isArray(value?.[0]);
const inWords = (value) => (isOrdering(value) ? value.map(([item]) => item).join(" › ") : ratingText(value ?? "?"));

if (entries.length) {
  const line = ({ chain, effect, criterion, answer }) =>
    element("li", {}, `${effect ?? chain} ${criterion}: ${answer ? `${inWords(answer.value)} ${answer.reason ?? ""}` : "—"}`);
  const dismiss = element("button", { className: "small" }, gettext("Dismiss"));
  dismiss.addEventListener("click", () => {
    for (const key of keys) localStorage.removeItem(key);
    notice.hidden = true;
  });
  notice.append(
    element("p", {}, gettext("The round closed before these answers were finished and sent from this device. Tell the lead.")),
    element("ul", {}, ...entries.map(line)),
    dismiss,
  );
  notice.hidden = false;
}
