// Small behaviours that any page can ask for with a data attribute.
import { byId, confirmed } from "./dom.js";

document.addEventListener("click", async (event) => {
  for (const menu of document.querySelectorAll(".menu[open]")) {
    if (!menu.firstElementChild.contains(event.target)) menu.open = false;
  }

  const copier = event.target.closest("[data-copy]");
  if (copier) {
    byId(copier.dataset.copy).select();
    // navigator.clipboard needs HTTPS, which a server inside a plant may not have.
    if (document.execCommand("copy")) copier.textContent = gettext("Copied");
  }

  const button = event.target.closest("button[data-confirm]");
  if (button) {
    event.preventDefault();
    // Polling may replace the button while the question is open.
    const { form, textContent } = button;
    if (await confirmed(textContent, button.dataset.confirm, textContent)) {
      form.requestSubmit(button.isConnected ? button : undefined);
    }
  }
});

document.addEventListener("keydown", (event) => {
  const menu = event.key === "Escape" && document.querySelector(".menu[open]");
  if (menu) {
    menu.open = false;
    menu.firstElementChild.focus();
  }
});

document.addEventListener("change", (event) => {
  if (event.target.matches("[data-submit-on-change] select")) event.target.form.requestSubmit();
});

// The keyboard must be able to scroll a table that does not fit.
const fitting = new ResizeObserver((changes) => {
  for (const { target } of changes) {
    const box = target.closest(".scroll");
    const fits = box.scrollWidth <= box.clientWidth;
    if (box.matches(".list")) box.classList.toggle("fits", fits);
    if (!fits || box.scrollHeight > box.clientHeight) box.tabIndex = 0;
  }
});
for (const part of document.querySelectorAll(".scroll, .scroll > table")) fitting.observe(part);

// A closed <details> does not open for a link to itself.
const target = byId(decodeURIComponent(location.hash.slice(1)) || "main");
if (target instanceof HTMLDetailsElement) target.open = true;
