"""A study's processes, functions, failure modes, chains and effects, as its document has them."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import count
from typing import Any

from risk.controls.characteristics import facts_of
from risk.controls.models import ControlDetails
from risk.controls.shapes import LABELS
from risk.document.sparse import Json, sparse
from risk.studies.models import Study
from risk.worksheet.models import Chain, Characteristic, EffectLink, FailureMode, Function, Process
from risk.worksheet.structure import CHAIN, FAILURE_MODE, PROCESS, Kind


def worksheet_as_json(study: Study, deletion_ids: Mapping[Any, int]) -> Json:
    rows = _Rows(study, deletion_ids)
    processes = [rows.process(row) for row in rows.children[PROCESS, None]]
    effects = [
        sparse(code=x.code, text=x.text, level=x.level, turn=x.turn or None, removed=x.removed)
        | sparse(failure_mode=rows.mode_codes.get(x.failure_mode_id), earlier_texts=x.earlier_texts)
        for x in study.effects.order_by("pk")
    ]
    columns = [sparse(key=x.key, name=x.name, kind=x.kind, choices=x.choices) for x in rows.columns]
    return sparse(columns=columns) | {"processes": processes} | sparse(effects=effects)


class _Rows:
    def __init__(self, study: Study, deletion_ids: Mapping[Any, int]) -> None:
        self.deletion_ids, self.columns = deletion_ids, list(study.custom_columns.all())
        self.children: dict[tuple[Kind, int | None], list[Any]] = defaultdict(list)
        for kind in (PROCESS, FAILURE_MODE, CHAIN):
            for row in kind.model.objects.filter(study=study).order_by("position", "pk"):
                self.children[kind, getattr(row, f"{kind.parent_field}_id")].append(row)
        self.mode_codes: dict[Any, str] = dict(study.failure_modes.values_list("pk", "code"))
        self.functions = defaultdict(list)
        for function in Function.objects.filter(process__study=study):
            self.functions[function.process_id].append(function)
        self.characteristics = defaultdict(list)
        for characteristic in Characteristic.objects.filter(process__study=study):
            self.characteristics[characteristic.process_id].append(characteristic)
        self.effects: dict[int, dict[str, int]] = defaultdict(dict)
        links = EffectLink.objects.filter(effect__study=study)
        for chain, code, turn in links.values_list("chain", "effect__code", "turn"):
            self.effects[chain][code] = turn
        stored = ControlDetails.objects.filter(chain__study=study).values("chain", *LABELS)
        self.details = {row.pop("chain"): sparse(**row) for row in map(dict, stored)}
        # Counted as they are met, so that a study gives the same document on every server.
        self.process_ids: dict[int, int] = defaultdict(count(1).__next__)
        self.function_ids: dict[int, int] = defaultdict(count(1).__next__)
        self.characteristic_ids: dict[int, int] = defaultdict(count(1).__next__)

    def process(self, row: Process) -> Json:
        characteristics = [
            sparse(id=self.characteristic_ids[x.pk], **facts_of(x))
            for x in self.characteristics[row.pk]
        ]
        modes = [self._mode(x) for x in self.children[FAILURE_MODE, row.pk]]
        # Whatever names it or its functions lies in its own modes, or in its parent's.
        return sparse(
            id=self.process_ids.get(row.pk),
            **PROCESS.texts(row),
            level=row.level,
            category=row.category,
            functions=[
                sparse(id=self.function_ids.get(x.pk), text=x.text, requirement=x.requirement)
                for x in self.functions[row.pk]
            ],
            characteristics=characteristics,
            deleted=self.deletion_ids.get(row.deletion_id),
            failure_modes=modes,
            processes=[self.process(x) for x in self.children[PROCESS, row.pk]],
        )

    def _mode(self, row: FailureMode) -> Json:
        return sparse(
            code=row.code,
            name=row.name,
            function=row.function_id and self.function_ids[row.function_id],
            deleted=self.deletion_ids.get(row.deletion_id),
            chains=[self._chain(x) for x in self.children[CHAIN, row.pk]],
        )

    def _chain(self, row: Chain) -> Json:
        effects = self.effects.get(row.pk, {})
        return sparse(
            code=row.code,
            **CHAIN.texts(row),
            effects=list(effects),
            effect_turns={code: turn for code, turn in effects.items() if turn},
            work_element=row.work_element_id and self.process_ids[row.work_element_id],
            element_function=row.element_function_id and self.function_ids[row.element_function_id],
            caused_by=self.mode_codes.get(row.caused_by_id),
            characteristic=row.characteristic_id and self.characteristic_ids[row.characteristic_id],
            earlier_texts=row.earlier_texts,
            control=self.details.get(row.pk),
            custom={x.key: row.custom[x.key] for x in self.columns if x.key in row.custom},
            deleted=self.deletion_ids.get(row.deletion_id),
        )
