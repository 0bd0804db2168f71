"""How many answers there are, blind ones too. That may be seen; what they say may not."""

from collections.abc import Collection
from typing import Any

from django.db.models import Q, QuerySet

from risk.judging.models import (
    REVEALED,
    THE_TEAM,
    Interaction,
    Judgement,
    Ordering,
    Priority,
    Round,
)
from risk.scales.models import Criterion, Scale
from risk.studies.models import Study
from risk.worksheet.models import Chain, Effect

MODELS: tuple[Any, ...] = (Judgement, Priority, Ordering, Interaction)


def count_blind(judged: Round) -> int:
    given = [model.objects.filter(round=judged) for model in MODELS]
    return sum(rows.count() - rows.visible_to(THE_TEAM).count() for rows in given)


def count_on_chains(study: Study, chains: QuerySet[Chain]) -> int:
    codes = set(chains.values_list("code", flat=True))
    # Only revealed ones: whether a chain is in a blind ordering is part of its answer.
    orderings = Ordering.objects.visible_to(THE_TEAM).filter(round__study=study)
    listed = orderings.exclude(criterion=None).values_list("items", flat=True)
    return sum(
        model.objects.filter(chain__in=chains).count() for model in (Judgement, Priority)
    ) + sum(entry["item"] in codes for items in listed for entry in items)


def any_on_effect(effect: Effect, *, still_blind: bool = False) -> bool:
    given = Judgement.objects.filter(effect=effect)
    return (given.exclude(REVEALED) if still_blind else given).exists()


def effects_with_answers(effect_ids: Collection[int]) -> set[Any]:
    return set(Judgement.objects.filter(effect__in=effect_ids).values_list("effect", flat=True))


def any_to_rank(study: Study) -> bool:
    return any(x.objects.filter(round__study=study).exists() for x in (Judgement, Ordering))


def any_on_scales(scales: QuerySet[Scale]) -> bool:
    users = (Judgement, Ordering, Interaction)
    return any(model.objects.filter(scale__in=scales).exists() for model in users)


def any_on_criterion(criterion: Criterion) -> bool:
    of_criteria = Ordering.objects.filter(round__study=criterion.study_id, criterion=None)
    return (
        any(model.objects.filter(criterion=criterion).exists() for model in (Judgement, Ordering))
        or Interaction.objects.filter(Q(source=criterion) | Q(target=criterion)).exists()
        or any(x["item"] == criterion.key for each in of_criteria for x in each.items)
    )
