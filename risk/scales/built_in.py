"""The scales that a study starts from. Their words are in guidance.toml."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any

from risk.scales.definitions import ScaleDefinition, Term

CLASSIC = {"S": "severity", "O": "occurrence", "D": "detection"}
COMPARISON = "comparison-9"
KEYS = (*(f"{name}-{size}" for name in CLASSIC.values() for size in (10, 5)), COMPARISON)


@cache
def _words() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("guidance.toml").read_text(encoding="utf-8"))


def built_in_scale(key: str, study_kind: str) -> ScaleDefinition:
    if key == COMPARISON:
        terms = [Term(**term) for term in _words()["comparison"]]
        return ScaleDefinition(key=key, name="Comparison", terms=terms)
    subject, size_text = key.split("-")
    size = int(size_text)
    words = _words()[subject]
    terms = []
    for k, label in enumerate(words[f"labels-{size}"], start=1):
        # Level k of five covers levels 2k − 1 and 2k of ten.
        top = k * 10 // size
        guidance = words[study_kind][top - 1]
        if size == 5 and subject != "occurrence":
            guidance = f"{words[study_kind][top - 2]} Or: {guidance[0].lower()}{guidance[1:]}"
        terms.append(
            Term(
                key=str(k),
                label=label,
                guidance=guidance,
                value=k,
                fuzzy=_around(k, size),
                one_in=words.get("one-in", {}).get(str(top)),
            )
        )
    return ScaleDefinition(key=key, name=f"{subject.title()} 1–{size}", terms=terms)


def plain_scale(key: str, name: str, size: int) -> ScaleDefinition:
    """For a criterion of the study's own. The lead writes its guidance."""
    terms = [
        Term(key=str(k), label=label, value=k, fuzzy=_around(k, size))
        for k, label in enumerate(_words()["plain"][f"labels-{size}"], start=1)
    ]
    return ScaleDefinition(key=key, name=f"{name[:190]} 1–{size}", terms=terms)


def _around(level: int, size: int) -> list[float]:
    return [max(level - 1, 1), level, min(level + 1, size)]
