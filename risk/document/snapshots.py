"""A study document with its values worked out, for comparing and for the report."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from risk.document.evidence import document_evidence
from risk.document.reading import check_document
from risk.document.shapes import DocumentChain, DocumentFailureMode, DocumentProcess
from risk.ratings.rule import without_after_action
from risk.ratings.values import Values, standing_values


@dataclass(frozen=True)
class ChainState:
    path: str
    mode: DocumentFailureMode
    chain: DocumentChain
    now: Values
    # Without the ratings after action.
    before: Values


class Snapshot:
    def __init__(self, data: dict[str, Any]) -> None:
        self.checked = check_document(data)
        self.document = self.checked.document
        self.processes = list(_live(self.document.processes, ""))
        evidence = document_evidence(self.checked)
        now = standing_values(evidence)
        earlier = without_after_action(evidence)
        before = now if earlier is None else standing_values(replace(evidence, answers=earlier))
        values = {
            item["code"]: pair for item, *pair in zip(evidence.items, now, before, strict=True)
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


def _live(processes: list[DocumentProcess], above: str) -> Iterator[tuple[str, DocumentProcess]]:
    for process in processes:
        if not process.deleted:
            yield above + process.name, process
            yield from _live(process.processes, f"{above}{process.name} › ")
