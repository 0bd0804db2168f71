// @ts-check
// The counts in the side bar. They need the audit, so no page waits for them.
import { call } from "../api.js";

const SHORTEST_PAUSE_MS = 3000;
// In a large study the audit takes seconds. This keeps it to a small share of the server's time.
const PAUSE_PER_WAIT = 10;

/** @type {Record<string, (count: number) => string>} */
const MEANINGS = {
  answers_left: (n) => ngettext("You have %s answer left", "You have %s answers left", n),
  disputes: (n) => ngettext("%s dispute is open", "%s disputes are open", n),
  to_review: (n) => ngettext("%s rating is to review", "%s ratings are to review", n),
  late_actions: (n) => ngettext("%s action is late", "%s actions are late", n),
  findings: (n) => ngettext("%s finding", "%s findings", n),
  approvals: (n) => ngettext("%s revision waits for your approval", "%s revisions wait for your approval", n),
};
/** @type {Record<string, string>} */
const SHORT = { answers_left: gettext("%s left"), late_actions: gettext("%s late") };

/**
 * @param {HTMLElement} nav
 * @param {Record<string, number>} counts
 */
function draw(nav, counts) {
  for (const badge of /** @type {NodeListOf<HTMLElement>} */ (nav.querySelectorAll("[data-count]"))) {
    const key = badge.dataset.count ?? "";
    const count = counts[key] ?? 0;
    const figure = count.toLocaleString(document.documentElement.lang);
    badge.textContent = count ? (SHORT[key] ?? "%s").replace("%s", figure) : "";
    /** @type {HTMLElement} */ (badge.parentElement).title = count ? MEANINGS[key](count).replace("%s", figure) : "";
  }
}

/** @param {HTMLElement} nav */
export function keepCounts(nav) {
  const key = `counts:${nav.dataset.member}`;
  let isStale = true, isInView = false, isFetching = false;
  let pause = SHORTEST_PAUSE_MS, timer = 0;

  async function refresh() {
    if (!isStale || !isInView || isFetching || timer || document.hidden) return;
    [isStale, isFetching] = [false, true];
    const start = performance.now();
    // No count is better than one that may be wrong.
    const counts = await call("GET", nav.dataset.counts).catch(() => ({}));
    pause = Math.max(SHORTEST_PAUSE_MS, PAUSE_PER_WAIT * (performance.now() - start));
    isFetching = false;
    draw(nav, counts);
    sessionStorage.setItem(key, JSON.stringify(counts));
    if (isStale) refreshSoon();
  }

  function refreshSoon() {
    isStale = true;
    timer ||= setTimeout(() => {
      timer = 0;
      refresh();
    }, pause);
  }

  // Those of the page before, so that the bar does not flicker from page to page.
  draw(nav, JSON.parse(sessionStorage.getItem(key) ?? "{}"));
  new IntersectionObserver((changes) => {
    isInView = changes[changes.length - 1].isIntersecting;
    refresh();
  }).observe(nav);
  document.addEventListener("study-changed", refreshSoon);
  document.addEventListener("visibilitychange", () => {
    isStale = true;
    refresh();
  });
}
