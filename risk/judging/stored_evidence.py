from collections.abc import Iterator, Sequence
from typing import Any

from django.db.models import QuerySet

from risk.common.queries import at_least
from risk.judging.evidence import Answer, Evidence, Measured
from risk.judging.models import (
    REVEALED,
    AgreedRating,
    Interaction,
    Judgement,
    Measurement,
    Ordering,
    Priority,
)
from risk.judging.opinions import Influence, Opinions, Ordered, Prioritised
from risk.scales.criteria import Criteria
from risk.studies.models import Study
from risk.worksheet.models import Chain


def stored_evidence(
    study: Study,
    criteria: Criteria,
    chains: Sequence[Chain],
    as_of: int | None = None,
    *,
    whole: bool = False,
) -> Evidence:
    """What anyone in the study may know about these chains, up to a round if one is given.

    `whole` says that they are all the study's chains, which spares listing them in the queries.
    """
    rounds = {r.pk: r for r in study.rounds.all() if as_of is None or r.number <= as_of}
    item_of = {chain.pk: position for position, chain in enumerate(chains)}
    column_of = {criterion.pk: position for position, criterion in enumerate(criteria.all)}
    experts = list(study.experts.order_by("pk"))
    expert_of = {expert.pk: position for position, expert in enumerate(experts)}
    version_of = {pk: scale.version for pk, scale in criteria.scales_by_id.items()}

    number_of = {pk: each.number for pk, each in rounds.items()}

    def cells(rows: QuerySet, *fields: str) -> Iterator[tuple[Any, ...]]:
        relevant = rows.filter(round__in=list(rounds))
        relevant = relevant if whole else at_least(relevant, "chain", item_of)
        listed = relevant.values_list("chain", "criterion", "round", *fields)
        return (row for row in listed if row[0] in item_of)

    judged = cells(Judgement.objects.filter(REVEALED), "ballot", "expert", "low", "high", "scale")
    agreed = cells(AgreedRating.objects.all(), "ballot", "low", "high", "scale")
    answers = [
        Answer(
            item_of[chain],
            column_of[criterion],
            number_of[judged_in],
            ballot,
            expert_of[expert],
            low,
            high,
            version_of[scale],
        )
        for chain, criterion, judged_in, ballot, expert, low, high, scale in judged
    ] + [
        Answer(
            item_of[chain],
            column_of[criterion],
            number_of[judged_in],
            ballot,
            None,
            low,
            high,
            version_of[scale],
        )
        for chain, criterion, judged_in, ballot, low, high, scale in agreed
    ]
    return Evidence(
        criteria=criteria.facts,
        experts=[
            {"key": expert.key, "name": expert.name, "weight": expert.weight} for expert in experts
        ],
        items=[_item(chain) for chain in chains],
        round_kinds={each.number: each.kind for each in rounds.values()},
        open_round=next((each.number for each in rounds.values() if each.is_open), None),
        answers=answers,
        measurements=[
            Measured(item_of[chain], column_of[criterion], number_of[judged_in], value)
            for chain, criterion, judged_in, value in cells(Measurement.objects.all(), "value")
        ],
    )


def stored_opinions(study: Study, criteria: Criteria, round_numbers: list[int]) -> Opinions:
    of_rounds = {"round__study": study, "round__number__in": round_numbers}
    closed = of_rounds | {"round__is_open": False}
    who = ("round__number", "expert__key")
    priorities = Priority.objects.filter(REVEALED, **of_rounds)
    orderings = Ordering.objects.filter(**closed).order_by("pk")
    interactions = Interaction.objects.filter(**closed).order_by("pk")
    return Opinions(
        [
            Prioritised(*row)
            for row in priorities.values_list(who[0], "ballot", who[1], "chain__code", "value")
        ],
        [
            Ordered(
                n, expert, key, {x["item"]: criteria.term(scale, x["term"]).fuzzy for x in items}
            )
            for n, expert, key, scale, items in orderings.values_list(
                *who, "criterion__key", "scale", "items"
            )
        ],
        [
            Influence(n, expert, source, target, criteria.term(scale, term).fuzzy if term else None)
            for n, expert, source, target, scale, term in interactions.values_list(
                *who, "source__key", "target__key", "scale", "term"
            )
        ],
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
