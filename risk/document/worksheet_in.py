"""A checked document's processes, functions, failure modes, chains and effects, stored."""

from typing import Any

from risk.common.bulk import insert_rows
from risk.controls.models import ControlDetails
from risk.document.checked import Checked
from risk.document.shapes import DocumentChain, DocumentProcess
from risk.studies.models import Study
from risk.worksheet.models import (
    Chain,
    Characteristic,
    Effect,
    EffectLink,
    FailureMode,
    Function,
    Process,
)
from risk.worksheet.structure import CHAIN, PROCESS


def store_worksheet(study: Study, checked: Checked) -> tuple[dict[str, Chain], dict[str, int]]:
    """Returns the chains, and the ids of the effects, by their codes."""
    for position, column in enumerate(checked.document.columns):
        study.custom_columns.create(**column.model_dump(), position=position)
    rows = _Rows(study, checked)
    rows.add_processes(checked.document.processes, None)
    return rows.add_the_rest()


class _Rows:
    def __init__(self, study: Study, checked: Checked) -> None:
        self.study, self.checked = study, checked
        self.deletions: dict[int | None, int] = {
            each.id: study.deletions.create(**each.model_dump(exclude={"id"})).pk
            for each in checked.document.deletions
        }
        # By the ids that they have in the document.
        self.processes: dict[int | None, int] = {}
        self.functions: dict[int | None, int] = {}
        self.characteristics: dict[int | None, int] = {}
        self.modes: list[dict[str, Any]] = []
        self.chains: list[tuple[str, int, DocumentChain]] = []

    def add_processes(self, entries: list[DocumentProcess], parent: Process | None) -> None:
        for position, entry in enumerate(entries):
            facts = {"level": entry.level, "category": entry.category}
            process = Process.objects.create(
                parent=parent, **self._row(entry, position), **PROCESS.texts(entry), **facts
            )
            self.processes |= {entry.id: process.pk} if entry.id else {}
            functions = Function.objects.bulk_create(
                Function(process=process, position=n, text=x.text, requirement=x.requirement)
                for n, x in enumerate(entry.functions)
            )
            pairs = zip(entry.functions, functions, strict=True)
            self.functions |= {given.id: stored.pk for given, stored in pairs if given.id}
            self._add_characteristics(entry, process)
            for m, mode in enumerate(entry.failure_modes):
                named = {"process_id": process.pk, "code": mode.code, "name": mode.name}
                named["function_id"] = self.functions.get(mode.function)
                self.modes.append(named | self._row(mode, m))
                self.chains += [(mode.code or "", c, x) for c, x in enumerate(mode.chains)]
            self.add_processes(entry.processes, process)

    def _add_characteristics(self, entry: DocumentProcess, process: Process) -> None:
        made = Characteristic.objects.bulk_create(
            Characteristic(process=process, **x.model_dump(exclude={"id"}))
            for x in entry.characteristics
        )
        pairs = zip(entry.characteristics, made, strict=True)
        self.characteristics |= {given.id: stored.pk for given, stored in pairs if given.id}

    def add_the_rest(self) -> tuple[dict[str, Chain], dict[str, int]]:
        study = self.study
        insert_rows(FailureMode, self.modes)
        modes: dict[Any, int] = dict(study.failure_modes.values_list("code", "pk"))
        insert_rows(Chain, (self._chain(*each, modes) for each in self.chains))
        chains = {chain.code: chain for chain in study.chains.only("code", "study")}
        insert_rows(
            Effect,
            (
                vars(x) | {"study_id": study.pk, "failure_mode_id": modes.get(x.failure_mode)}
                for x in self.checked.effects.values()
            ),
        )
        effects = dict(study.effects.values_list("code", "pk"))
        insert_rows(
            EffectLink,
            (
                {"chain_id": chains[x.code].pk, "effect_id": effects[code], "position": position}
                | {"turn": x.effect_turns.get(code, 0)}
                for _mode, _position, x in self.chains
                for position, code in enumerate(x.effects)
            ),
        )
        insert_rows(
            ControlDetails,
            (
                x.control.model_dump() | {"chain_id": chains[x.code].pk}
                for _mode, _position, x in self.chains
                if x.control
            ),
        )
        return chains, effects

    def _chain(
        self, mode: str, position: int, chain: DocumentChain, modes: dict[Any, int]
    ) -> dict[str, Any]:
        return {
            **self._row(chain, position),
            **CHAIN.texts(chain),
            "code": chain.code,
            "failure_mode_id": modes[mode],
            "earlier_texts": chain.earlier_texts,
            "custom": chain.custom,
            "work_element_id": self.processes.get(chain.work_element),
            "element_function_id": self.functions.get(chain.element_function),
            "caused_by_id": modes.get(chain.caused_by),
            "characteristic_id": self.characteristics.get(chain.characteristic),
        }

    def _row(self, entry: Any, position: int) -> dict[str, Any]:
        deletion = self.deletions.get(entry.deleted)
        return {"study_id": self.study.pk, "position": position, "deletion_id": deletion}
