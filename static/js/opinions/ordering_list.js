// One list that an expert puts in order and compares in words.
import { element, fill } from "../dom.js";

export class OrderingList {
  /** `onEdit` is called after each move or choice. */
  constructor({ criterion, name, items }, terms, onEdit) {
    Object.assign(this, { terms, onEdit });
    this.title = criterion === null
      ? gettext("The criteria, the most important first")
      : fill(gettext("%(name)s, the riskiest first"), { name });
    this.rows = items.map((item) => this.#row(item));
    this.list = element("ol", {}, ...this.rows.map(({ li }) => li));
    this.state = element("p", { role: "status" });
    this.section = element("section", { className: "card ordering", ariaLabel: this.title },
      element("h2", {}, this.title), this.list, this.state);
  }

  /** [[item, term]], with an empty term where none is chosen. */
  get value() {
    return this.rows.map(({ item, select }, k) => [item, k ? select.value : this.terms[0].key]);
  }

  /** Items that the pairs do not name go last. */
  set value(pairs) {
    const place = (row) => pairs.findIndex(([item]) => item === row.item) + 1 || pairs.length + 1;
    this.rows.sort((a, b) => place(a) - place(b));
    for (const [k, row] of this.rows.entries()) row.select.value = k ? (pairs[place(row) - 1]?.[1] ?? "") : "";
    this.list.append(...this.rows.map(({ li }) => li));
  }

  /** Explains each fault beside its row, and returns what is wrong as a whole, if anything. */
  check() {
    const first = this.rows[0];
    let strongest = { strength: 0 }, blanks = 0, faults = 0;
    for (const [k, row] of this.rows.entries()) {
      const strength = this.terms.findIndex(({ key }) => key === row.select.value);
      row.select.hidden = k === 0;
      row.leader.hidden = k > 0;
      row.select.ariaLabel = fill(gettext("How far %(first)s outweighs %(item)s"), { first: first.item, item: row.item });
      row.fault.textContent = "";
      if (k === 0) continue;
      if (strength < 0) {
        blanks += 1;
      } else if (strength < strongest.strength) {
        faults += 1;
        const text = gettext("This is below %(above)s, so the first must outweigh it at least as far: “%(word)s” or stronger. Or move it up.");
        row.fault.textContent = fill(text, { above: strongest.item, word: this.terms[strongest.strength].label });
      } else {
        strongest = { strength, item: row.item };
      }
    }
    if (faults) return gettext("The words and the order disagree: see the rows in red.");
    const lacking = ngettext("%(blanks)s comparison is still to choose.", "%(blanks)s comparisons are still to choose.", blanks);
    return blanks ? fill(lacking, { blanks }) : "";
  }

  #move(row, position) {
    const from = this.rows.indexOf(row);
    if (position === from || !this.rows[position]) return;
    const passed = this.rows.slice(Math.min(from, position), Math.max(from, position) + 1).filter((each) => each !== row);
    // The others move and this row stays in the page, so that it keeps the focus and the pointer.
    row.li[position > from ? "before" : "after"](...passed.map(({ li }) => li));
    this.rows.splice(position, 0, ...this.rows.splice(from, 1));
  }

  #edited(oldFirst) {
    // Every word was a comparison with the old first. They come back if that does.
    const hasNewFirst = this.rows[0] !== oldFirst;
    const hadWords = this.rows.some(({ select }) => select.value);
    if (hasNewFirst) {
      oldFirst.words = new Map(this.rows.map((row) => [row, row.select.value]));
      for (const row of this.rows) row.select.value = this.rows[0].words?.get(row) ?? "";
    }
    this.onEdit(hasNewFirst && hadWords && !this.rows[0].words);
  }

  #row({ item, name, detail }) {
    const label = (text) => fill(text, { item });
    const options = this.terms.map(({ key, label: word }) => new Option(word, key));
    const row = {
      item,
      select: element("select", { className: "term" }, new Option(gettext("Outweighed how far?"), ""), ...options),
      leader: element("span", { className: "term hint" }, gettext("The first")),
      fault: element("span", { className: "fault" }),
    };
    const shift = (step) => {
      const first = this.rows[0];
      this.#move(row, this.rows.indexOf(row) + step);
      this.#edited(first);
    };
    const button = (text, ariaLabel, more) => element("button", { className: "small", ariaLabel, ...more }, text);
    const handle = button("☰", label(gettext("Move %(item)s with the arrow keys")), { className: "small handle" });
    handle.addEventListener("keydown", (event) => {
      const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
      if (!step) return;
      event.preventDefault();
      shift(step);
    });
    handle.addEventListener("pointerdown", (event) => this.#drag(row, handle, event));
    row.select.addEventListener("change", () => this.onEdit(false));
    row.li = element("li", {},
      handle,
      element("span", { className: "place" }),
      element("span", {}, element("strong", {}, name), element("div", { className: "hint" }, detail)),
      button("↑", label(gettext("Move %(item)s up")), { tabIndex: -1, onclick: () => shift(-1) }),
      button("↓", label(gettext("Move %(item)s down")), { tabIndex: -1, onclick: () => shift(1) }),
      row.leader, row.select, row.fault);
    return row;
  }

  #drag(row, handle, { pointerId }) {
    const first = this.rows[0];
    handle.setPointerCapture(pointerId);
    row.li.classList.add("dragged");
    handle.onpointermove = ({ clientY }) => {
      const middle = ({ li }) => li.getBoundingClientRect().top + li.offsetHeight / 2;
      this.#move(row, this.rows.filter((other) => other !== row && middle(other) < clientY).length);
      row.li.scrollIntoView({ block: "nearest" });
    };
    handle.onlostpointercapture = () => {
      handle.onpointermove = handle.onlostpointercapture = null;
      row.li.classList.remove("dragged");
      this.#edited(first);
    };
  }
}
