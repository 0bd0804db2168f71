// @ts-check
// Reads the file again as its controls change. Until the result is on show, nothing can be confirmed.
import { morph } from "./morph.js";

/** @typedef {HTMLInputElement & HTMLSelectElement} Control */

// Arrow keys change a closed list at each step, and reading a large file takes seconds.
const PAUSE_MS = 250;
const form = /** @type {HTMLFormElement} */ (document.getElementById("reading"));
/** @type {AbortController | null} */
let pending = null;
let readings = 0;

const controls = () => /** @type {Control[]} */ ([...form.querySelectorAll("select, input:not([type=hidden])")]);

/** @param {Control} select */
const defaultIndex = (select) => Math.max(0, [...select.options].findIndex((option) => option.defaultSelected));

/** @param {Control} control */
const isChanged = (control) => (control.options ? control.selectedIndex !== defaultIndex(control) : control.value !== control.defaultValue);

/** Keeps the control in use where it is on the screen, whatever changes around it. @param {() => void} change */
function inPlace(change) {
  const focused = document.activeElement;
  const anchor = focused && form.contains(focused) ? focused : null;
  const before = (anchor ?? form).getBoundingClientRect();
  const sheet = anchor?.closest(".sheet");
  change();
  if (!anchor) {
    if (before.top < 0) scrollBy(0, form.getBoundingClientRect().top - before.top);
  } else if (anchor.isConnected) {
    const now = anchor.getBoundingClientRect();
    sheet?.scrollBy(now.left - before.left, 0);
    scrollBy(0, now.top - before.top);
  } else {
    (document.getElementById(anchor.id) ?? /** @type {HTMLElement | null} */ (sheet))?.focus();
  }
}

/** @param {string} text */
const say = (text) => inPlace(() => document.getElementById("reading-status")?.replaceChildren(text));

/** @param {number} delay @param {HTMLElement | null} [submitter] */
function readAgain(delay, submitter) {
  pending?.abort();
  const { signal } = (pending = new AbortController());
  document.querySelector("#confirm button")?.setAttribute("disabled", "");
  say(gettext("Reading it again…"));
  const fields = [...new FormData(form, submitter)].filter(([name, value]) => value || name.startsWith("was-"));
  const address = `${location.pathname}?${new URLSearchParams(fields.map(([name, value]) => [name, String(value)]))}`;
  setTimeout(async () => {
    try {
      const reply = await fetch(address, { signal });
      const page = new DOMParser().parseFromString(await reply.text(), "text/html");
      if (signal.aborted) return;
      // Signed out, or imported in another window: that page says so itself.
      if (!page.getElementById("reading")) return location.assign(address);
      pending = null;
      history.replaceState(null, "", address);
      inPlace(() => show(page));
    } catch {
      if (!signal.aborted) say(gettext("The server did not answer. Your choices are still here: press “Read it again”."));
    }
  }, delay);
}

/** @param {Document} page */
function show(page) {
  for (const id of ["outcome", "as-read"]) {
    document.getElementById(id)?.replaceChildren(...(page.getElementById(id)?.childNodes ?? []));
  }
  morph(form, /** @type {Element} */ (page.getElementById("reading")));
  // The server drops the choices that were made for another sheet.
  for (const control of controls()) {
    if (control.options) control.selectedIndex = defaultIndex(control);
    else if (control !== document.activeElement) control.value = control.defaultValue;
  }
  // A script that is put into a page does not run, and a module runs once for each address.
  for (const script of document.querySelectorAll("#outcome script")) import(`${script.getAttribute("src")}?${++readings}`);
}

/** @param {Control} control */
function noticeChange(control) {
  const shown = document.querySelector("#confirm [name=shown]");
  if (control.name !== "name" || pending) return readAgain(PAUSE_MS);
  // The name changes nothing that is on show, so it needs no new preview.
  if (shown instanceof HTMLInputElement) {
    const query = new URLSearchParams(shown.value);
    query.set("name", control.value);
    shown.value = String(query);
  }
}

if (form) {
  form.addEventListener("input", ({ target }) => noticeChange(/** @type {Control} */ (target)));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    readAgain(0, event.submitter);
  });
  // The controls work before this script has arrived.
  controls().filter(isChanged).forEach(noticeChange);
}
