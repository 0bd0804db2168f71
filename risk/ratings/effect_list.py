"""A study's effects with their severities and their chains, worst first."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from risk.ratings.reading import severities_of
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
