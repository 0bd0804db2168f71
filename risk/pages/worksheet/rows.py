"""What the cells of one page of the worksheet show."""

import json
from collections import Counter
from collections.abc import Collection
from typing import Any

from risk.actions.models import Action
from risk.actions.outcomes import by_chain
from risk.actions.promises import still_to_achieve
from risk.actions.services import actions_of
from risk.audit.filtering import Filtering
from risk.audit.findings import is_high
from risk.common.folding import name_key
from risk.common.stated import is_stated
from risk.defects.models import period_of
from risk.defects.summing import CRITERIA
from risk.editing.typed_ratings import being_rated
from risk.pages.worksheet.columns import Column
from risk.pages.worksheet.paging import Entries
from risk.ratings.reading import Line, before_and_now, severities_of
from risk.scales.criteria import Criteria
from risk.studies.models import Member, Study
from risk.worksheet.effects import effects_by_chain
from risk.worksheet.models import Chain, Effect, Process
from risk.worksheet.structure import CHAIN, Outline
from risk.worksheet.words import effect_levels
from risk.worksheet.work_elements import WORK_ELEMENT, WorkElements

Row = dict[str, Any]


def actions_with_results(
    study: Study, criteria: Criteria, chains: list[Chain]
) -> list[tuple[Line, list[tuple[Action, Line | None]]]]:
    """Each chain's line and its actions, each with the line that it is still expected to give."""
    actions = by_chain(actions_of(study).filter(chain__in=chains))

    def result(action: Action, before: Line, now: Line) -> Line | None:
        is_unrated = action.status == Action.Status.COMPLETED and now.ratings == before.ratings
        hoped = still_to_achieve([action], before, now) if action.is_pending or is_unrated else {}
        return now.with_ratings(hoped) if hoped else None

    return [
        (now, [(action, result(action, before, now)) for action in actions[now.chain.pk]])
        for before, now in zip(*before_and_now(study, criteria, chains), strict=True)
    ]


class Rows:
    def __init__(
        self, member: Member, outline: Outline, criteria: Criteria, entries: Entries
    ) -> None:
        self.study, self.outline, self.entries = member.study, outline, entries
        study, chains = member.study, [x for x in entries if isinstance(x, Chain)]
        self._lines = {x[0].chain.pk: x for x in actions_with_results(study, criteria, chains)}
        self._effects = effects_by_chain(study, self._lines)
        distinct = list({effect for each in self._effects.values() for effect in each})
        self._severities = severities_of(study, distinct) if study.turn else {}
        self._levels = effect_levels(study.kind)
        self._rated: set[str] = set()
        self._measured: set[str] = set()
        self._locked: set[int] = set()
        if member.is_lead:
            self._rated, self._locked = {x.key for x in criteria.rated}, being_rated(study)
            self._measured = criteria.by_key.keys() - self._rated
            self._measured -= set(CRITERIA if self._measured and period_of(study) else ())
        self.elements = None
        is_used = any(process.level == WORK_ELEMENT for process in outline.by_id.values())
        if is_used or any(chain.work_element_id for chain in chains):
            self.elements = WorkElements(outline, {x.failure_mode.process_id for x in chains})

    def listed(self, columns: list[Column], folds: dict[int, Row]) -> list[Row]:
        rows: list[Row] = []
        has_banners = any(isinstance(entry, Process) for entry in self.entries)
        for above, entry in zip([None, *self.entries], self.entries, strict=False):
            if isinstance(entry, Process):
                nesting = "›" * self.outline.depths[entry.pk]
                rows.append({"process": entry, "nesting": nesting, "fold": folds.get(entry.pk)})
                continue
            row = self._of_chain(entry, columns)
            if isinstance(above, Chain) and above.failure_mode_id == entry.failure_mode_id:
                row |= {"repeats_mode": True, "repeats_effects": above.effect == entry.effect}
            rows.append(row if has_banners else row | {"step": entry.failure_mode.process.name})
        return rows

    def _of_chain(self, chain: Chain, columns: list[Column]) -> Row:
        line, actions = self._lines[chain.pk]
        is_justified = is_stated(chain.justification)
        row = {
            "line": line,
            "cells": [self._cell(line, column) for column in columns],
            "actions": actions,
            "is_justified": is_justified,
            "wants_action": is_high(line) and not (actions or is_justified),
        }
        if self.elements:
            row["element"] = self.elements.named_by(chain)
            row["offers_element"] = self.elements.has_any(chain.failure_mode.process_id)
        return row

    def _cell(self, line: Line, column: Column) -> Row:
        chain, effects = line.chain, self._effects.get(line.chain.pk, [])
        if column.criterion:
            state = line.ratings[column.key]
            is_open = column.key in self._rated and chain.pk not in self._locked
            return {
                "column": column,
                "state": state,
                "json": json.dumps(vars(state)),
                "editable": is_open or column.key in self._measured,
                "source": next((x.text for x in effects if x.code == state.taken_from), ""),
            }
        if column.custom:
            return {"column": column, "text": chain.custom.get(column.custom.key, "")}
        if column.key == "effect":
            return {"column": column, "parts": self._effect_lines(chain, effects)}
        return {
            "column": column,
            "text": getattr(chain, column.key) if column.look == "text" else "",
        }

    def _effect_lines(self, chain: Chain, effects: list[Effect]) -> list[tuple[str, Any, Any]]:
        """Each line of the text, with its effect's level and severity."""
        by_key, parts = {name_key(effect.text): effect for effect in effects}, []
        for number, text in enumerate(chain.effect.split("\n")):
            effect = by_key.get(name_key(text))
            level = effect and self._levels.get(effect.level)
            severity = effect and self._severities.get(effect.pk)
            parts.append((f"\n{text}" if number else text, level, severity and severity.value))
        return parts


def folds_of(filtering: Filtering, folded: Collection[int]) -> dict[int, Row]:
    """How many chains each folded process hides, and how many of those are high."""
    if not folded:
        return {}
    outline, high = filtering.outline, filtering.matching(["high"])
    places = list(CHAIN.live(outline.study).values_list("pk", "failure_mode__process"))
    counts = {
        "chains": Counter(process for _pk, process in places),
        "high": Counter(process for pk, process in places if pk in high),
    }
    under = {pk: [pk, *(x.pk for x, _depth in outline.below(pk))] for pk in folded}
    return {
        pk: {name: sum(each[x] for x in inside) for name, each in counts.items()}
        for pk, inside in under.items()
    }
