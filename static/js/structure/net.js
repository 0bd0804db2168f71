// @ts-check
// The failure net: linking, unlinking, folding, and moving about it by keyboard.
import { call } from "../api.js";
import { fill, showStatus } from "../dom.js";
import { askThen, fetchMarkup, formOf, obey, part, redraw, showForm, within } from "./dialogs.js";

const PAUSE_MS = 200;
const view = part("view");
const { api, mode: focus = "", choices } = view.dataset;

/** @param {string} id */
const select = (id) => /** @type {HTMLSelectElement} */ (part(id));
/** @param {string | undefined} id */
const modeUrl = (id) => `${api}failure-modes/${id}/`;

/**
 * @param {string} message
 * @param {string | undefined} mode The box to go to, if it is still there.
 */
async function show(message, mode) {
  const folded = [...view.querySelectorAll(".box:has([aria-expanded=false])")].map((box) => box.id);
  await redraw(location.href);
  const box = part(`mode-${mode}`) ?? part(`mode-${focus}`);
  for (const each of folded.map(part)) {
    const button = each?.querySelector("[aria-expanded]");
    if (button && !each.closest("li")?.contains(box)) setUnfolded(button, false);
  }
  within(box, ".name").focus();
  showStatus("saved", message);
}

/** @param {string} side */
async function listModes(side) {
  const search = /** @type {HTMLInputElement} */ (part("link-search"));
  const q = search.value;
  const markup = await fetchMarkup(`${choices}?${new URLSearchParams({ side, q })}`);
  if (search.value !== q) return;
  const modes = select("link-mode");
  const chosen = modes.value;
  modes.innerHTML = markup; // Made and escaped by the server's own template.
  const offered = [...modes.options].filter((option) => !option.disabled).map((option) => option.value);
  modes.value = offered.length === 1 ? offered[0] : chosen;
  if (modes.value !== chosen) for (const type of ["input", "change"]) modes.dispatchEvent(new Event(type, { bubbles: true }));
}

/**
 * @param {string} id
 * @param {{code: string, text?: string, cause?: string}[]} rows
 */
function offer(id, rows) {
  const options = rows.map(({ code, text, cause }) => new Option(`${code} ${text ?? cause}`.slice(0, 100), code));
  select(id).replaceChildren(select(id).options[0], ...options);
  select(id).value = "";
}

/** What each end has already, and might be the other. @param {() => string[]} ends */
async function listSides(ends) {
  const [lower, higher] = ends();
  offer("link-effect", []);
  offer("link-chain", []);
  if (!lower || !higher) return;
  const [below, above] = await Promise.all([lower, higher].map((id) => call("GET", `${modeUrl(id)}net/`)));
  if (ends().join() !== [lower, higher].join()) return;
  /** @type {(net: any) => any[]} */
  const chainsOf = (net) => net.chains.filter((/** @type {any} */ x) => x.failure_mode === net.failure_mode);
  const own = chainsOf(below).flatMap((chain) => chain.effects);
  const linked = above.links.flatMap((/** @type {any} */ link) => link.causes);
  offer("link-effect", below.effects.filter((/** @type {any} */ x) => own.includes(x.code) && !x.failure_mode));
  offer("link-chain", chainsOf(above).filter(({ code }) => !linked.includes(code)));
}

/**
 * @param {string} title
 * @param {() => string[]} ends The lower mode and the higher.
 */
function askForLink(title, ends) {
  part("link-title").textContent = title;
  return showForm(part("link-dialog"), (query) => {
    const [lower, higher] = ends();
    const [effect, chain] = ["link-effect", "link-chain"].map((id) => select(id).value || null);
    return call("POST", `${modeUrl(lower)}links/${query}`, { leads_to: Number(higher), effect, chain });
  });
}

/** @param {string[]} ids The fields of the dialog that are to be seen. */
function resetDialog(ids) {
  formOf(part("link-dialog")).reset();
  for (const id of ["link-search", "link-mode", "link-effect", "link-chain"]) {
    select(id).disabled = !ids.includes(id);
    /** @type {HTMLElement} */ (part(id).parentElement).hidden = !ids.includes(id);
  }
}

/** @param {HTMLElement} button */
async function link({ dataset: { side = "" } }) {
  const modes = select("link-mode");
  const ends = () => (side === "above" ? [focus, modes.value] : [modes.value, focus]);
  /** @param {Error} error */
  const report = (error) => showStatus("failed", error.message);
  let timer = 0;
  resetDialog(["link-search", "link-mode", "link-effect", "link-chain"]);
  modes.onchange = () => listSides(ends).catch(report);
  part("link-search").oninput = () => {
    clearTimeout(timer);
    timer = setTimeout(() => listModes(side).catch(report), PAUSE_MS);
  };
  await listSides(ends);
  await listModes(side);
  const title = side === "above" ? gettext("What does %(name)s lead to?") : gettext("What leads to %(name)s?");
  const name = within(view, ".focus .name").textContent;
  if (await askForLink(fill(title, { name }), ends)) await show(gettext("Linked"), modes.value);
}

/** @param {HTMLElement} button */
const linkOf = (button) => /** @type {HTMLElement} */ (button.closest(".tools")).dataset;

/** @param {HTMLElement} button */
async function complete(button) {
  const { lower = "", higher = "", lowerName, higherName, lacks = "" } = linkOf(button);
  const box = button.closest(".below") ? lower : higher;
  resetDialog(lacks.split(" ").map((side) => `link-${side}`));
  await listSides(() => [lower, higher]);
  const title = fill(gettext("Complete the link from %(lowerName)s to %(higherName)s"), { lowerName, higherName });
  if (await askForLink(title, () => [lower, higher])) await show(gettext("Linked"), box);
}

/** @param {HTMLElement} button */
async function unlink(button) {
  const { lower, higher, lowerName, higherName } = linkOf(button);
  const box = button.closest(".below") ? higher : lower;
  const text = gettext(
    "%(lowerName)s will no longer have %(higherName)s as an effect, nor take its severity. The cause stays, as text. If any severity would fall, you are told first.",
  );
  const words = { title: gettext("Unlink?"), text: fill(text, { lowerName, higherName }), yes: gettext("Unlink") };
  if (await askThen(words, (query) => call("DELETE", `${modeUrl(lower)}links/${higher}/${query}`))) {
    await show(gettext("Unlinked"), box);
  }
}

/**
 * @param {Element} button
 * @param {boolean} unfolded
 */
function setUnfolded(button, unfolded) {
  button.ariaExpanded = String(unfolded);
  button.closest(".node")?.nextElementSibling?.classList.toggle("folded", !unfolded);
}

/** @param {boolean} unfolded */
const setAll = (unfolded) => view.querySelectorAll("[aria-expanded]").forEach((each) => setUnfolded(each, unfolded));

/**
 * As the boxes lie on the screen. In an outline, Right goes inward on both sides.
 * @param {Element} node
 * @param {string} key
 */
function nodeBeside(node, key) {
  const centre = within(view, ".focus .node");
  const isAcross = getComputedStyle(within(view, ".net")).display === "flex";
  const item = node.closest("li");
  if (key === "ArrowUp" || key === "ArrowDown") {
    const { left } = node.getBoundingClientRect();
    const column = [...view.querySelectorAll(".node")].filter(
      (each) => each.checkVisibility() && (!isAcross || Math.abs(each.getBoundingClientRect().left - left) < 2),
    );
    return column[column.indexOf(node) + (key === "ArrowUp" ? -1 : 1)];
  }
  if (!item) return view.querySelector(key === "ArrowLeft" ? ".above .node" : ".below .node");
  if ((key === "ArrowLeft") !== (isAcross && node.closest(".above") !== null)) {
    return item.parentElement?.closest("li")?.firstElementChild ?? centre;
  }
  const button = node.querySelector("[aria-expanded]");
  if (button) setUnfolded(button, true);
  return item.querySelector(":scope > ul .node");
}

view.addEventListener("keydown", (event) => {
  const node = /** @type {Element} */ (event.target).closest(".node");
  if (!node || !event.key.startsWith("Arrow") || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  const next = nodeBeside(node, event.key);
  if (next) within(next, ".name").focus();
});
// The box that a repeated mode points to may be folded away.
view.addEventListener("click", (event) => /** @type {Element} */ (event.target).closest("a[href^='#']") && setAll(true));

window.addEventListener("beforeprint", () => view.querySelector(".long")?.classList.remove("across"));
window.addEventListener("afterprint", () => view.querySelector(".long:not(.deep)")?.classList.add("across"));

obey({
  link,
  complete,
  unlink,
  fold: (button) => setUnfolded(button, button.ariaExpanded === "false"),
  "fold-all": () => setAll(false),
  "unfold-all": () => setAll(true),
  print: () => window.print(),
});
