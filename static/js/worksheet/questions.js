// What an edit may have to ask before it can be saved.
import { ask, element, field, fill } from "../dom.js";
import { fetchGrid } from "./fetching.js";
import { cellsAt, serverText } from "./grid.js";

const PAUSE_MS = 1200;
let lastKey = 0;
document.addEventListener("keydown", () => (lastKey = Date.now()), { capture: true });

/** A question that opened in mid-typing would take the keys that were meant for the next cell. */
async function pauseInTyping() {
  while (Date.now() - lastKey < PAUSE_MS || document.querySelector(".grid textarea")) {
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
}

/** Resolves to their text and the text that is to stand, which is missing if undecided. */
export async function settleClash({ place, text }) {
  await pauseInTyping();
  const reveal = `${place.kind}:${place.id}`;
  const theirs = serverText(cellsAt(place, await fetchGrid())[0] ?? cellsAt(place, await fetchGrid({ reveal }))[0]);
  const mine = element("textarea", { rows: 3, value: text });
  const outcomes = { mine: gettext("Save mine"), theirs: gettext("Keep theirs") };
  if (place.field) outcomes.both = gettext("Keep both");
  const choice = await ask(
    place.code
      ? fill(gettext("Someone else changed this cell of chain %(code)s"), place)
      : gettext("Someone else changed this cell"),
    [
      element("strong", {}, gettext("Theirs")),
      element("p", { className: "notice text" }, theirs || gettext("(empty)")),
      field(gettext("Yours"), mine),
      element("p", { className: "hint" }, place.field ? gettext("The history keeps both texts.") : ""),
    ],
    outcomes,
  );
  return { theirs, text: { mine: mine.value, theirs, both: `${theirs}\n${mine.value}` }[choice] };
}

export async function askForReason(why, edits) {
  await pauseInTyping();
  const cells = edits.slice(0, 10).map(({ place, text }) =>
    fill(gettext("Chain %(code)s: %(criterion)s = %(text)s"), { ...place, text }),
  );
  const reason = element("input", { maxLength: 10000 });
  const choice = await ask(gettext("Override the experts?"), [element("p", {}, cells.join("; ")), field(why, reason)], {
    save: gettext("Save"),
    cancel: gettext("Cancel"),
  });
  if (choice !== "save") return "";
  return reason.value.trim() || askForReason(why, edits);
}
