// @ts-check
// Runs before the page is drawn, and holds the input that comes before the grid's own scripts.
{
  /** @type {Event[]} */
  const held = [];
  const listening = new AbortController();

  /** @param {Event} event */
  const isForTheGrid = (event) => {
    const target = /** @type {Element} */ (event.target);
    if (event instanceof KeyboardEvent) {
      const isBrowsers = event.ctrlKey || event.metaKey ? !/^([dhkyz]|Enter|Arrow.*)$/.test(event.key) : /^F(?!2$)\d/.test(event.key);
      return !isBrowsers && !target.closest("a, button, summary, input, select, textarea");
    }
    if (event.type === "paste") return !target.closest("input, textarea");
    if (event.type === "change") return target.matches(".toolbar *");
    return !target.closest("a") && target.closest("#sheet td, [data-command]") !== null;
  };

  /** @param {Event} event */
  const hold = (event) => {
    if (!isForTheGrid(event)) return;
    event.preventDefault();
    event.stopPropagation();
    // The clipboard can be read only now.
    if (event instanceof ClipboardEvent) Object.assign(event, { text: event.clipboardData?.getData("text/plain") });
    held.push(event);
  };

  for (const type of ["mousedown", "click", "keydown", "paste", "change"]) {
    document.addEventListener(type, hold, { capture: true, signal: listening.signal });
  }
  document.addEventListener("grid-ready", (event) => {
    listening.abort();
    /** @type {CustomEvent} */ (event).detail(...held);
  });
}
