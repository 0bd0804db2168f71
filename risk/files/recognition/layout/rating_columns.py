"""Which columns hold S, O and D. Headings propose, and their order and a stated RPN decide."""

import math
import re
from collections.abc import Collection
from itertools import combinations, pairwise, product

from django.utils.translation import gettext as _

from risk.files.recognition.layout.columns import Column
from risk.files.recognition.layout.rating_headings import proposed_keys
from risk.files.recognition.words.heading_words import known_share
from risk.files.recognition.words.roles import CLASSIC_KEYS, ROLES, Doubts
from risk.files.recognition.words.vocabulary import concepts_in, outside_brackets

MOST_CANDIDATES = 12


def assign_ratings(columns: list[Column], doubts: Doubts) -> None:
    """Gives the roles S, O, D, rpn and those after action to columns that have none yet."""
    stated = {column.role: column for column in columns if column.role}
    keys = proposed_keys(columns)
    others = [c for c in columns if not c.role and c not in keys]
    totals = [stated["rpn"]] if "rpn" in stated else list(filter(_may_be_rpn, others))
    spare = [c for c in others if c.is_numeric and c not in totals]
    _take_exposure_as_third(keys, totals, stated, doubts)

    later = _second_set(keys, {stated[key]: key for key in CLASSIC_KEYS if key in stated})
    candidates = {
        key: [stated[key]]
        if key in stated
        else _likeliest([c for c in keys if keys[c] == key and c not in later])
        for key in CLASSIC_KEYS
    }
    chosen = _best_fit(candidates, totals)
    _complete_by_product(chosen, totals, spare, columns, doubts)
    _weigh_detection(chosen, totals, doubts)
    split = min((column.index for column in later), default=math.inf)
    _assign(chosen, "", [c for c in totals if c.index < split], spare, stated)
    if not any(c.role == "rpn" and _fit(chosen.values(), c) for c in columns):
        _name_rivals(chosen, candidates, doubts)

    titles = {column.title for column in chosen.values()}
    later = sorted(_likeliest(later), key=lambda column: column.title not in titles)
    after = {keys[c]: c for c in reversed(later) if keys[c] in chosen}
    rest = [[c for c in each if not c.role and c.index > split] for each in (totals, spare)]
    _assign(after, "_after", rest[0], rest[1], stated)
    rated = {(c.index, c.heading.text) for c in (*chosen.values(), *after.values())}
    for column in columns:
        beside = {(column.index + n, column.heading.text) for n in (-1, 1)}
        if not column.role and column.heading.is_shared and beside & rated:
            column.role = "notes"  # The word that goes with the number.


def _take_exposure_as_third(
    keys: dict[Column, str], totals: list[Column], stated: dict[str, Column], doubts: Doubts
) -> None:
    """A Fine-Kinney score is probability times frequency of exposure times severity."""
    severities, chances = ([c for c in keys if keys[c] == key and c.is_numeric] for key in "SO")
    if "D" in (*keys.values(), *stated) or not severities or len(chances) < 2:
        return
    factors = [severities[0], *chances[:2]]
    if any(_fit(factors, x) > _fit(factors[:2], x) for x in totals):
        keys |= {column: "D" for column in chances[1:] if column.title == chances[1].title}
        message = _("The stated risk has this as its third factor, so it stands in for detection.")
        doubts.add(chances[1].letter, "mapping", message)


def _second_set(keys: dict[Column, str], stated: dict[Column, str]) -> list[Column]:
    """The ratings after action: headed as such, or from where severity or occurrence repeat."""
    every = sorted((keys | stated).items(), key=lambda each: each[0].index)
    repeats = {
        key: next((b.index for a, b in pairwise(same) if b.index > a.index + 1), 0)
        for key in CLASSIC_KEYS
        if (same := [column for column, its in every if its == key])
    }
    split = min(filter(None, [repeats.get("S"), repeats.get("O")]), default=math.inf)
    split = split if sum(map(bool, repeats.values())) > 1 else math.inf
    if 0 <= split - repeats.get("D", -math.inf) <= 2 and repeats["D"]:
        split = repeats["D"]
    marked = [c for c in keys if _is_after(c)]
    # With no first set, the ratings that there are must serve.
    marked = [c for c in marked if any(its == keys[c] and not _is_after(x) for x, its in every)]
    if len(marked) == 1 and marked[0] is every[0][0]:
        marked = []  # Alone and ahead of all the others, it is no second set.
    if any(not _is_after(c) for c in keys if c.index >= split) and any(
        x.index < split for x in marked
    ):
        split = math.inf
    return [c for c in keys if c.index >= split or c in marked]


def _is_after(column: Column) -> bool:
    heading = column.heading
    texts = (heading.text, heading.text.rpartition("(")[2], heading.group, heading.context)
    return any("after" in concepts_in(text) for text in texts)


def _likeliest(columns: list[Column]) -> list[Column]:
    """Numbers before words, and a plain heading before a qualified one."""

    def doubtfulness(column: Column) -> tuple[bool, bool, int]:
        unknown = sum(not concepts_in(word) for word in outside_brackets(column.title).split())
        return not column.is_numeric, not column.sample, unknown

    return sorted(columns, key=doubtfulness)[:MOST_CANDIDATES]


def _name_rivals(
    chosen: dict[str, Column], candidates: dict[str, list[Column]], doubts: Doubts
) -> None:
    for key, column in chosen.items():
        if rivals := [c for c in candidates[key] if c.is_numeric and c.numbers != column.numbers]:
            message = _("This column was taken as: %(role)s. Column %(other)s could be that too.")
            values = {"role": ROLES[key], "other": rivals[0].letter}
            doubts.add(column.letter, "mapping", message % values)


def _may_be_rpn(column: Column) -> bool:
    concepts = column.concepts
    if column.is_numeric and "risk" in concepts:
        return "number" not in concepts or len(set(column.numbers.values())) < max(
            column.numbers.values()
        )
    return "rpn" in concepts and (column.is_numeric or not column.sample)


def _fit(factors: Collection[Column], total: Column) -> float:
    """The share of rows in which the total is the product, if that is most of them."""
    rows = [row for row, x in total.numbers.items() if x and all(row in c.numbers for c in factors)]
    hits = sum(
        math.isclose(math.prod(c.numbers[row] for c in factors), total.numbers[row]) for row in rows
    )
    return hits / len(rows) if 2 * hits > len(rows) else 0


def _best_fit(candidates: dict[str, list[Column]], totals: list[Column]) -> dict[str, Column]:
    present = {key: columns[:4] for key, columns in candidates.items() if columns}
    best = max(
        product(*present.values()),
        key=lambda factors: max((_fit(factors, total) for total in totals), default=0),
    )
    return dict(zip(present, best, strict=True))


def _complete_by_product(
    chosen: dict[str, Column],
    totals: list[Column],
    spare: list[Column],
    columns: list[Column],
    doubts: Doubts,
) -> None:
    """Ratings under unknown headings give themselves away by multiplying to the RPN."""
    spare = [c for c in spare if max(c.numbers.values()) > 1][:MOST_CANDIDATES]
    if len(chosen) == len(CLASSIC_KEYS) or (
        len(chosen) > 1 and any(_fit(chosen.values(), x) for x in totals)
    ):
        return
    placed = _factors("SOD", chosen, totals, spare) or _factors("SO", chosen, totals, spare)
    is_sure = len(placed) < 2 or _stand_by_their_texts(chosen | placed, columns)
    for key, column in placed.items():
        message = _("The heading is unknown. By the RPN it was taken as: %s.") % ROLES[key]
        if not is_sure:
            message = _("This is a factor of the RPN. Say which rating it is.")
        doubts.add(column.letter, "mapping", message, blocks=not is_sure)
    chosen |= placed


def _factors(
    keys: str, chosen: dict[str, Column], totals: list[Column], spare: list[Column]
) -> dict[str, Column]:
    """Spare columns for those of the keys that have none, with which the product is a total."""
    known = [chosen[key] for key in keys if key in chosen]
    missing = [key for key in keys if key not in chosen]
    # A count times a price is a cost, so two unknown columns need a total that is called a risk.
    unnamed = spare if known or len(keys) > 2 else [c for c in spare if c.initial == "R"]
    for total, others in product(totals or unnamed, combinations(spare, len(missing))):
        if not others or total in others or not _fit([*known, *others], total):
            continue
        if totals or (
            len(total.numbers) > 2 and all(max(c.numbers.values()) <= 10 for c in others)
        ):
            return dict(zip(missing, others, strict=True))
    return {}


def _weigh_detection(chosen: dict[str, Column], totals: list[Column], doubts: Doubts) -> None:
    """A heading such as "Detectors fitted" is a rating only if the stated risk does not deny it."""
    column = chosen.get("D")
    if len(chosen) < 3 or not column or column.role or not column.is_numeric:
        return
    if any(_fit(chosen.values(), total) for total in totals):
        return
    is_count = "number" in column.concepts or re.search(r"(?i)dete[ck]tor", column.title)
    is_plain = known_share(column.title) == 1 and not is_count
    total = next((x for x in totals if _fit([chosen["S"], chosen["O"]], x)), None)
    if total and not is_plain:
        del chosen["D"]
        message = _(
            "Column %s is S × O, so this is not taken as a detection rating. If it is one, say so."
        )
        doubts.add(column.letter, "no_detection", message % total.letter)
    elif total:
        message = _("This is S × O alone. The ranking also counts detection, from column %s.")
        doubts.add(total.letter, "rpn", message % column.letter)
    elif is_count:
        message = _("This column was taken as the detection rating, though it may be a count.")
        doubts.add(column.letter, "mapping", message)


def _stand_by_their_texts(chosen: dict[str, Column], columns: list[Column]) -> bool:
    """As on the standard forms: severity after the effect, and occurrence after the cause."""
    texts = {
        concept: column.index
        for column in reversed(columns)
        for concept in column.concepts
        if not column.is_numeric
    }
    order = [texts.get("effect", math.inf), chosen["S"].index, texts.get("cause", math.inf)]
    order += [chosen[key].index for key in "OD" if key in chosen]
    return order == sorted(order)


def _assign(
    chosen: dict[str, Column],
    suffix: str,
    totals: list[Column],
    spare: list[Column],
    stated: dict[str, Column],
) -> None:
    for key, column in chosen.items():
        if key + suffix not in stated:
            column.role = key + suffix
    factors = [column for column in chosen.values() if column.sample]
    if f"rpn{suffix}" in stated or len(chosen) < 2:
        return
    unclaimed = [[c for c in each if not c.role] for each in (totals, spare)]
    fitting = [c for each in unclaimed for c in each if len(factors) > 1 and _fit(factors, c)]
    # With no fit, a column that is named RPN still serves as the check that shows what is wrong.
    named = [c for c in unclaimed[0] if "rpn" in c.concepts or (c.initial and not c.sample)]
    named = [c for c in named if len(factors) < 3 or not _fit(factors[:2], c)]
    if total := next(iter(fitting + named), None):
        total.role = f"rpn{suffix}"
