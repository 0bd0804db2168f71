from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet

from risk.common.queries import at_least
from risk.judging.models import REVEALED, Interaction, Judgement, Ordering, Priority
from risk.ratings.evidence import Answer, Evidence, Measured
from risk.ratings.models import AgreedRating, Measurement
from risk.ratings.opinions import Influence, Opinions, Ordered, Prioritised
from risk.scales.criteria import Criteria
from risk.studies.models import Study
from risk.worksheet.models import Chain
from risk.worksheet.structure import Outline


def stored_evidence(
    study: Study, criteria: Criteria, chains: Sequence[Chain], as_of: int | None = None
) -> Evidence:
    """What anyone in the study may know about these chains, up to a round if one is given."""
    return _evidence(study, criteria, {x.pk: _item(x) for x in chains}, as_of, whole=False)


def whole_evidence(study: Study, criteria: Criteria, as_of: int | None) -> Evidence:
    """The same for all chains, without the work of making an object of each."""
    listed = Outline(study).chain_values(
        "pk", "code", "failure_mode__name", "failure_mode__code", "effect", "cause"
    )
    items = {pk: _described(process.name, *texts) for process, (pk, *texts) in listed}
    return _evidence(study, criteria, items, as_of, whole=True)


def _evidence(
    study: Study,
    criteria: Criteria,
    items: dict[int, dict[str, str]],
    as_of: int | None,
    whole: bool,
) -> Evidence:
    rounds = {r.pk: r for r in study.rounds.all() if as_of is None or r.number <= as_of}
    item_of = {pk: position for position, pk in enumerate(items)}
    column_of = {criterion.pk: position for position, criterion in enumerate(criteria.all)}
    experts = list(study.experts.order_by("pk"))
    expert_of = {expert.pk: position for position, expert in enumerate(experts)}
    version_of = {pk: scale.version for pk, scale in criteria.scales_by_id.items()}

    number_of = {pk: each.number for pk, each in rounds.items()}

    def cells(rows: QuerySet, *fields: str) -> QuerySet:
        """They may include other chains than those asked for."""
        relevant = rows.filter(round__in=list(rounds))
        relevant = relevant if whole else at_least(relevant, "chain", item_of)
        return relevant.values_list("chain", "criterion", "round", *fields)

    rating = ("ballot", "low", "high", "scale")
    judged = cells(Judgement.objects.filter(REVEALED), *rating, "expert")
    agreed: Any = [(*row, None) for row in cells(AgreedRating.objects.all(), *rating)]
    # Twice as fast as calling Answer, and there may be a million.
    new: Any = tuple.__new__
    answers = [
        new(
            Answer,
            (
                item_of[chain],
                column_of[criterion],
                number_of[judged_in],
                ballot,
                expert and expert_of[expert],
                low,
                high,
                version_of[scale],
            ),
        )
        for rows in (judged, agreed)
        for chain, criterion, judged_in, ballot, low, high, scale, expert in rows
        if chain in item_of
    ]
    return Evidence(
        criteria=criteria.facts,
        experts=[
            {"key": expert.key, "name": expert.name, "weight": expert.weight} for expert in experts
        ],
        items=list(items.values()),
        round_kinds={each.number: each.kind for each in rounds.values()},
        open_round=next((each.number for each in rounds.values() if each.is_open), None),
        answers=answers,
        measurements=[
            Measured(item_of[chain], column_of[criterion], number_of[judged_in], value)
            for chain, criterion, judged_in, value in cells(Measurement.objects.all(), "value")
            if chain in item_of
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
    return _described(
        mode.process.name, chain.code, mode.name, mode.code, chain.effect, chain.cause
    )


def _described(
    process: str, code: str, name: str, group: str, effect: str, cause: str
) -> dict[str, str]:
    return {
        "code": code,
        "name": name,
        "group": group,
        "process": process,
        "effect": effect,
        "cause": cause,
    }
