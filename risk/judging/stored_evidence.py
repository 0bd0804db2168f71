from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet

from risk.common.queries import at_least
from risk.judging.evidence import Answer, Evidence, Measured
from risk.judging.models import REVEALED, AgreedRating, Judgement, Measurement
from risk.scales.criteria import Criteria
from risk.studies.models import Study
from risk.worksheet.models import Chain


def stored_evidence(
    study: Study, criteria: Criteria, chains: Sequence[Chain], as_of: int | None = None
) -> Evidence:
    """What anyone in the study may know about these chains, up to a round if one is given."""
    rounds = {r.pk: r for r in study.rounds.all() if as_of is None or r.number <= as_of}
    item_of = {chain.pk: position for position, chain in enumerate(chains)}
    column_of = {criterion.pk: position for position, criterion in enumerate(criteria.all)}
    experts = list(study.experts.order_by("pk"))
    expert_of = {expert.pk: position for position, expert in enumerate(experts)}
    version_of = {pk: scale.version for pk, scale in criteria.scales_by_id.items()}

    def cells(rows: QuerySet, *fields: str) -> list[tuple[Any, ...]]:
        relevant = at_least(rows.filter(round__in=list(rounds)), "chain", item_of)
        return [
            (item_of[row[0]], column_of[row[1]], rounds[row[2]].number, *row[3:])
            for row in relevant.values_list("chain", "criterion", "round", *fields)
            if row[0] in item_of
        ]

    judged = cells(Judgement.objects.filter(REVEALED), "ballot", "expert", "low", "high", "scale")
    agreed = cells(AgreedRating.objects.all(), "ballot", "low", "high", "scale")
    answers = [
        Answer(item, column, number, ballot, expert_of[expert], low, high, version_of[scale])
        for item, column, number, ballot, expert, low, high, scale in judged
    ] + [
        Answer(item, column, number, ballot, None, low, high, version_of[scale])
        for item, column, number, ballot, low, high, scale in agreed
    ]
    return Evidence(
        criteria=criteria.facts,
        experts=[{"key": expert.key, "weight": expert.weight} for expert in experts],
        items=[_item(chain) for chain in chains],
        round_kinds={each.number: each.kind for each in rounds.values()},
        open_round=next((each.number for each in rounds.values() if each.is_open), None),
        answers=answers,
        measurements=[Measured(*row) for row in cells(Measurement.objects.all(), "value")],
    )


def _item(chain: Chain) -> dict[str, str]:
    mode = chain.failure_mode
    return {
        "code": chain.code,
        "name": mode.name,
        "group": mode.code,
        "process": mode.process.name,
        "effect": chain.effect,
        "cause": chain.cause,
    }
