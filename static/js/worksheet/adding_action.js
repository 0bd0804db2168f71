// @ts-check
// What is typed into a row's Action cell becomes an action of that chain.
import { call } from "../api.js";
import { fill, showStatus } from "../dom.js";
import { config } from "./config.js";
import { catchUp } from "./live.js";
import { inTurn } from "./saving.js";
import { forgetUndo } from "./undoing.js";

/** By the chain's code: a text that could not be added, for the next try.
 * @type {Map<string, string>} */
export const unsentActions = new Map();

/** @type {(chain: string, description: string) => Promise<void>} */
export async function addAction(chain, description) {
  unsentActions.set(chain, description);
  try {
    await inTurn(() => call("POST", `${config.api}actions/`, { chain, description }));
  } catch (refusal) {
    const text = gettext("The action was not added to chain %(chain)s: %(why)s Its cell still has the text: edit it to try again.");
    return showStatus("failed", fill(text, { chain, why: /** @type {Error} */ (refusal).message }));
  }
  unsentActions.delete(chain);
  forgetUndo();
  await catchUp().catch(() => {}); // The poll says so.
  showStatus("saved", gettext("The action is added. Give it an owner and a date under Details."));
}
