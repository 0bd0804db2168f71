// @ts-check
// What each `data-command` does, whether a click or a key asks for it.
import { run } from "./commands.js";
import { openEditor } from "./editor.js";
import { fillDown } from "./filling.js";
import { active } from "./grid.js";
import { togglePanel } from "./panel.js";
import { openPasteDialog } from "./paste.js";
import { openReplace } from "./replacing.js";
import { redo, undo } from "./undoing.js";
import { foldAll, toggleFold, unfoldAll } from "./view.js";
import { chooseWorkElement } from "./work_element.js";

/** @param {string} name */
export function perform(name) {
  /** @type {Record<string, () => unknown>} */
  const commands = {
    undo,
    redo,
    "fill-down": fillDown,
    replace: openReplace,
    paste: openPasteDialog,
    "work-element": chooseWorkElement,
    "add-action": () => openEditor(active),
    panel: togglePanel,
    fold: toggleFold,
    "fold-all": foldAll,
    "unfold-all": unfoldAll,
  };
  if (name in commands) commands[name]();
  else run(name);
}
