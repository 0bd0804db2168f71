// @ts-check
// The side panel, which follows the active chain.
import { element } from "../dom.js";
import { config } from "./config.js";
import { fetched, markupOf, tell } from "./fetching.js";
import { active, sheet } from "./grid.js";
import { activeChain } from "./live.js";
import { restoreDrafts, sendFormsOf } from "./panel_forms.js";

const PAUSE_MS = 120;
const panel = /** @type {HTMLElement} */ (document.getElementById("panel"));
const toggle = /** @type {HTMLElement} */ (document.querySelector("[aria-controls=panel]"));
const hasRoom = matchMedia("(min-width: 75rem)").matches;

// Each part as it came. One that has not changed is left alone, with the focus and what is typed.
/** @type {Map<string | null, string>} */
let arrived = new Map();
let latest = 0;
let timer = 0;

async function load() {
  const [chain, turn] = [activeChain(), (latest += 1)];
  if (panel.hidden) return;
  try {
    if (!chain) throw new Error(gettext("Go to a chain's row to see its ratings, actions and discussion."));
    const fresh = await markupOf(await fetched(`${config.pages}${chain}/`));
    if (turn === latest) show(fresh, String(chain));
  } catch (error) {
    if (turn !== latest) return;
    delete panel.dataset.chain;
    panel.replaceChildren(element("p", { className: "hint" }, /** @type {Error} */ (error).message));
  }
  panel.inert = false;
}

/** @type {(fresh: DocumentFragment, chain: string) => void} */
function show(fresh, chain) {
  const parts = [...fresh.querySelectorAll("[data-part]")];
  const [before, hadFocus] = [arrived, panel.contains(document.activeElement)];
  const { id = "" } = /** @type {HTMLInputElement | null} */ (document.activeElement)?.form ?? {};
  const name = document.activeElement?.getAttribute("name");
  arrived = new Map(parts.map((part) => [part.getAttribute("data-part"), part.outerHTML]));
  if (panel.dataset.chain === chain) {
    for (const part of parts) {
      const key = part.getAttribute("data-part");
      if (before.get(key) !== part.outerHTML) panel.querySelector(`[data-part="${key}"]`)?.replaceWith(part);
    }
  } else {
    panel.dataset.chain = chain;
    panel.replaceChildren(fresh);
    panel.scrollTop = 0;
  }
  restoreDrafts(panel);
  if (hadFocus && !panel.contains(document.activeElement)) {
    /** @type {HTMLElement} */ (panel.querySelector(`[id="${id}"] [name="${name}"]`) ?? panel).focus();
  }
}

/** @param {boolean} isOpen */
function setOpen(isOpen) {
  if (!isOpen && panel.contains(document.activeElement)) leave();
  panel.hidden = !isOpen;
  toggle.ariaExpanded = String(isOpen);
  load();
}

const leave = () => /** @type {HTMLElement | null} */ (active)?.focus();

export function togglePanel() {
  setOpen(panel.hidden);
  // In a narrow window or over the control plan it hides columns, so that choice is for the moment.
  if (hasRoom && location.pathname === config.pages) tell("view", { panel: !panel.hidden }).catch(() => {});
}

export function enterPanel() {
  if (panel.hidden) togglePanel();
  panel.inert = false;
  panel.focus();
}

export function followActiveChain() {
  sendFormsOf(panel, load);
  sheet?.addEventListener("activated", () => {
    if (String(activeChain()) === panel.dataset.chain && !panel.inert) return;
    // Until the new chain is there, a click would act on the old one.
    panel.inert = !panel.hidden;
    latest += 1;
    clearTimeout(timer);
    timer = setTimeout(load, PAUSE_MS);
  });
  document.addEventListener("study-changed", load);
  panel.addEventListener("keydown", (event) => {
    if (event.isComposing || (event.key !== "Escape" && event.key !== "F6")) return;
    event.preventDefault();
    if (hasRoom) leave();
    else setOpen(false);
  });
  setOpen(hasRoom && config.panel);
}
