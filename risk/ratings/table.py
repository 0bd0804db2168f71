"""Keeps the table of standing values equal to the rule. For the writer, imports and upgrades."""

from collections.abc import Collection, Iterator
from typing import Any
from uuid import uuid4

from risk.common.bulk import insert_rows
from risk.common.queries import MOST_PARAMETERS
from risk.ratings.evidence import Evidence
from risk.ratings.method_input import as_input, open_stakes, pooled
from risk.ratings.models import StandingRisk, StandingValue
from risk.ratings.rule import standing_ratings
from risk.ratings.stored_evidence import evidence_by_id
from risk.ratings.values import or_none, values_from
from risk.scales.criteria import Criteria
from risk.studies.changes import locked
from risk.studies.models import Study


def refresh(study: Study, chain_ids: Collection[int]) -> None:
    criteria, ids = Criteria(study), sorted(chain_ids)
    for start in range(0, len(ids), MOST_PARAMETERS):
        _replace(criteria, *evidence_by_id(study, criteria, ids[start : start + MOST_PARAMETERS]))


def rebuild_after_upgrade() -> None:
    """A study at a time, so that a start which is cut short carries on where it stopped."""
    for study_id in list(Study.objects.filter(needs_rebuild=True).values_list("pk", flat=True)):
        with locked(study_id) as study:
            refresh(study, study.chains.values_list("pk", flat=True))
            Study.objects.filter(pk=study_id).update(needs_rebuild=False, edition=uuid4())


def _replace(criteria: Criteria, ids: list[int], evidence: Evidence) -> None:
    standing = standing_ratings(evidence)
    ratings = as_input(evidence, standing)
    cells = pooled(ratings)
    values, stakes = values_from(evidence, standing, cells), open_stakes(ratings, cells)
    lows, highs = cells.lowest.tolist(), cells.highest.tolist()

    def cell_rows() -> Iterator[dict[str, Any]]:
        for item, column, number, basis in cells.origins:
            criterion, stake = criteria.all[column], stakes.get((item, column))
            state, rated = values[item].ratings[criterion.key], standing.get((item, column))
            rpn_low, rpn_high = (stake and stake.rpns) or (None, None)
            yield {
                "chain_id": ids[item],
                "criterion_id": criterion.pk,
                "value": state.value,
                "low": or_none(lows[item][column]),
                "high": or_none(highs[item][column]),
                "basis": basis,
                "round": number,
                "answers": state.answers,
                "rated_texts": rated and rated.rated_texts,
                "disputed": bool((stake and stake.matters) or (rated and rated.contested)),
                "rpn_low": rpn_low,
                "rpn_high": rpn_high,
            }

    def chain_rows() -> Iterator[dict[str, Any]]:
        for item in {origin[0] for origin in cells.origins}:
            risk = values[item]
            scores = {"rpn": risk.rpn, "priority": risk.priority or ""}
            yield {"chain_id": ids[item], "high_severity": risk.high_severity, **scores}

    for model, rows in ((StandingValue, cell_rows()), (StandingRisk, chain_rows())):
        model.objects.filter(chain__in=ids).delete()
        insert_rows(model, rows)
