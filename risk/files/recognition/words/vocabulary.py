"""What the words of a heading speak of."""

import re
import tomllib
import unicodedata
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


@cache
def vocabulary() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("vocabulary.toml").read_text(encoding="utf-8"))


@cache
def words(kind: str) -> frozenset[str]:
    return NOTHING if kind == "nothing" else frozenset(vocabulary()["words"][kind].split())


@cache
def meanings(table: str) -> dict[str, str]:
    """From each word of the table to its key."""
    return {word: key for key, listed in vocabulary()[table].items() for word in listed.split()}


@cache
def _stems() -> tuple[list[tuple[str, str]], list[tuple[str, str]]]:
    """Those that are found anywhere, and those that are found at the start of a word."""
    inner, initial = [], []
    for concept, listed in vocabulary()["concepts"].items():
        for stem in listed.split():
            if stem.endswith("*"):
                initial.append((f" {stem[:-1]}", concept))
            elif len(stem) >= SHORTEST_INNER_STEM or not stem.isascii():
                inner.append((stem, concept))
            else:
                initial.append((f" {stem} ", concept))
    return inner, initial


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


def _concepts(text: str) -> frozenset[str]:
    apart = WORD.findall(folded(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)))
    together = "".join(apart)
    # Letters set one under another spell a word, and the "n" of "RPN" is no word of its own.
    if len(apart) > 1 and all(len(word) == 1 for word in apart):
        apart = []
    spaced = f" {' '.join(apart)} {together} "
    inner, initial = _stems()
    hits = [(stem, concept) for stem, concept in inner if stem in together]
    found = {concept for _stem, concept in hits}
    found |= {concept for stem, concept in initial if stem in spaced}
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
