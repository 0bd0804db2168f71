// @ts-check
// Follows what colleagues change, and shows who they are and which rows they are on.
import { element } from "../dom.js";
import { config } from "./config.js";
import { editor } from "./editor.js";
import { facts, fetchGrid, fetched, tell } from "./fetching.js";
import { active, sheet } from "./grid.js";
import { dropGoneRows, patch } from "./patching.js";
import { hasUnsaved, inTurn } from "./saving.js";

const POLL_MS = 700;
const PRESENCE_MS = 10_000;
const box = /** @type {HTMLElement} */ (sheet);
const connection = /** @type {HTMLElement} */ (document.getElementById("connection"));
const list = /** @type {HTMLElement} */ (document.getElementById("people"));

let isBehind = false;
let reported = { chain: /** @type {number | null} */ (null), at: 0 };

/** @typedef {{name: string, chain: number | null}} Person */

export const activeChain = () => Number(/** @type {HTMLElement | null} */ (active)?.parentElement?.dataset.about) || null;

/** In turn with the saves, so that it never shows a state from before one of them. */
export const catchUp = () =>
  inTurn(async () => {
    isBehind = patch(await fetchGrid());
    box.dispatchEvent(new Event("drawn"));
  });

/** @param {string} name */
const initials = (name) => name.trim().split(/\s+/).slice(0, 2).map((word) => [...word][0]).join("").toUpperCase();

/** @param {Person[]} people */
function showPeople(people) {
  if (list.dataset.names !== JSON.stringify(people.map(({ name }) => name))) {
    list.dataset.names = JSON.stringify(people.map(({ name }) => name));
    const badge = (/** @type {Person} */ { name }) => element("span", { role: "img", ariaLabel: name, title: name }, initials(name));
    list.replaceChildren(...people.map((person) => element("li", {}, badge(person))));
    list.hidden = !people.length;
  }
  for (const cell of box.querySelectorAll("[data-visitor]")) cell.removeAttribute("data-visitor");
  for (const { name, chain } of people) box.querySelector(`[data-about="${chain}"] > .code`)?.setAttribute("data-visitor", initials(name));
}

function reportPresence() {
  const chain = activeChain();
  if (chain === reported.chain && Date.now() - reported.at < PRESENCE_MS) return;
  reported = { chain, at: Date.now() };
  tell("live", { chain }).catch(() => (reported.at = 0));
}

async function poll() {
  try {
    if (document.hidden) return;
    const { pulse, people } = await (await fetched(`${config.pages}live/`)).json();
    reportPresence();
    if (pulse !== facts().pulse || (isBehind && !editor && !hasUnsaved())) await catchUp();
    showPeople(people);
    connection.hidden = true;
  } catch (error) {
    const said = `${/** @type {Error} */ (error).message} ${gettext("Changes by others are not shown.")}`;
    if (connection.textContent !== said) connection.textContent = said;
    connection.hidden = false;
  } finally {
    setTimeout(poll, POLL_MS);
  }
}

let announced = 0;
export function followColleagues() {
  announced = facts().pulse;
  box.addEventListener("activated", dropGoneRows);
  box.addEventListener("drawn", () => {
    const { counts = {}, pulse } = facts();
    for (const [name, count] of Object.entries(counts)) document.querySelector(`[data-chip="${name}"]`)?.replaceChildren(String(count));
    if (pulse !== announced) document.dispatchEvent(new Event("study-changed"));
    announced = pulse;
  });
  addEventListener("pagehide", () => tell("live", { leaving: true }).catch(() => {}));
  poll();
}
