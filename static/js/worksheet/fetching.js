// @ts-check
// Asking the server for the grid, and telling it what is no change to the study.
import { csrfToken } from "../api.js";
import { config } from "./config.js";

const TIMEOUT_MS = 30_000;

/** @returns {{pulse: number, counts?: Record<string, number>, folded: number[], steps: number[], isFiltered?: boolean}} */
export const facts = () => JSON.parse(document.getElementById("facts")?.textContent ?? "{}");

/** @type {(url: string | URL, options?: RequestInit) => Promise<Response>} */
export async function fetched(url, options = {}) {
  const response = await fetch(url, { signal: AbortSignal.timeout(TIMEOUT_MS), ...options }).catch(() => null);
  if (response?.ok && !response.redirected) return response;
  const passes = !response || response.status >= 500;
  throw new Error(passes ? gettext("The server cannot be reached.") : gettext("This can no longer be read. Reload the page."));
}

/** @param {Response} response Made and escaped by the server's own template. */
export async function markupOf(response) {
  const template = document.createElement("template");
  template.innerHTML = await response.text();
  return template.content;
}

/** The rows that a filter shows stay until the page is loaded again, as in a spreadsheet.
 * @param {Record<string, string>} changes To the page's own query. */
export async function fetchGrid(changes = {}) {
  const url = new URL(location.href);
  const shown = [...document.querySelectorAll("#sheet tr[data-chain]")].map((row) => row.getAttribute("data-chain"));
  const pinned = facts().isFiltered && !changes.page ? shown.join(" ") : "";
  for (const [name, value] of Object.entries(changes)) url.searchParams.set(name, value);
  return markupOf(await fetched(url, { headers: { "X-Fragment": "grid", "X-Pinned": pinned } }));
}

/** @type {(route: "view" | "live", values: Record<string, unknown>) => Promise<Response>} */
export function tell(route, values) {
  const body = new URLSearchParams(Object.entries(values).map(([name, value]) => [name, JSON.stringify(value)]));
  const keepalive = route === "live"; // It must outlast the page.
  return fetched(`${config.pages}${route}/`, { method: "POST", body, headers: { "X-CSRFToken": csrfToken() }, keepalive });
}
