// @ts-check
// Ctrl+K: a combobox of pages, studies, chains and help.
import { element } from "../dom.js";
import { isHelp, openHelp } from "./help.js";
import { fetchPage, openOverlay } from "./overlay.js";

/** @typedef {{label: string, url: string, detail: string}} Hit */
/** @typedef {{groups: {title: string, hits: Hit[]}[], note: string}} Reply */

const PAUSE_MS = 100;
const button = /** @type {HTMLButtonElement} */ (document.getElementById("jump-button"));

/**
 * @param {Reply["groups"][0]} group
 * @param {number} number
 */
function drawGroup({ title, hits }, number) {
  const options = hits.map(({ label, url, detail }, position) =>
    element(
      "a",
      { id: `jump-${number}-${position}`, role: "option", href: url, tabIndex: -1 },
      element("span", {}, label),
      " ",
      element("span", { className: "hint" }, detail),
    ),
  );
  return element("div", { role: "group", ariaLabel: title }, element("p", { ariaHidden: "true" }, title), ...options);
}

export function openJump() {
  if (document.querySelector(".jump[open]")) return;
  const label = gettext("Go to a page, a study or a chain");
  const input = element("input", { role: "combobox", ariaLabel: label, placeholder: label, ariaAutoComplete: "list" });
  Object.assign(input, { ariaExpanded: "false", autocomplete: "off", spellcheck: false, maxLength: 200 });
  input.setAttribute("aria-controls", "jump-hits");
  const list = element("div", { id: "jump-hits", role: "listbox", ariaLabel: gettext("Matches"), hidden: true });
  const status = element("p", { className: "hint", role: "status" });
  const close = element("button", { className: "small" }, gettext("Close"));
  const dialog = openOverlay("jump", gettext("Search"), element("header", {}, input, close), list, status);
  /** @type {HTMLAnchorElement[]} */
  let options = [];
  /** @type {string | null} The text that the options are for. */
  let shownFor = null;
  let active = 0, pause = 0, goesOnArrival = false;

  /** @param {number} position */
  function activate(position) {
    active = position;
    options.forEach((option, n) => (option.ariaSelected = String(n === active)));
    input.setAttribute("aria-activedescendant", options[active]?.id ?? "");
    options[active]?.scrollIntoView({ block: "nearest" });
  }

  async function search() {
    const text = input.value;
    /** @type {Reply} */
    const reply = await fetchPage(`${button.dataset.url}?q=${encodeURIComponent(text)}`)
      .then((response) => response.json())
      .catch((error) => ({ groups: [], note: error.message }));
    if (text !== input.value || !dialog.open) return;
    shownFor = text;
    list.replaceChildren(...reply.groups.map(drawGroup));
    options = [...list.querySelectorAll("a")];
    list.hidden = !options.length;
    input.ariaExpanded = String(!list.hidden);
    const usual = options.length ? gettext("↑ ↓ to choose, Enter to go") : gettext("Nothing matches. Try a chain's code, or fewer words.");
    status.textContent = reply.note || usual;
    activate(0);
    if (goesOnArrival) options[0]?.click();
    goesOnArrival = false;
  }

  input.addEventListener("input", () => {
    goesOnArrival = false;
    clearTimeout(pause);
    pause = setTimeout(search, PAUSE_MS);
  });
  input.addEventListener("keydown", (/** @type {KeyboardEvent} */ event) => {
    // Safari sends the Enter that confirms a word in an input method with this code alone.
    if (event.isComposing || event.keyCode === 229) return;
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && options.length) activate((active + step + options.length) % options.length);
    // A quick Enter means the best match of the whole text, not of what was typed before.
    else if (event.key === "Enter" && shownFor !== input.value) goesOnArrival = true;
    else if (event.key === "Enter") options[active]?.click();
    else return;
    event.preventDefault();
  });
  list.addEventListener("click", (/** @type {MouseEvent} */ event) => {
    const option = /** @type {Element} */ (event.target).closest("a");
    if (!option || event.ctrlKey || event.metaKey) return;
    dialog.close();
    if (!isHelp(option.href)) return;
    event.preventDefault();
    openHelp(option.href);
  });
  close.addEventListener("click", () => dialog.close());
  search();
}

button.addEventListener("click", openJump);
if (/Mac|iPad|iPhone/.test(navigator.userAgent)) button.querySelector("kbd")?.replaceChildren("⌘ K");
