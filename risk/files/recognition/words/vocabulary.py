"""What the words of a heading speak of."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from risk.common.folding import folded, squashed
from risk.common.stated import NOTHING

LONGEST_HEADING = 200
SHORTEST_INNER_STEM = 5
IN_BRACKETS = re.compile(r"\([^()]*\)?|\[[^\[\]]*\]?")
# As in "Effect What is the impact if it is not corrected?", where the question would mislead.
QUESTION = re.compile(r"\s(?:In what|What|How|Who|Why|Which)\s+\w+\s.*", re.DOTALL)
WORD = re.compile(r"[a-z]+|[^\W\d_a-z]+")
# Unicode does not take these apart into a letter and an accent.
PLAIN_LETTERS = str.maketrans({"ł": "l", "ø": "o", "đ": "d", "æ": "ae"})
HERE = Path(__file__).parent

# Each with its concept.
Stems = list[tuple[str, str]]


@cache
def _lists() -> list[dict[str, Any]]:
    paths = [*sorted(HERE.glob("*.toml")), *sorted(HERE.glob("languages/*.toml"))]
    return [tomllib.loads(path.read_text(encoding="utf-8")) for path in paths]


@cache
def vocabulary() -> dict[str, Any]:
    """The tables of all the word lists, joined key by key."""
    joined: dict[str, Any] = {}
    for each in _lists():
        for name in each.keys() - {"initials"}:
            table = joined.setdefault(name, {})
            for key, listed in each[name].items():
                if key in table and isinstance(listed, str):
                    table[key] = f"{table[key]} {listed}"
                else:
                    table[key] = [*table[key], *listed] if key in table else listed
    return joined


@cache
def words(kind: str) -> frozenset[str]:
    if kind == "nothing":
        return NOTHING
    return frozenset(map(squashed, vocabulary()["words"][kind].split()))


@cache
def meanings(table: str) -> dict[str, str]:
    """From each word of the table to its key."""
    listed = vocabulary()[table].items()
    return {squashed(word): key for key, each in listed for word in each.split()}


def _plain(text: str) -> str:
    """Folding takes Korean syllables apart, and a part of one must not match."""
    return unicodedata.normalize("NFC", folded(text).translate(PLAIN_LETTERS))


def _stems_of(concepts: dict[str, str]) -> tuple[Stems, Stems]:
    """Those that are found anywhere, and those that are found at the start of a word."""
    inner, initial = [], []
    for concept, listed in concepts.items():
        for written in listed.split():
            stem = "".join(filter(str.isalnum, _plain(written)))
            if written.endswith("*"):
                initial.append((f" {stem}", concept))
            elif written.startswith("="):
                initial.append((f"={stem}=", concept))
            elif len(stem) >= SHORTEST_INNER_STEM or unicodedata.east_asian_width(stem[0]) == "W":
                inner.append((stem, concept))
            else:
                initial.append((f" {stem} ", concept))
    return inner, initial


@cache
def _stems(table: str) -> tuple[Stems, Stems]:
    return _stems_of(vocabulary()[table])


@cache
def _lettered_languages() -> list[tuple[list[str], tuple[Stems, Stems]]]:
    return [(x["initials"], _stems_of(x["concepts"])) for x in _lists() if "initials" in x]


def initials_for(headings: Iterable[str]) -> tuple[str, ...]:
    """The letters for severity, occurrence and detection in the language of these headings.

    They hold in that language alone: O is detection in Czech, and S is occurrence in Swedish.
    """
    spelt = [_spelt(heading[:LONGEST_HEADING])[1:] for heading in headings]
    counted = [
        (sum(bool(_hits(stems, *each)) for each in spelt), initials)
        for initials, stems in _lettered_languages()
    ]
    most = max(2, *(count for count, _initials in counted))
    return tuple(each for count, initials in counted if count == most for each in initials)


def outside_brackets(heading: str) -> str:
    return IN_BRACKETS.sub(" ", unicodedata.normalize("NFKC", heading))


@lru_cache(maxsize=4096)
def concepts_in(heading: str) -> frozenset[str]:
    """What stands in brackets, or in a question after it, counts only if the rest says nothing."""
    lead = QUESTION.sub("", heading[: 3 * LONGEST_HEADING])
    if lead != heading and (found := concepts_in(lead)):
        return found
    if len(heading) > LONGEST_HEADING:
        return frozenset()
    if heading.strip() in ("#", "№"):
        return frozenset({"number"})
    return _concepts(outside_brackets(heading)) or _concepts(heading)


def _spelt(text: str) -> tuple[list[str], str, str]:
    """Its words: apart, run together, and marked where each starts and ends."""
    apart = WORD.findall(_plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)))
    together = "".join(apart)
    # Letters set one under another spell a word, and the "n" of "RPN" is no word of its own.
    if len(apart) > 1 and all(len(word) == 1 for word in apart):
        apart = []
    return apart, together, f" {' '.join(apart)} {together} ={together}="


def _hits(stems: tuple[Stems, Stems], together: str, spaced: str) -> Stems:
    inner, initial = stems
    return [x for x in inner if x[0] in together] + [x for x in initial if x[0] in spaced]


def _concepts(text: str) -> frozenset[str]:
    apart, together, spaced = _spelt(text)
    phrases = _hits(_stems("phrases"), together, spaced)
    for phrase, _concept in phrases:
        together = together.replace(phrase, " ")
    hits = phrases + _hits(_stems("concepts"), together, spaced)
    found = {concept for _stem, concept in hits}
    hits = [(stem, concept) for stem, concept in hits if stem.isalnum()]
    for word in apart:
        if len(word) >= 5 and not any(stem in word or word in stem for stem, _concept in hits):
            found |= _misspelt(word)
    return frozenset(found)


@lru_cache(maxsize=4096)
def _misspelt(word: str) -> frozenset[str]:
    core = ("failure", "effect", "cause", "severity", "occurrence", "detection", "prevention")
    close = get_close_matches(word, core, n=1, cutoff=0.8)
    return frozenset(
        x for x in close if x[0] == word[0] and word[:3] != "def" and abs(len(x) - len(word)) < 2
    )


def lone_letter(heading: str) -> str:
    """The letter of a heading such as "S", "S2", "New S" or "S (1-10)". Ş stays apart from S."""
    apart = re.findall(r"[^\W\d_]+", outside_brackets(heading))
    letters = "".join(word for word in apart if word.lower() not in words("qualifier"))
    if len(letters) != 1:
        return ""
    return "Ş" if letters[0] in "Şş" else squashed(letters[0]).upper()
