// @ts-check
// The help, in a panel over the page, so that nothing typed there is lost.
import { element } from "../dom.js";
import { fetchPage, openOverlay } from "./overlay.js";

const control = /** @type {HTMLAnchorElement} */ (document.getElementById("help-control"));
const index = control.dataset.index ?? "";

/** @param {string} url */
export function isHelp(url) {
  const { origin, pathname } = new URL(url, location.href);
  return origin === location.origin && pathname.startsWith(index);
}

/** @param {string} url */
async function articleAt(url) {
  const page = new DOMParser().parseFromString(await (await fetchPage(url)).text(), "text/html");
  const article = /** @type {HTMLElement} */ (page.querySelector(".manual"));
  article.classList.remove("card");
  // A heading's id could be one that the page beneath uses.
  for (const heading of /** @type {NodeListOf<HTMLElement>} */ (article.querySelectorAll("[id]"))) {
    heading.dataset.anchor = heading.id;
    heading.removeAttribute("id");
  }
  return article;
}

/** @param {string} first */
export function openHelp(first = control.href) {
  if (document.querySelector(".help-panel[open]")) return;
  const body = element("div", { className: "help-body", tabIndex: 0 });
  const back = element("button", { className: "small" }, gettext("Back"));
  const close = element("button", { className: "small" }, gettext("Close"));
  const apart = element("a", { target: "_blank" }, gettext("Open in a new tab"));
  const head = element("header", {}, element("a", { href: index }, gettext("All topics")), apart, back, close);
  const dialog = openOverlay("help-panel", gettext("Help"), head, body);
  /** @type {string[]} */
  const trail = [];

  /** @param {string} url */
  async function show(url) {
    trail.push(url);
    apart.href = url;
    back.hidden = trail.length < 2;
    const content = await articleAt(url).catch((error) =>
      element("p", { className: "notice error", role: "alert" }, error.message),
    );
    if (trail.at(-1) !== url) return;
    body.replaceChildren(content);
    const anchor = CSS.escape(decodeURIComponent(new URL(url, location.href).hash.slice(1)));
    const start = body.querySelector(`[data-anchor="${anchor}"]`) ?? content;
    start.tabIndex = -1;
    start.focus({ preventScroll: true });
    start.scrollIntoView();
  }

  close.addEventListener("click", () => dialog.close());
  back.addEventListener("click", () => show(trail.splice(-2)[0]));
  dialog.addEventListener("click", (event) => {
    const link = /** @type {Element} */ (event.target).closest("a");
    if (!link || link === apart || event.ctrlKey || event.metaKey) return;
    if (isHelp(link.href)) {
      event.preventDefault();
      show(link.href);
    } else link.target = "_blank";
  });
  show(first);
}

control.addEventListener("click", (event) => {
  if (event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  openHelp();
});
