// Guesses what pasted columns are. The guess is shown for checking before anything is added.
import { parseRating } from "../ratings.js";
import { config } from "./config.js";

const CRITERIA = [...config.criteria, ...config.measured];

export const LEAVE_OUT = "-";
export const ratingKey = (target) => (target.startsWith("rating:") ? target.slice(7) : null);

export const TARGETS = {
  code: gettext("Code"),
  process: config.words.process,
  function: gettext("Function"),
  requirement: gettext("Requirement"),
  failure_mode: gettext("Failure mode"),
  effect: gettext("Effects"),
  special_characteristic: gettext("Class"),
  cause: gettext("Cause"),
  prevention: gettext("Prevention control"),
  detection: gettext("Detection control"),
  notes: gettext("Notes"),
  ...Object.fromEntries(Object.entries(config.custom).map(([field, { name }]) => [field, name])),
  ...Object.fromEntries(
    (config.isLead ? CRITERIA : []).map(({ key, name }) => [`rating:${key}`, name]),
  ),
};

// English, German and Turkish, without accents. The first match wins.
const TEXT_HEADINGS = [
  ["-", /action|massnahme$|^(onerilen|alinan)/],
  ["prevention", /prevent|vermeid|onle/],
  ["detection", /detect|control|entdeck|kontrol|tespit/],
  ["effect", /effect|folge|etki/],
  ["cause", /cause|ursache|neden|sebep/],
  ["failure_mode", /failure|hazard|^mode$|fehler|hata/],
  ["special_characteristic", /^class|special|merkmal|sinif/],
  ["process", /^process(?! function| requirement)|step|operation|^item|^(focus )?element$|^component$|prozess|proses|surec/],
  ["function", /function|funktion|fonksiyon|islev/],
  ["requirement", /requirement|anforderung|gereksinim/],
  ["notes", /^notes?$|comment|remark|bemerkung|^notlar/],
];
const RATING_HEADINGS = [
  ["S", /^(sev|bedeutung|siddet)/],
  ["O", /^(occ|auftret|olasilik)/],
  ["D", /^(det|entdeck|saptan|tespit|kesfedil)/],
];
const CODE_HEADING = /^(code|id|ref|no|nr|kod|#)\.?$/;
// Ratings after action must not be taken for the present ones.
const LATER_RATING = /new|after|revised|residual|result|neu|yeni|sonra/;

const folded = (text) =>
  text.toLowerCase().replaceAll("ı", "i").replaceAll("ß", "ss").normalize("NFKD").replace(/\p{M}/gu, "").trim();

function holdsRatings(cells) {
  const words = new Set(config.criteria.flatMap(({ levels }) => levels.map(({ label }) => folded(label))));
  const filled = cells.filter((text) => text.trim());
  const ratings = filled.filter((text) => /^-?\d[\d.,\s–-]*$/.test(text.trim()) || words.has(folded(text)));
  return ratings.length > filled.length / 2;
}

function byHeading(heading, cells) {
  const text = folded(heading);
  const custom = Object.keys(config.custom).find((field) => folded(config.custom[field].name) === text);
  if (custom) return custom;
  if (CODE_HEADING.test(text)) return "code";
  const byKey = CRITERIA.find(({ key }) => folded(key) === text);
  if (byKey) return `rating:${byKey.key}`;
  const byName = CRITERIA.find(({ name }) => [text, text.replace(/\s*\([^(]*\)$/, "")].includes(folded(name)))?.key;
  const key = byName ?? RATING_HEADINGS.find(([, pattern]) => pattern.test(text))?.[0];
  // "Detection" heads the control in some worksheets and the rating in others.
  if (key && (holdsRatings(cells) || (byName && key !== "D"))) {
    return LATER_RATING.test(text) ? LEAVE_OUT : `rating:${key}`;
  }
  return TEXT_HEADINGS.find(([, pattern]) => pattern.test(text))?.[0] ?? LEAVE_OUT;
}

const columnsOf = (rows, width) => Array.from({ length: width }, (_, i) => rows.map((row) => row[i]));

export function targetsFromHeadings([headings, ...rows]) {
  const targets = columnsOf(rows, headings.length).map((cells, i) => byHeading(headings[i], cells));
  return targets.map((target, i) => (target in TARGETS && targets.indexOf(target) === i ? target : LEAVE_OUT));
}

export function startsWithHeadings(rows) {
  const known = targetsFromHeadings(rows).filter((target) => target !== LEAVE_OUT);
  const hasNumber = rows[0].some((text) => typeof parseRating(text) !== "string");
  return rows.length > 1 && !hasNumber && known.length >= Math.max(2, rows[0].length / 3);
}

/** Follows the grid's own columns if the cells suit them. A rating's column is never guessed. */
export function targetsWithoutHeadings(rows, gridTargets) {
  const columns = columnsOf(rows, rows[0].length);
  const isEmpty = (cells) => cells.every((text) => !text.trim());
  const suits = (cells, target) =>
    target !== undefined &&
    (isEmpty(cells) || target === LEAVE_OUT || holdsRatings(cells) === Boolean(ratingKey(target)));
  if (columns.every((cells, i) => suits(cells, gridTargets[i]))) {
    return columns.map((_, i) => (gridTargets[i] in TARGETS ? gridTargets[i] : LEAVE_OUT));
  }
  const texts = ["failure_mode", "effect", "cause", "prevention", "detection"];
  if (columns.filter((cells) => !isEmpty(cells) && !holdsRatings(cells)).length > 3) texts.unshift("process");
  return columns.map((cells) => (isEmpty(cells) ? LEAVE_OUT : holdsRatings(cells) ? "" : (texts.shift() ?? "")));
}
