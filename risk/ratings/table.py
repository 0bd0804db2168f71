"""Keeps the table of standing values equal to the rule. For the writer, imports and upgrades."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import Any
from uuid import uuid4

from risk.common.bulk import insert_rows
from risk.common.queries import MOST_PARAMETERS, in_batches
from risk.judging.models import about_ids
from risk.ratings.evidence import Evidence
from risk.ratings.method_input import as_input, open_stakes, pooled
from risk.ratings.models import StandingRisk, StandingValue
from risk.ratings.rule import own_ratings
from risk.ratings.severity import with_severities
from risk.ratings.standing import Standing
from risk.ratings.stored_evidence import evidence_by_id
from risk.ratings.values import or_none, values_from
from risk.scales.criteria import Criteria
from risk.studies.changes import locked
from risk.studies.models import Study
from risk.worksheet.models import EffectLink, SubjectIds


def refresh(study: Study, chain_ids: Collection[int], effect_ids: Collection[int] = ()) -> set[int]:
    """With all that takes its severity from these. Returns the ids of all those chains."""
    chains, effects = _with_all_below(study, set(chain_ids), set(effect_ids))
    criteria = Criteria(study)
    # With room for their effects: evidence about too many to list is read from the whole study.
    size = MOST_PARAMETERS // 4 if study.turn else MOST_PARAMETERS
    for batch in in_batches(chains, size):
        _replace(study, criteria, {(pk, None) for pk in batch})
    for batch in in_batches(effects, size):
        _replace(study, criteria, {(None, pk) for pk in batch})
    return chains


def refresh_all(study: Study) -> None:
    refresh(study, *(x.values_list("pk", flat=True) for x in (study.chains, study.effects)))


def _with_all_below(study: Study, chains: set[int], effects: set[int]) -> tuple[set[int], set[int]]:
    if not study.turn:
        return chains, set()
    modes = defaultdict(set)
    pairs = study.effects.filter(failure_mode__isnull=False).values_list(
        "failure_mode__chains", "pk"
    )
    for chain, effect in pairs:
        modes[chain].add(effect)
    new = effects.union(*(modes[chain] for chain in chains))
    while new:
        effects |= new
        links = (EffectLink.objects.filter(effect__in=batch) for batch in in_batches(new))
        below = {pk for each in links for pk in each.values_list("chain", flat=True)} - chains
        chains |= below
        new = set().union(*(modes[chain] for chain in below)) - effects
    return chains, effects


def rebuild_after_upgrade() -> None:
    """A study at a time, so that a start which is cut short carries on where it stopped."""
    for study_id in list(Study.objects.filter(needs_rebuild=True).values_list("pk", flat=True)):
        with locked(study_id) as study:
            refresh_all(study)
            Study.objects.filter(pk=study_id).update(needs_rebuild=False, edition=uuid4())


def _replace(study: Study, criteria: Criteria, wanted: set[SubjectIds]) -> None:
    ids, evidence = evidence_by_id(study, criteria, wanted)
    standing, evidence = with_severities(evidence, own_ratings(evidence)), evidence.flat()
    ratings = as_input(evidence, standing)
    cells = pooled(ratings)
    values, stakes = values_from(evidence, standing, cells), open_stakes(ratings, cells, standing)
    lows, highs = cells.lowest.tolist(), cells.highest.tolist()
    origins = [origin for origin in cells.origins if ids[origin[0]] in wanted]

    def cell_rows() -> Iterator[dict[str, Any]]:
        for item, column, number, basis in origins:
            criterion, stake = criteria.all[column], stakes.get((item, column))
            state, rated = values[item].ratings[criterion.key], standing.get((item, column))
            rpn_low, rpn_high = (stake and stake.rpns) or (None, None)
            yield {
                "chain_id": ids[item][0],
                "effect_id": ids[item][1],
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
                "taken_from": state.taken_from or "",
                "open_above": _open_above(evidence, rated) if rated and rated.sources else None,
            }

    def chain_rows() -> Iterator[dict[str, Any]]:
        for item in {origin[0] for origin in origins if ids[origin[0]][0]}:
            risk = values[item]
            scores = {"rpn": risk.rpn, "priority": risk.priority or ""}
            yield {"chain_id": ids[item][0], "high_severity": risk.high_severity, **scores}

    StandingValue.objects.filter(about_ids(wanted)).delete()
    StandingRisk.objects.filter(chain__in=[chain for chain, _effect in wanted if chain]).delete()
    insert_rows(StandingValue, cell_rows())
    insert_rows(StandingRisk, chain_rows())


def _open_above(evidence: Evidence, passed: Standing) -> list[dict[str, Any]]:
    """Each as the fields of an `OpenRating`."""
    scale = evidence.criteria[evidence.severity_column or 0].scale
    assert scale is not None
    points = []
    for source in passed.sources:
        rated, (chain, effect) = source.rated, evidence.codes(source.item)
        if source.leads_to or rated.contested or rated.rated_texts:
            answers = [x for x in rated.answers.values() if x.low]
            ends = [scale.current.term(y).value for x in answers for y in (x.low, x.high)]
            points.append(
                {
                    "code": chain or effect,
                    "is_effect": bool(effect),
                    "round": rated.round,
                    "value": source.value,
                    "low": min(ends, default=None),
                    "high": max(ends, default=None),
                    "differs": bool(source.leads_to),
                    "contested": rated.contested,
                    "rated_texts": rated.rated_texts,
                }
            )
    return points
