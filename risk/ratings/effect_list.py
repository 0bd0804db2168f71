"""A study's effects with their severities and their chains, worst first."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from risk.common.folding import folded
from risk.ratings.reading import severities_of
from risk.ratings.typos import says_the_same
from risk.ratings.values import CellState
from risk.studies.models import Study
from risk.worksheet.effects import chain_codes_by_effect, live_effects
from risk.worksheet.models import Effect
from risk.worksheet.structure import SEVERITY


@dataclass(frozen=True)
class EffectLine:
    effect: Effect
    severity: CellState
    # The codes of those that are not deleted.
    chains: list[str]


def effect_lines(study: Study, effects: Sequence[Effect] | None = None) -> list[EffectLine]:
    listed = list(live_effects(study) if effects is None else effects)
    states, chains = severities_of(study, listed), chain_codes_by_effect(study)
    sign = 1 if study.criteria.filter(key=SEVERITY, riskier="lower").exists() else -1

    def worst_first(line: EffectLine) -> float:
        return math.inf if line.severity.value is None else sign * line.severity.value

    return sorted((EffectLine(x, states[x.pk], chains[x.pk]) for x in listed), key=worst_first)


def alike_effects(effects: Sequence[Effect]) -> list[tuple[Effect, Effect]]:
    """Pairs that differ only in spelling, or in the order of their words."""
    first: dict[Any, Effect] = {}
    pairs = {}
    for effect in sorted(effects, key=lambda each: each.pk):
        words = _words(effect.text)
        # A typo seldom touches more than a word, so the others find the candidates.
        for key in (
            frozenset(words),
            *((*words[:i], i, *words[i + 1 :]) for i in range(len(words[:12]))),
        ):
            other = first.setdefault(key, effect)
            is_alike = isinstance(key, frozenset) or says_the_same(other.text, effect.text)
            if (
                other != effect
                and is_alike
                and {other.level, effect.level} - {""} <= {effect.level or other.level}
            ):
                pairs[effect] = other
    return list(pairs.items())


def most_like(effect: Effect, effects: Sequence[Effect]) -> list[Effect]:
    """The others, those that share the most words with it first."""
    own = set(_words(effect.text))

    def likeness(other: Effect) -> float:
        words = set(_words(other.text))
        return len(own & words) / max(len(own | words), 1)

    return sorted((other for other in effects if other != effect), key=likeness, reverse=True)


def _words(text: str) -> list[str]:
    return re.findall(r"[-+]?\w+", folded(text))
