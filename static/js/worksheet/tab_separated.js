// Cells as spreadsheets put them on the clipboard: tabs between them, and quotes around
// one that holds a line break or a tab.

export function parseCells(text) {
  const source = text.replace(/\r\n?/g, "\n").replace(/\n$/, "");
  // A cell that merely starts with a quote, such as "6" bolt, is not a quoted cell.
  const cell = /(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/y;
  const rows = [[]];
  for (let separator = "\t"; separator; ) {
    const match = cell.exec(source);
    rows.at(-1).push(match[1]?.replaceAll('""', '"') ?? match[2]);
    separator = match[3];
    if (separator === "\n") rows.push([]);
  }
  const width = rows.reduce((widest, row) => Math.max(widest, row.length), 0);
  return rows.map((row) => [...row, ...Array(width - row.length).fill("")]);
}

export function formatCells(rows) {
  const quoted = (text) => (/^"|[\t\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  return rows.map((row) => row.map((text) => quoted(inert(text))).join("\t")).join("\n");
}

const FORMULA = /^[=+@-]/;

/** So that a spreadsheet does not run the text. */
const inert = (text) => (FORMULA.test(text) ? `'${text}` : text);

export const withoutGuard = (text) => (text[0] === "'" && FORMULA.test(text.slice(1)) ? text.slice(1) : text);
