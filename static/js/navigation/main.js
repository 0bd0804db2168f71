// @ts-check
import { keepCounts } from "./counts.js";
import { openHelp } from "./help.js";
import { openJump } from "./jump.js";

// On the way down, so that the grid or a field cannot keep these keys to itself.
window.addEventListener(
  "keydown",
  (event) => {
    if (event.altKey || event.shiftKey || event.isComposing) return;
    // On a keyboard with no Latin letters, the key is known by its place.
    const isK = /^[a-z]$/i.test(event.key) ? event.key.toLowerCase() === "k" : event.code === "KeyK";
    if ((event.ctrlKey || event.metaKey) && isK) openJump();
    else if (event.key === "F1") openHelp();
    else return;
    event.preventDefault();
    event.stopPropagation();
  },
  { capture: true },
);

const counted = document.querySelector("[data-counts]");
if (counted instanceof HTMLElement) keepCounts(counted);
