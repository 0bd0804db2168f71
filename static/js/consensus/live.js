// Keeps a page up to date. The server answers a poll with nothing unless something has changed.
import { byId } from "../dom.js";

const POLL_MS = 600;
const TIMEOUT_MS = 4000;

const parse = (markup) => new DOMParser().parseFromString(markup, "text/html");
const partsOf = (page) => [...page.querySelectorAll("[data-part]")];

// What each part was when it came: a part that has not changed is left alone, with what is typed in it.
const arrived = new Map(partsOf(document).map((part) => [part.dataset.part, signature(part)]));

function signature(part) {
  return part.dataset.key ?? part.outerHTML;
}

function showChanges(fresh, prefix = "") {
  for (const part of partsOf(fresh).filter(({ dataset }) => dataset.part.startsWith(prefix))) {
    const name = part.dataset.part;
    const shown = document.querySelector(`[data-part="${CSS.escape(name)}"]`);
    // Made and escaped by the server's own template.
    if (arrived.get(name) !== signature(part)) shown?.replaceWith(part.cloneNode(true));
    arrived.set(name, signature(part));
  }
}

/** `prefix` narrows it to the parts whose names start with it. */
export async function refresh(prefix) {
  const response = await fetch(location);
  if (response.ok && !response.redirected) showChanges(parse(await response.text()), prefix);
}

/** `onChange` is given the fresh page. */
export function follow(onChange = () => {}) {
  const notice = byId("connection");
  let pulse = notice.dataset.pulse;
  (async function poll() {
    try {
      const response = await fetch(`${location.pathname}?since=${pulse}`, { signal: AbortSignal.timeout(TIMEOUT_MS) });
      notice.hidden = response.ok && !response.redirected;
      notice.textContent = gettext("This page can no longer follow the workshop. Reload it.");
      if (notice.hidden && response.status === 200) {
        const fresh = parse(await response.text());
        pulse = fresh.getElementById("connection").dataset.pulse;
        showChanges(fresh);
        onChange(fresh);
      }
    } catch (error) {
      if (!(error instanceof TypeError || error instanceof DOMException)) throw error;
      notice.textContent = gettext("No connection. This page catches up when it is back.");
      notice.hidden = false;
    } finally {
      setTimeout(poll, POLL_MS);
    }
  })();
}
