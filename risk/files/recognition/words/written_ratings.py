"""Ratings as people write them: 7, "7,0", "5–7", "7 - High", "High (7)" or "High"."""

import re
import unicodedata
from collections.abc import Collection
from functools import cache, lru_cache

from risk.common.folding import squashed
from risk.common.written_values import looks_like_day, readings_of
from risk.files.recognition.words.vocabulary import concepts_in, vocabulary, words
from risk.scales.built_in import CLASSIC, built_in_scale

NUMBER = r"(\d{1,3}(?:[.,]\d{1,2})?)"
RANGE = re.compile(rf"{NUMBER} ?(?:[-–—~]|to|\.\.) ?{NUMBER}")
NUMBER_THEN_WORDS = re.compile(rf"{NUMBER}(?:\s*[-–—:=(.)]\s*|\s+)[^\W\d_][^\d]{{0,40}}")
WORDS_THEN_NUMBER = re.compile(rf"[^\W\d_][^\d]{{0,40}}?\s*[-–—:=(\[]\s*{NUMBER}[)\]]?")
PLACEHOLDER = re.compile(r"[-–—?/.\s]*|n/?a|tbd", re.IGNORECASE)


def is_no_rating(text: str) -> bool:
    """As "TBD" and "not rated" are."""
    return bool(PLACEHOLDER.fullmatch(text)) or squashed(text[:40]) in words("unrated")


@lru_cache(maxsize=4096)
def numbers_in(text: str) -> tuple[float, ...]:
    """One number, the two ends of a range, or nothing."""
    if not any(map(str.isnumeric, text)):
        return ()
    if readings := readings_of(text):
        # No rating has thousands, so 7.000 is seven.
        return (min(readings, key=abs),)
    text = unicodedata.normalize("NFKC", text[:100])
    if not looks_like_day(text):
        for pattern in (RANGE, NUMBER_THEN_WORDS, WORDS_THEN_NUMBER):
            if match := pattern.fullmatch(text):
                return tuple(sorted(float(x.replace(",", ".")) for x in match.groups()))
    return ()


def ratings_listed(text: str) -> list[str]:
    """Those of several effects in one cell, as in "4 / 7 / 8". Nothing for any other text."""
    parts = re.split(r"\s*[\n/;|]\s*|,\s+|(?<=\d) +(?=\d)", text.strip()[:400])
    is_list = len(parts) > 1 and all(len(x) < 6 and numbers_in(x) for x in parts)
    return parts if is_list and max(numbers_in(x)[-1] for x in parts) <= 10 else []


def rank_of(text: str) -> float | None:
    """From 0 to 1, for a text that is or starts with a known word of severity or occurrence."""
    lead = re.split(r"[:;,(\n]| [-–] ", text[:60])[0].split()
    if len(lead) > 1 and concepts_in(lead[-1]) & {"severity", "occurrence", "risk", "effect"}:
        lead.pop()
    return _ranks().get(squashed("".join(lead)))


@cache
def _ranks() -> dict[str, float]:
    ladders = vocabulary()["ladders"]
    return {
        word: n / (len(ladder) - 1)
        for ladder in (*ladders["S"], *ladders["O"], *ladders["any"])
        for n, level in enumerate(ladder)
        for word in level.split()
    }


def ladder_for(key: str, used: Collection[str], *, five: bool = False) -> list[list[str]] | None:
    """The first known ladder that holds all these squashed words, the least risky level first.

    "High" detection is read as the handbooks mean it: easily found, and so a low risk.
    """
    ladders = vocabulary()["ladders"]
    general = [x[::-1] if key == "D" else x for x in ladders["any"][five:]]
    built_in = [
        [squashed(term.label) for term in built_in_scale(f"{CLASSIC[key]}-{n}", "process").terms]
        for n in (5, 10)
    ]
    for ladder in (*general, built_in[0], *ladders[key], built_in[1]):
        levels = [level.split() for level in ladder]
        on_level = [sum(word in level for word in used) for level in levels]
        # Only words such as "medium" and "moderate" may share a level; "severe" may outrank
        # "critical".
        if sum(on_level) == len(used) and (ladder in general or max(on_level) == 1):
            return levels
    return None
