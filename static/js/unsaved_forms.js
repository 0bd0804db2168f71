// @ts-check
// Asks before a link, another form or the browser leaves a page on which a form holds unsaved input.
// It guards each form that posts, and any with data-guarded. A form or a control opts out with data-unguarded.
import { ask, element } from "./dom.js";

/** @typedef {HTMLInputElement & HTMLSelectElement} Control */

// A password manager fills in the forms that ask for the present password.
const GUARDED = "form:is([method=post i], [data-guarded]):not([data-unguarded], :has([autocomplete=current-password]))";
const EDITABLE = ":is(input, select, textarea):not([type=hidden], [type=search], [readonly], :disabled, [data-unguarded])";

let mayLeave = false;

/** @param {Control} control */
const stateOf = (control) => JSON.stringify([control.value, control.checked, [...(control.selectedOptions ?? [])].map(({ index }) => index)]);

/** Not known from events, since typing can begin before this script has run. @param {Control} control */
function isChanged(control) {
  const untouched = /** @type {Control} */ (control.cloneNode(true));
  untouched.removeAttribute("form");
  element("form", {}, untouched).reset();
  return stateOf(untouched) !== stateOf(control);
}

/** @param {HTMLFormElement} form */
function unsavedIn(form) {
  const controls = /** @type {Control[]} */ ([...form.elements].filter((each) => each.matches(EDITABLE)));
  // What the server sent back with a refusal is not saved either.
  const wasRefused = form.matches("[method=post i]:has(.errorlist:not(:empty), .notice.error)");
  return controls.find(isChanged) ?? (wasRefused ? controls.find(({ value }) => value) : undefined);
}

/** @param {HTMLFormElement} [beingSent] */
function firstUnsaved(beingSent) {
  const forms = [...document.forms].filter((form) => form !== beingSent && form.matches(GUARDED));
  return forms.map(unsavedIn).find(Boolean);
}

/**
 * In a dialog of our own, because Safari on a phone never asks for a page.
 * @param {Event} event
 * @param {Control} unsaved
 * @param {() => void} goOn
 */
async function askFirst(event, unsaved, goOn) {
  event.preventDefault();
  const text = gettext("This page holds changes that are not saved. If you go on, they are lost.");
  const buttons = { stay: gettext("Keep editing"), leave: gettext("Discard and go on") };
  if ((await ask(gettext("Unsaved changes"), [element("p", {}, text)], buttons)) === "leave") {
    mayLeave = true;
    goOn();
  } else {
    unsaved.closest("details")?.setAttribute("open", "");
    unsaved.focus();
  }
}

/** @type {HTMLFormElement | null} */
let sentAnyway = null;

// On the window, so that a page's own script has had its say.
window.addEventListener("submit", (event) => {
  const form = /** @type {HTMLFormElement} */ (event.target);
  if (event.defaultPrevented || form === sentAnyway || form.matches("[method=dialog i], [target=_blank]")) return;
  const unsaved = firstUnsaved(form);
  mayLeave = !unsaved;
  if (!unsaved) return;
  askFirst(event, unsaved, () => {
    sentAnyway = form;
    form.requestSubmit(event.submitter?.isConnected ? event.submitter : null);
    sentAnyway = null;
  });
});

window.addEventListener("click", (event) => {
  const link = /** @type {Element} */ (event.target).closest("a[href]:not([download], [target=_blank])");
  const opensElsewhere = event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;
  if (!(link instanceof HTMLAnchorElement) || event.defaultPrevented || opensElsewhere) return;
  const staysHere = link.href.startsWith(`${location.href.split("#")[0]}#`);
  const unsaved = !staysHere && firstUnsaved();
  if (unsaved) askFirst(event, unsaved, () => location.assign(link.href));
});

window.addEventListener("beforeunload", (event) => {
  if (!mayLeave && firstUnsaved()) event.preventDefault();
  // The page stays if the reply is a download.
  mayLeave = false;
});
