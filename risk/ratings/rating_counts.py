"""How much of the rating is still open."""

from typing import NamedTuple

from django.db.models import Count

from risk.judging.models import THE_TEAM, Ordering
from risk.ratings.open_points import to_review, unsettled_disputes
from risk.ratings.reading import cells_of
from risk.studies.editions import cached_by_edition
from risk.studies.models import Study
from risk.worksheet.structure import CHAIN


class RatingCounts(NamedTuple):
    disputes: int
    to_review: int
    unrated: int


def rating_counts(study: Study) -> RatingCounts:
    def count() -> RatingCounts:
        return RatingCounts(
            len(unsettled_disputes(study)), to_review(study).count(), _unrated(study)
        )

    return cached_by_edition(study, "open-ratings", count)


def _unrated(study: Study) -> int:
    """The chains that lack a value. Orderings on every criterion stand in for values."""
    orderings = Ordering.objects.visible_to(THE_TEAM).filter(round__study=study)
    ordered = {pk for pk in orderings.values_list("criterion", flat=True) if pk}
    chains, wanted = CHAIN.live(study), set(study.criteria.values_list("pk", flat=True))
    filled = cells_of(study).exclude(value=None).values_list("chain")
    complete = filled.annotate(count=Count("pk")).filter(count=len(wanted))
    lacking = chains.exclude(pk__in=complete.values("chain"))
    if ordered and ordered >= wanted:
        listed = orderings.exclude(criterion=None).values_list("items", flat=True)
        lacking = lacking.exclude(code__in={entry["item"] for items in listed for entry in items})
    return lacking.count()
