"""Where the chains end, and footers, scales and bands of risk begin."""

import re

from risk.common.folding import squashed
from risk.files.recognition.contents.row import FAILURE_ROLES, LEVEL_ROLES, Row
from risk.files.recognition.words.roles import CLASSIC_KEYS, CUSTOM_ROLE
from risk.files.recognition.words.vocabulary import concepts_in, words
from risk.files.recognition.words.written_ratings import (
    numbers_in,
    rank_of,
)

# A band of risk: "100 to 1000", "RPN > 80", "200+".
BAND = re.compile(
    r"(?:(?i:rpn|rpz|npr|ipr|risk|score) ?)?"
    r"(?:\d+ ?(?:[-–—~]|to|bis|à|a|\.\.) ?(?:1[1-9]|[2-9]\d|\d{3,})"
    r"|[<>≤≥]=? ?\d+|\d\d+ ?\+)"
)


def end_of_table(rows: list[Row], titles: set[int], *, on_form: bool) -> int:
    """After the last row that is surely a chain, only what directly carries it on stays.

    `titles` are the sheet's rows that say "Legend".
    """
    end = limit = _start_of_legend(rows, titles)
    is_unrated = not any(row.has_values for row in rows[:limit])
    while end and not (
        _is_surely_a_chain(rows[end - 1]) or _is_a_listed_mode(rows, end - 1, is_unrated)
    ):
        end -= 1
    while end < limit and not _may_be_footer(rows[end], on_form=on_form):
        end += 1
    return end


def _start_of_legend(rows: list[Row], titles: set[int]) -> int:
    """A scale or the bands of risk below the last chain have texts and numbers as chains do."""
    last = next((n for n in reversed(range(len(rows))) if _is_whole_chain(rows[n])), 0)
    for n in range(last + 1, len(rows)):
        row = rows[n]
        if row.is_literal:
            continue
        is_titled = any(rows[n - 1].index < title < row.index for title in titles)
        if is_titled or _is_band(row) or (row.after_gap and _starts_a_legend(rows[n : n + 3])):
            return n
    return len(rows)


def _is_whole_chain(row: Row) -> bool:
    ratings = [row.own[key] for key in CLASSIC_KEYS if key in row.own]
    is_rated = len(ratings) > 1 and not _is_band(row)
    return is_rated or (len(FAILURE_ROLES & row.own.keys()) > 2 and not ratings)


def _is_band(row: Row) -> bool:
    """Its limits stand in one cell, or in two beside a word such as "High"."""
    cells = [text for role, text in row.own.items() if role not in ("code", *LEVEL_ROLES)]
    cells += row.separate.values()
    if len(cells) > 4 or row.merged:
        return False
    ratings = [numbers_in(row.own[key]) for key in CLASSIC_KEYS if key in row.own]
    if sum(len(ends) == 1 for ends in ratings) > 1:
        is_graded = rank_of(row.own.get("failure_mode", "")) is not None
        return is_graded and max(end for ends in ratings for end in ends) > 10
    first = next(iter(row.own.values()), "")
    has_limits = any(len(text) < 30 and BAND.fullmatch(text) for text in (first, *cells))
    return has_limits and len(FAILURE_ROLES & row.own.keys()) < 3


def _starts_a_legend(rows: list[Row]) -> bool:
    """By its title, or by its first lines, which may have one above them."""
    texts = [*rows[0].own.values(), *rows[0].separate.values()]
    if any(map(_names_a_scale, texts)) or (len(texts) == 1 and titles_a_legend(texts[0])):
        return True
    is_title = len(texts) < 3 and not (rows[0].has_values or rows[0].own.keys() >= FAILURE_ROLES)
    lines = rows[1:] if is_title and rows[1:] and not rows[1].after_gap else rows
    return all(_is_band(row) or _is_level(row) for row in lines)


def _is_level(row: Row) -> bool:
    """As "1 | Very high" is, or "High | 9"."""
    texts = [*row.own.values(), *row.separate.values()]
    wordy = [text.lstrip("0123456789=:.-– ") for text in texts if not text.isdecimal()]
    return 0 < len(wordy) < 3 and len(texts) < 4 and rank_of(wordy[0]) is not None


def titles_a_legend(text: str) -> bool:
    first, *rest = [squashed(word) for word in text[:40].split()]
    return len(rest) < 3 and all(word.startswith(tuple(words("scale"))) for word in (first, *rest))


def _is_a_listed_mode(rows: list[Row], n: int, is_unrated: bool) -> bool:
    """A mode with nothing beside it yet, in a sheet with no ratings or under the next number."""
    row = rows[n]
    if "failure_mode" not in row.own or re.match(r"[^:\n]{2,30}:", row.own["failure_mode"]):
        return False
    code = row.own.get("code", "")
    if code.isdecimal():
        before = next((x.own["code"] for x in reversed(rows[:n]) if "code" in x.own), "0")
        return before.isdecimal() and float(code) > float(before)
    is_bare_list = not any(len(FAILURE_ROLES & x.own.keys()) > 1 for x in rows[:50])
    return is_unrated and (is_bare_list or not row.own.keys().isdisjoint(LEVEL_ROLES))


def _names_a_scale(text: str) -> bool:
    is_rating = concepts_in(text) & {"severity", "occurrence", "detection"}
    return bool(is_rating) and any(word in squashed(text) for word in words("scale"))


def _is_surely_a_chain(row: Row) -> bool:
    named = FAILURE_ROLES & row.own.keys()
    is_rated = row.has_values and ("O" in row.own or bool(row.separate) or "failure_mode" in named)
    is_listed = "code" in row.own and any(x.role == CUSTOM_ROLE for x in row.separate)
    is_telling = is_rated or is_listed
    return row.is_literal or len(named) > 1 or (is_telling and bool(named or not row.after_gap))


def _may_be_footer(row: Row, *, on_form: bool) -> bool:
    if on_form and row.own.keys() & {"effect", "element", "process"} and not row.banner:
        return row.after_gap  # "End User: …" is an effect there, and a step needs no mode.
    is_labelled = len(row.own) == 1 and re.match(r"[^:\n]{2,30}:", next(iter(row.own.values())))
    starts_a_step = row.own.keys() & {*LEVEL_ROLES} and not FAILURE_ROLES & row.own.keys()
    return bool(row.after_gap or row.banner or is_labelled or starts_a_step)
