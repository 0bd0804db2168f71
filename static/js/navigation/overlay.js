// @ts-check
// A dialog over a page that may have keys of its own, and input that is not saved yet.
import { element } from "../dom.js";

/**
 * @param {string} className
 * @param {string} label
 * @param {Node[]} children
 * @returns {HTMLDialogElement} It is open, and leaves the page when it closes.
 */
export function openOverlay(className, label, ...children) {
  const dialog = element("dialog", { className, ariaLabel: label }, ...children);
  // The grid and the scoring page listen on the document, and must not hear what is typed here.
  for (const kind of ["keydown", "keyup", "paste", "copy", "cut"]) {
    dialog.addEventListener(kind, (/** @type {Event} */ event) => event.stopPropagation());
  }
  // Its content fills it, so only the backdrop is the dialog itself.
  dialog.addEventListener("click", (/** @type {Event} */ event) => event.target === dialog && dialog.close());
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/**
 * A page that wants a sign-in answers with a redirect, which must not pass for the reply.
 * @param {string} url
 */
export async function fetchPage(url) {
  const response = await fetch(url, { signal: AbortSignal.timeout(30_000) }).catch(() => null);
  if (response?.redirected) throw new Error(gettext("You are signed out. Sign in again in another tab."));
  if (!response?.ok) throw new Error(gettext("The server cannot be reached."));
  return response;
}
