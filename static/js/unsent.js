// On a closed round's page: the answers that this browser could not send in time.
import { element } from "./dom.js";
import { ratingText } from "./ratings.js";

const notice = document.querySelector("[data-unsent]");
const entries = Object.values(JSON.parse((notice && localStorage.getItem(notice.dataset.unsent)) ?? "{}"));

if (entries.length) {
  const line = ({ chain, criterion, answer }) =>
    element("li", {}, `${chain} ${criterion}: ${answer ? `${ratingText(answer.value ?? "?")} ${answer.reason ?? ""}` : "—"}`);
  const dismiss = element("button", { className: "small" }, gettext("Dismiss"));
  dismiss.addEventListener("click", () => {
    localStorage.removeItem(notice.dataset.unsent);
    notice.hidden = true;
  });
  notice.append(
    element("p", {}, gettext("The round closed before this device could send these answers. Tell the lead.")),
    element("ul", {}, ...entries.map(line)),
    dismiss,
  );
  notice.hidden = false;
}
