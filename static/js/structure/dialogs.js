// @ts-check
// Dialogs that stay open until the server has taken their change, so that nothing typed is lost.
import { Refusal } from "../api.js";
import { showStatus } from "../dom.js";

// Refusals that only want to hear that the user means it.
const WARNINGS = ["lowers_severity", "has_judgements"];

/** @param {string} id */
export const part = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * @param {ParentNode} parent
 * @param {string} selector
 */
export const within = (parent, selector) => /** @type {HTMLElement} */ (parent.querySelector(selector));

/** @param {HTMLElement} dialog */
export const formOf = (dialog) => /** @type {HTMLFormElement} */ (dialog.querySelector("form"));

/**
 * Resolves to whether the change was made.
 * @param {HTMLElement} element
 * @param {(query: string) => Promise<unknown>} send Is given what to add to its address.
 * @returns {Promise<boolean>}
 */
export function showForm(element, send) {
  const dialog = /** @type {HTMLDialogElement} */ (element);
  const form = formOf(dialog);
  const [notice, usual, anyway] = ["[role=alert]", ".primary", "[value=anyway]"].map((x) => within(form, x));
  /** @param {boolean} warns */
  const offerAnyway = (warns) => ([usual.hidden, anyway.hidden] = [warns, !warns]);
  let sending = false;
  offerAnyway(false);
  notice.hidden = true;
  // Consent is to what was warned of, and not to another choice.
  form.oninput = () => {
    notice.hidden ||= !anyway.hidden;
    offerAnyway(false);
  };
  within(form, "[value=cancel]").onclick = () => sending || dialog.close("");
  dialog.oncancel = (event) => sending && event.preventDefault();
  form.onsubmit = async (event) => {
    event.preventDefault();
    if (sending) return;
    sending = true;
    try {
      await send(event.submitter === anyway ? "?confirm=true" : "");
      dialog.close("done");
    } catch (refusal) {
      if (!(refusal instanceof Refusal)) throw refusal;
      const warns = WARNINGS.includes(refusal.code);
      Object.assign(notice, { hidden: false, textContent: refusal.message });
      notice.className = warns ? "notice warning" : "notice error";
      offerAnyway(warns);
      // Not on the new button, where a second Enter would agree to what has not been read.
      if (warns) within(form, "[value=cancel]").focus();
    } finally {
      sending = false;
    }
  };
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue === "done")));
}

/**
 * @param {{title: string, text: string, yes: string}} words
 * @param {(query: string) => Promise<unknown>} send
 */
export function askThen({ title, text, yes }, send) {
  part("question-title").textContent = title;
  part("question-text").textContent = text;
  within(part("question"), ".primary").textContent = yes;
  return showForm(part("question"), send);
}

/** @param {string | URL} url */
export async function fetchMarkup(url) {
  const response = await fetch(url).catch(() => null);
  if (!response?.ok || response.redirected) throw new Error(gettext("This cannot be fetched. Reload the page."));
  return response.text();
}

/** The server draws the page's view again. @param {string | URL} url */
export async function redraw(url) {
  const page = new DOMParser().parseFromString(await fetchMarkup(url), "text/html");
  part("view").replaceChildren(...within(page, "#view").childNodes);
  document.dispatchEvent(new Event("study-changed"));
}

/** Runs what a button's `data-command` names. @param {Record<string, (button: HTMLElement) => unknown>} commands */
export function obey(commands) {
  document.addEventListener("click", async (event) => {
    const button = /** @type {HTMLElement} */ (event.target).closest("[data-command]");
    if (!(button instanceof HTMLElement)) return;
    try {
      await commands[button.dataset.command ?? ""](button);
    } catch (error) {
      showStatus("failed", /** @type {Error} */ (error).message);
    }
  });
}
