"""How much of a text is heading, and how much is anything else."""

from functools import lru_cache

from risk.common.folding import squashed
from risk.files.recognition.words.vocabulary import (
    LONGEST_HEADING,
    concepts_in,
    lone_letter,
    outside_brackets,
    words,
)


def _telling_words(text: str) -> list[str]:
    apart = outside_brackets(text[:LONGEST_HEADING]).replace("/", " ").split()
    idle = words("filler") | words("qualifier")
    return [x for x in apart if any(map(str.isalpha, x)) and squashed(x) not in idle]


@lru_cache(maxsize=4096)
def known_share(text: str) -> float:
    """1 for "Potential failure mode", a half for "Probe fault", and 0 for "Bland loaf"."""
    telling = _telling_words(text)
    if lone_letter(text) or not telling:
        return float(bool(lone_letter(text)))
    known = sum(bool(concepts_in(word)) for word in telling)
    return max(known, bool(concepts_in(text))) / len(telling)


def is_prompt(text: str) -> bool:
    """As "How often" and "Describe the step" are."""
    first = squashed(text[:40].split()[0])
    return first in words("prompt") or text.endswith("?")
