// On a closed round's page: the answers that this browser could not send in time.
import { element } from "./dom.js";
import { ratingText } from "./ratings.js";

const notice = document.querySelector("[data-unsent]");
const keys = notice ? Object.keys(localStorage).filter((key) => key.startsWith(`${notice.dataset.unsent}:`)) : [];
const entries = keys.flatMap((key) => Object.values(JSON.parse(localStorage.getItem(key))));

if (entries.length) {
  const line = ({ chain, criterion, answer }) =>
    element("li", {}, `${chain} ${criterion}: ${answer ? `${ratingText(answer.value ?? "?")} ${answer.reason ?? ""}` : "—"}`);
  const dismiss = element("button", { className: "small" }, gettext("Dismiss"));
  dismiss.addEventListener("click", () => {
    for (const key of keys) localStorage.removeItem(key);
    notice.hidden = true;
  });
  notice.append(
    element("p", {}, gettext("The round closed before this device could send these answers. Tell the lead.")),
    element("ul", {}, ...entries.map(line)),
    dismiss,
  );
  notice.hidden = false;
}
