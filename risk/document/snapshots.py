"""A study document with its values worked out, for comparing and for files."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from django.utils import timezone

from risk.actions.outcomes import last_rated_after_action
from risk.document.checked import Checked
from risk.document.evidence import document_evidence
from risk.document.exporting import export_without_values
from risk.document.reading import check_document
from risk.document.shapes import DocumentChain, DocumentFailureMode, DocumentProcess
from risk.judging.models import Round
from risk.ratings.reading import before_and_now
from risk.ratings.rule import without_after_action
from risk.ratings.values import Values, standing_values
from risk.scales.criteria import Criteria
from risk.studies.models import Study
from risk.worksheet.structure import Outline

# The last three fields of a `ChainState`.
Rated = tuple[Values, Values, datetime | None]


@dataclass(frozen=True)
class ChainState:
    path: str
    mode: DocumentFailureMode
    chain: DocumentChain
    now: Values
    # Without the ratings after action.
    before: Values
    last_rated_after_action: datetime | None = None


class Snapshot:
    def __init__(self, data: dict[str, Any], values: Mapping[str, Rated] | None = None) -> None:
        """`values` are by chain, for a document that was exported without them."""
        self.checked = check_document(data)
        self.document = self.checked.document
        self.processes = list(_live(self.document.processes, ""))
        values = _worked_out(self.checked) if values is None else values
        self.chains = [
            ChainState(path, mode, chain, *values[chain.code])
            for path, process in self.processes
            for mode in process.failure_modes
            for chain in mode.chains
            if not chain.deleted
        ]
        codes = {state.chain.code for state in self.chains}
        self.actions = [action for action in self.document.actions if action.chain in codes]


def present_snapshot(study: Study) -> Snapshot:
    """With the values from their table, so that no answer is read. Call it at one moment."""
    before, now = before_and_now(study, Criteria(study), Outline(study).chains())
    rated = last_rated_after_action(study)
    values = {
        x.chain.code: (x, earlier, rated.get(x.chain.pk))
        for x, earlier in zip(now, before, strict=True)
    }
    return Snapshot(export_without_values(study), values)


def _live(processes: list[DocumentProcess], above: str) -> Iterator[tuple[str, DocumentProcess]]:
    for process in processes:
        if not process.deleted:
            yield above + process.name, process
            yield from _live(process.processes, f"{above}{process.name} › ")


def _worked_out(checked: Checked) -> dict[str, Rated]:
    evidence = document_evidence(checked)
    now, earlier = standing_values(evidence), without_after_action(evidence)
    before = now if earlier is None else standing_values(replace(evidence, answers=earlier))
    rated = {
        x.item: checked.rounds[x.round].opened_at or timezone.now()
        for x in evidence.answers
        if x.low and evidence.round_kinds[x.round] == Round.Kind.AFTER_ACTION
    }
    return {x["code"]: (now[i], before[i], rated.get(i)) for i, x in enumerate(evidence.items)}
