from collections.abc import Sequence
from operator import attrgetter
from typing import Any

from django.db.models import QuerySet

from methods.core.inputs import ExpertInput, ItemInput
from risk.common.queries import at_least
from risk.judging.models import THE_TEAM, Interaction, Judgement, Ordering, Priority
from risk.ratings.evidence import Answer, Evidence, Measured
from risk.ratings.models import AgreedRating, Measurement
from risk.ratings.opinions import Influence, Opinions, Ordered, Prioritised
from risk.ratings.rewording import RATED_FIELDS, Wording
from risk.scales.criteria import Criteria
from risk.studies.models import Study
from risk.worksheet.models import Chain
from risk.worksheet.structure import Outline

# From the fifth on, in the order of RATED_FIELDS.
CHAIN_COLUMNS = (
    *("pk", "code", "failure_mode__process__name", "earlier_texts"),
    *("failure_mode__name", "failure_mode__code", "effect", "cause", "prevention", "detection"),
)


def stored_evidence(
    study: Study, criteria: Criteria, chains: Sequence[Chain], as_of: int | None = None
) -> Evidence:
    """What anyone in the study may know about these chains, up to a round if one is given."""
    columns = attrgetter(*(name.replace("__", ".") for name in CHAIN_COLUMNS))
    return _evidence(study, criteria, list(map(columns, chains)), as_of, whole=False)


def whole_evidence(study: Study, criteria: Criteria, as_of: int | None) -> Evidence:
    """The same for all chains, without the work of making an object of each."""
    listed = [row for _process, row in Outline(study).chain_values(*CHAIN_COLUMNS)]
    return _evidence(study, criteria, listed, as_of, whole=True)


def evidence_by_id(study: Study, criteria: Criteria, ids: list[int]) -> tuple[list[int], Evidence]:
    """For these chains, deleted or not; and their ids in the order of its items."""
    listed = list(Chain.objects.filter(pk__in=ids).values_list(*CHAIN_COLUMNS))
    return [row[0] for row in listed], _evidence(study, criteria, listed, None, whole=False)


def _evidence(
    study: Study,
    criteria: Criteria,
    chains: Sequence[Sequence[Any]],
    as_of: int | None,
    whole: bool,
) -> Evidence:
    rounds = {r.pk: r for r in study.rounds.all() if as_of is None or r.number <= as_of}
    item_of = {chain[0]: position for position, chain in enumerate(chains)}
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

    rating = ("ballot", "low", "high", "scale", "text_version")
    judged = cells(Judgement.objects.visible_to(THE_TEAM), *rating, "expert")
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
                texts,
            ),
        )
        for rows in (judged, agreed)
        for chain, criterion, judged_in, ballot, low, high, scale, texts, expert in rows
        if chain in item_of
    ]
    return Evidence(
        criteria=criteria.facts,
        experts=[ExpertInput(key=x.key, name=x.name, weight=x.weight) for x in experts],
        items=[
            ItemInput(code=code, name=name, group=mode, process=process, effect=effect, cause=cause)
            for _pk, code, process, _earlier, name, mode, effect, cause, *_controls in chains
        ],
        round_kinds={each.number: each.kind for each in rounds.values()},
        open_round=next((each.number for each in rounds.values() if each.is_open), None),
        answers=answers,
        measurements=[
            Measured(item_of[chain], column_of[criterion], number_of[judged_in], value)
            for chain, criterion, judged_in, value in cells(Measurement.objects.all(), "value")
            if chain in item_of
        ],
        wordings={
            item: Wording(earlier, dict(zip(RATED_FIELDS, texts, strict=True)))
            for item, (_pk, _code, _process, earlier, *texts) in enumerate(chains)
            if earlier
        },
    )


def stored_opinions(study: Study, criteria: Criteria, round_numbers: list[int]) -> Opinions:
    of_rounds = {"round__study": study, "round__number__in": round_numbers}
    who = ("round__number", "expert__key")
    priorities = Priority.objects.visible_to(THE_TEAM).filter(**of_rounds)
    orderings = Ordering.objects.visible_to(THE_TEAM).filter(**of_rounds).order_by("pk")
    interactions = Interaction.objects.visible_to(THE_TEAM).filter(**of_rounds).order_by("pk")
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
