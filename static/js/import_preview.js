// The preview must show what the controls say before it can be confirmed.
import { byId } from "./dom.js";

const form = byId("reading");
const confirming = document.querySelector("#confirm button");
const PLACE = `preview:${location.pathname}`;

function readAgain(control) {
  sessionStorage.setItem(PLACE, JSON.stringify({ id: control.id, top: scrollY }));
  form.requestSubmit();
}

function noticeChange(target) {
  if (target.name === "name") {
    // The name changes nothing that is on show, so it needs no new preview.
    const shown = document.querySelector("#confirm [name=shown]");
    const query = new URLSearchParams(shown?.value);
    query.set("name", target.value);
    if (shown) shown.value = query;
  } else if (target.matches("select")) {
    readAgain(target);
  } else if (confirming) {
    confirming.disabled = true;
    confirming.textContent = gettext("First read it again");
  }
}

function isChanged(control) {
  if (!control.options) return control.matches("input") && (control.value !== control.defaultValue || control.checked !== control.defaultChecked);
  return control.selectedIndex !== Math.max(0, [...control.options].findIndex((option) => option.defaultSelected));
}

const place = JSON.parse(sessionStorage.getItem(PLACE));
if (place) {
  sessionStorage.removeItem(PLACE);
  scrollTo(0, place.top);
  byId(place.id)?.focus();
}

form?.addEventListener("input", ({ target }) => noticeChange(target));
// The controls work before this script has arrived.
[...(form?.elements ?? [])].filter(isChanged).forEach(noticeChange);
