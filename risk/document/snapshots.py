"""A study document with its values worked out, for comparing and for files."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from django.utils import timezone

from risk.actions.outcomes import last_rated_after_action
from risk.controls.classes import Classes
from risk.document.checked import Checked
from risk.document.evidence import document_evidence
from risk.document.exporting import export_without_values
from risk.document.reading import check_document
from risk.document.shapes import DocumentChain, DocumentEffect, DocumentFailureMode, DocumentProcess
from risk.judging.models import Round
from risk.ratings.evidence import Evidence
from risk.ratings.reading import before_and_now, severities_of
from risk.ratings.rule import without_after_action
from risk.ratings.stored_evidence import stored_evidence
from risk.ratings.values import CellState, Values, effect_severities, standing_values
from risk.scales.criteria import Criteria
from risk.studies.models import Study
from risk.worksheet.effects import live_effects
from risk.worksheet.structure import Outline

# The last three fields of a `ChainState`.
Rated = tuple[Values, Values, datetime | None]
# By the codes of the effects: their severities now, and before action.
Severities = tuple[Mapping[str, CellState], Mapping[str, CellState]]


@dataclass(frozen=True)
class ChainState:
    path: str
    mode: DocumentFailureMode
    chain: DocumentChain
    now: Values
    # Without the ratings after action.
    before: Values
    last_rated_after_action: datetime | None = None


@dataclass(frozen=True)
class EffectState:
    effect: DocumentEffect
    now: CellState
    # Without the ratings after action.
    before: CellState


class Snapshot:
    def __init__(
        self,
        data: dict[str, Any],
        values: Mapping[str, Rated] | None = None,
        severities: Severities = ({}, {}),
    ) -> None:
        """`values` are by chain, for a document that was exported without them."""
        self.checked = check_document(data)
        self.document = self.checked.document
        self.processes = list(_live(self.document.processes, ""))
        if values is None:
            evidence = document_evidence(self.checked)
            values, severities = _worked_out(self.checked, evidence), _severities(evidence)
        self.effects = {
            code: EffectState(effect, *(each.get(code, CellState()) for each in severities))
            for code, effect in self.checked.effects.items()
            if not effect.removed
        }
        self.chains = [
            ChainState(path, mode, chain, *values[chain.code])
            for path, process in self.processes
            for mode in process.failure_modes
            for chain in mode.chains
            if not chain.deleted
        ]
        codes = {state.chain.code for state in self.chains}
        self.actions = [action for action in self.document.actions if action.chain in codes]

    @property
    def classes(self) -> Classes:
        return Classes(
            (x.chain.code, x.mode.code or "", x.chain.special_characteristic) for x in self.chains
        )


def present_snapshot(study: Study) -> Snapshot:
    """With the values from their table, so that no answer is read. Call it at one moment."""
    before, now = before_and_now(study, Criteria(study), Outline(study).chains())
    rated = last_rated_after_action(study)
    values = {
        x.chain.code: (x, earlier, rated.get(x.chain.pk))
        for x, earlier in zip(now, before, strict=True)
    }
    effects = list(live_effects(study)) if study.turn else []
    states = severities_of(study, effects)
    severities: Mapping[str, CellState] = {effect.code: states[effect.pk] for effect in effects}
    first = severities
    if effects and rated:
        first = _severities(stored_evidence(study, Criteria(study), [], None, list(states)))[1]
    return Snapshot(export_without_values(study), values, (severities, first))


def _live(processes: list[DocumentProcess], above: str) -> Iterator[tuple[str, DocumentProcess]]:
    for process in processes:
        if not process.deleted:
            yield above + process.name, process
            yield from _live(process.processes, f"{above}{process.name} › ")


def _severities(evidence: Evidence) -> Severities:
    now, earlier = effect_severities(evidence), evidence.effects and without_after_action(evidence)
    return now, effect_severities(replace(evidence, answers=earlier)) if isinstance(
        earlier, list
    ) else now


def _worked_out(checked: Checked, evidence: Evidence) -> dict[str, Rated]:
    now, earlier = standing_values(evidence), without_after_action(evidence)
    before = now if earlier is None else standing_values(replace(evidence, answers=earlier))
    rated = {
        x.item: checked.rounds[x.round].opened_at or timezone.now()
        for x in evidence.answers
        if x.low and evidence.round_kinds[x.round] == Round.Kind.AFTER_ACTION
    }

    def last_rated(item: int) -> datetime | None:
        subjects = [item, *(link.item for link in evidence.above.get(item, ()))]
        return max((rated[x] for x in subjects if x in rated), default=None)

    return {x["code"]: (now[i], before[i], last_rated(i)) for i, x in enumerate(evidence.items)}
