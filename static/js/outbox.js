// Answers on their way to the server. They wait in the browser's storage, so that neither a
// dead spot in the plant nor a closed tab loses one.
import { Refusal, call, rowOf, withoutRow } from "./api.js";

const RETRY_MS = 3000;

export const sameAnswer = (a, b) =>
  JSON.stringify(a && [a.value, a.reason]) === JSON.stringify(b && [b.value, b.reason]);

/** An entry is {chain or effect, criterion, ballot, version, textVersion, answer, base}; a null answer withdraws. */
export class Outbox {
  #entries = new Map();
  #sending = false;
  #timer;
  problem = "";

  constructor({ url, storageKey }, { asRequestRow, onChange, onRefused }) {
    Object.assign(this, { url, storageKey, asRequestRow, onChange, onRefused });
    window.addEventListener("online", () => this.#send());
    window.addEventListener("beforeunload", (event) => this.size && event.preventDefault());
  }

  get size() {
    return this.#entries.size;
  }

  waiting(chain, criterion, effect) {
    return this.#entries.get(keyOf({ chain, criterion, effect }));
  }

  /** What an earlier visit left unsent. */
  leftOver() {
    return Object.values(this.#stored());
  }

  add(entries) {
    for (const entry of entries) {
      const waiting = this.#entries.get(keyOf(entry));
      this.#entries.set(keyOf(entry), waiting && waiting.ballot === entry.ballot ? { ...entry, base: waiting.base } : entry);
    }
    this.#store([]);
    this.#send();
  }

  forget(entries) {
    this.#store(entries);
  }

  async #send() {
    clearTimeout(this.#timer);
    if (this.#sending || !this.size) return;
    this.#sending = true;
    const sent = [...this.#entries.values()];
    let waits = false;
    try {
      await call("PUT", this.url, sent.map(this.asRequestRow));
      document.dispatchEvent(new Event("study-changed"));
      this.problem = "";
      for (const entry of sent) {
        const newest = this.#entries.get(keyOf(entry));
        if (newest === entry) this.#entries.delete(keyOf(entry));
        else newest.base = entry.answer;
      }
    } catch (refusal) {
      if (!(refusal instanceof Refusal)) throw refusal;
      waits = refusal.mayPass;
      this.problem = waits ? refusal.message : "";
      if (!waits) this.#dropRefused(sent, refusal);
    } finally {
      this.#sending = false;
    }
    this.#store(sent);
    this.onChange();
    if (waits) this.#timer = setTimeout(() => this.#send(), RETRY_MS);
    else this.#send();
  }

  /** The server takes all or none, so the answers that it did not object to go again. */
  #dropRefused(sent, refusal) {
    for (const error of refusal.errors) {
      for (const entry of rowOf(error) === null ? sent : [sent[rowOf(error)]]) {
        const newest = this.#entries.get(keyOf(entry));
        if (this.#entries.delete(keyOf(entry))) this.onRefused(newest, withoutRow(error));
      }
    }
  }

  #stored() {
    try {
      return JSON.parse(localStorage.getItem(this.storageKey)) ?? {};
    } catch {
      return {};
    }
  }

  /** Leaves alone what other pages of the round have stored. */
  #store(finished) {
    const stored = this.#stored();
    for (const entry of finished) delete stored[keyOf(entry)];
    Object.assign(stored, Object.fromEntries(this.#entries));
    try {
      if (Object.keys(stored).length) localStorage.setItem(this.storageKey, JSON.stringify(stored));
      else localStorage.removeItem(this.storageKey);
    } catch {
      // With storage off, answers still wait in memory, and leaving the page warns.
    }
  }
}

const keyOf = ({ chain, criterion, effect }) => (effect ? `\n${effect}\n${criterion}` : `${chain}\n${criterion}`);
