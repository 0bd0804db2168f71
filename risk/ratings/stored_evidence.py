from collections.abc import Collection, Sequence
from operator import attrgetter
from typing import Any, cast

from django.db.models import BigIntegerField, F, QuerySet
from django.db.models.functions import Coalesce

from methods.core.inputs import ExpertInput
from risk.common.queries import at_least
from risk.judging.models import (
    THE_TEAM,
    Interaction,
    Judgement,
    Ordering,
    Priority,
    about_ids,
    split_ids,
)
from risk.ratings.evidence import Answer, Evidence, Measured
from risk.ratings.gathering import CHAIN_COLUMNS, Gathering
from risk.ratings.models import AgreedRating, Measurement
from risk.ratings.opinions import Influence, Opinions, Ordered, Prioritised
from risk.scales.criteria import Criteria
from risk.studies.models import Study
from risk.worksheet.models import Chain, SubjectIds
from risk.worksheet.structure import Outline


def stored_evidence(
    study: Study,
    criteria: Criteria,
    chains: Sequence[Chain],
    as_of: int | None = None,
    effect_ids: Collection[int] = (),
) -> Evidence:
    """What anyone in the study may know about these chains, up to a round if one is given.

    It takes in their effects and any others that are named, if severity is passed down at all.
    """
    columns = attrgetter(*(name.replace("__", ".") for name in CHAIN_COLUMNS))
    gathered = Gathering(study, list(map(columns, chains)), effect_ids)
    return _evidence(criteria, gathered, len(chains), as_of)


def whole_evidence(study: Study, criteria: Criteria, as_of: int | None) -> Evidence:
    """The same for all chains, without the work of making an object of each."""
    listed = [row for _process, row in Outline(study).chain_values(*CHAIN_COLUMNS)]
    return _evidence(criteria, Gathering(study, listed), len(listed), as_of)


def evidence_by_id(
    study: Study, criteria: Criteria, ids: Collection[SubjectIds]
) -> tuple[list[SubjectIds], Evidence]:
    """For these chains, deleted or not, and effects; and whose each of its positions is."""
    chain_ids, effect_ids = split_ids(ids)
    listed = list(Chain.objects.filter(pk__in=chain_ids).values_list(*CHAIN_COLUMNS))
    gathered = Gathering(study, listed, effect_ids)
    return list(gathered.item_of), _evidence(criteria, gathered, len(listed), None)


def _evidence(criteria: Criteria, gathered: Gathering, count: int, as_of: int | None) -> Evidence:
    study, item_of = gathered.study, gathered.item_of
    rounds = {r.pk: r for r in study.rounds.all() if as_of is None or r.number <= as_of}
    column_of = {criterion.pk: position for position, criterion in enumerate(criteria.all)}
    experts = list(study.experts.order_by("pk"))
    expert_of = {expert.pk: position for position, expert in enumerate(experts)}
    version_of = {pk: scale.version for pk, scale in criteria.scales_by_id.items()}
    number_of = {pk: each.number for pk, each in rounds.items()}
    # One key for both, as a pair for each of a million rows would be slow.
    item_at = {chain or -cast(int, effect): item for (chain, effect), item in item_of.items()}

    def ratings(rows: QuerySet, *fields: str) -> QuerySet:
        """They may include others than those asked for."""
        relevant = rows.filter(about_ids(item_of), round__in=list(rounds))
        place = (
            Coalesce("chain", -F("effect"), output_field=BigIntegerField()),
            "criterion",
            "round",
            "ballot",
        )
        return relevant.values_list(*place, "low", "high", "scale", "text_version", "turn", *fields)

    judged = ratings(Judgement.objects.visible_to(THE_TEAM), "expert")
    agreed: Any = [(*row, None) for row in ratings(AgreedRating.objects.all())]
    # Twice as fast as calling Answer.
    new: Any = tuple.__new__
    answers = [
        new(
            Answer,
            (
                item_at[subject],
                column_of[criterion],
                number_of[judged_in],
                ballot,
                expert and expert_of[expert],
                low,
                high,
                version_of[scale],
                texts,
                turn,
            ),
        )
        for rows in (judged, agreed)
        for subject, criterion, judged_in, ballot, low, high, scale, texts, turn, expert in rows
        if subject in item_at
    ]
    chain_ids = {pk for pk, item in item_at.items() if item < count}
    measured = at_least(Measurement.objects.filter(round__in=list(rounds)), "chain", chain_ids)
    return Evidence(
        criteria=criteria.facts,
        experts=[ExpertInput(key=x.key, name=x.name, weight=x.weight) for x in experts],
        items=gathered.items[:count],
        round_kinds={each.number: each.kind for each in rounds.values()},
        open_round=next((each.number for each in rounds.values() if each.is_open), None),
        answers=answers,
        measurements=[
            Measured(item_at[chain], column_of[criterion], number_of[judged_in], value)
            for chain, criterion, judged_in, value in measured.values_list(
                "chain", "criterion", "round", "value"
            )
            if chain in chain_ids
        ],
        wordings=gathered.wordings,
        others=gathered.items[count:],
        effects=gathered.effects,
        above=gathered.above,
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
