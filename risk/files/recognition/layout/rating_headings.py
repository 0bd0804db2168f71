"""Which columns could hold S, O or D, by their headings and the look of their values."""

import re
from dataclasses import replace

from risk.common.folding import squashed
from risk.files.recognition.layout.columns import Column
from risk.files.recognition.words.roles import CLASSIC_KEYS
from risk.files.recognition.words.vocabulary import initials_for
from risk.files.recognition.words.written_ratings import is_no_rating, ladder_for

# The initials of severity, occurrence and detection that go together. The first that fits wins.
GENERAL = (
    *("SOD", "SPD", "SLD", "SFD", "BAE", "SAE", "GFD", "GOD", "GPD", "GFN"),
    *("IPD", "ILD", "CLD"),
)
TURKISH = tuple(s + o + d for s in "ŞAES" for o in "OİISF" for d in "KTFSDB" if len({s, o, d}) == 3)
TURKISH_WORDS = re.compile(r"hata|tehlike|siddet|olasilik|neden|etki|islem|onlem|^ros$")
# "Probability of detection" is detection, and so it comes first.
CONCEPTS = {"detection": "D", "severity": "S", "occurrence": "O"}


def proposed_keys(columns: list[Column]) -> dict[Column, str]:
    """For the columns that have no role yet, from left to right."""
    free = [column for column in columns if not column.role]
    keys = {column: key for column in free if (key := _key_by_words(column, columns))}
    keys |= _keys_by_initials([c for c in free if c not in keys], columns, {*keys.values()})
    return {_numbers_beside(column, free): keys[column] for column in free if column in keys}


def _key_by_words(column: Column, columns: list[Column]) -> str:
    concepts = column.concepts
    key = next((key for concept, key in CONCEPTS.items() if concept in concepts), "")
    if "rpn" in concepts or {"severity", "occurrence"} <= concepts:
        return ""
    if column.is_numeric:
        is_impact = "effect" in concepts and not concepts & {"number", "date"}
        has_severity = any("severity" in c.concepts or c.initial == "S" for c in columns)
        return key or ("S" if is_impact and not has_severity else "")
    if concepts & {"control", "action", "prevention", "mode", "date", "owner", "class"}:
        return ""
    used = {squashed(x) for x in column.sample.values() if not is_no_rating(x)}
    if not key and "effect" in concepts and used and ladder_for("S", used):
        return "" if any("severity" in c.concepts for c in columns) else "S"
    if key == "D" and used and not ladder_for("D", used):
        # Beside ratings in numbers, a text under "Detection" is the control.
        in_numbers = any(
            c.is_numeric and (c.concepts & CONCEPTS.keys() or c.initial) for c in columns
        )
        if in_numbers and not _next_is_unheaded_number(column, columns):
            return ""
        is_rated = any(_is_rated(c) for c in columns if c is not column)
        return key if is_rated and max(map(len, used)) <= 30 else ""
    return key


def _is_rated(column: Column) -> bool:
    is_rating = column.concepts & {"severity", "occurrence"} or column.initial
    is_filled = not all(map(is_no_rating, column.sample.values()))
    return bool(is_rating or column.role in CLASSIC_KEYS) and is_filled


def _next_is_unheaded_number(column: Column, columns: list[Column]) -> Column | None:
    following = (c for c in columns if c.index == column.index + 1)
    return next((c for c in following if c.is_numeric and not c.heading.text), None)


def _numbers_beside(column: Column, columns: list[Column]) -> Column:
    """A heading that was merged over a word and its number stands over the word alone in CSV."""
    beside = None if column.is_numeric else _next_is_unheaded_number(column, columns)
    if beside:
        beside.heading = column.heading = replace(column.heading, is_shared=True)
    return beside or column


def _keys_by_initials(
    free: list[Column], columns: list[Column], named: set[str]
) -> dict[Column, str]:
    lettered = [c for c in free if c.initial and (c.is_numeric or _holds_words(c))]
    # The "S" that counts the rows in the first column stands for "serial".
    lettered = [c for c in lettered if not (c is columns[0] and c.is_serial and len(c.numbers) > 3)]
    is_turkish = any(c.initial == "Ş" or TURKISH_WORDS.search(squashed(c.title)) for c in columns)
    initials = {column.initial for column in lettered}
    filled = {column.initial for column in lettered if column.sample}

    def fit(system: str) -> tuple[int, int, int]:
        wanted = {x for x, key in zip(system, CLASSIC_KEYS, strict=True) if key not in named}
        return len(wanted & filled), len(wanted & initials), len(initials & set(system))

    local = initials_for(column.title for column in columns)
    system = max(("SOD", *local, *(TURKISH if is_turkish else ()), *GENERAL), key=fit)
    return {c: CLASSIC_KEYS[system.index(c.initial)] for c in lettered if c.initial in system}


def _holds_words(column: Column) -> bool:
    return all(len(text) < 30 for text in column.sample.values())
