"""The ratings that still want the team's attention: disputed ones, and those to review."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from django.db.models import OuterRef, Q, QuerySet, Subquery
from django.utils.translation import gettext as _

from methods.core.types import TOLERANCE
from methods.stability import TOP
from risk.ratings import warnings
from risk.ratings.disputes import straddles_the_top
from risk.ratings.models import StandingValue
from risk.ratings.reading import cells_of, risks_of
from risk.scales.models import Criterion
from risk.studies.models import Study
from risk.worksheet.models import Chain


@dataclass(frozen=True)
class OpenRating:
    """One that was given to a chain or to an effect. `chain` is the first that it bears on."""

    chain: Chain
    criterion: Criterion
    code: str
    is_effect: bool
    round: int
    value: float | None
    low: float | None
    high: float | None
    differs: bool
    contested: bool
    rated_texts: dict[str, str] | None

    @property
    def effect(self) -> str | None:
        return self.code if self.is_effect else None

    @property
    def name(self) -> str:
        """The criterion's, and whose it is if that is not the chain's own."""
        values = {"name": self.criterion.name, "code": self.code}
        if self.is_effect:
            return _("%(name)s of effect %(code)s") % values
        return (
            _("%(name)s of chain %(code)s") % values
            if self.code != self.chain.code
            else self.criterion.name
        )


def to_review(study: Study) -> QuerySet[StandingValue]:
    return _named(cells_of(study).filter(rated_texts__isnull=False))


def ratings_to_review(cells: Iterable[StandingValue]) -> list[OpenRating]:
    """Those behind these cells of `to_review`."""
    return _each_once(x for cell in cells for x in _behind(cell) if x.rated_texts)


def unsettled_disputes(study: Study) -> list[OpenRating]:
    """Those that could change the outcome, whichever round they come from."""
    behind = (x for cell in _disputed_cells(study) for x in _behind(cell))
    return _each_once(x for x in behind if x.differs or x.contested)


def open_warnings(study: Study) -> list[str]:
    """What a ranking would say of disputes and reviews, for a study that may have none."""
    disputed = _disputed_cells(study)
    return [
        warning
        for text, cells in (
            (warnings.DISPUTED, [x for x in disputed if any(y.differs for y in _behind(x))]),
            (warnings.CONTESTED, [x for x in disputed if any(y.contested for y in _behind(x))]),
            (warnings.TO_REVIEW, to_review(study)),
        )
        for warning in warnings.about_cells(
            text, ((x.subject.code, x.criterion.key) for x in cells)
        )
    ]


def _disputed_cells(study: Study) -> list[StandingValue]:
    rpns = risks_of(study).filter(rpn__isnull=False).values_list("rpn", flat=True)
    highest: list[Any] = list(rpns.order_by("-rpn")[: TOP + 1])
    candidates = Q(disputed=True)
    if len(highest) > TOP:
        candidates |= Q(rpn_low__lt=highest[TOP - 1], rpn_high__gte=highest[TOP] * (1 - TOLERANCE))
    own_rpn = Subquery(rpns.filter(chain=OuterRef("chain")))
    cells: Any = _named(cells_of(study).filter(candidates)).annotate(rpn=own_rpn)
    return [
        x for x in cells if x.disputed or straddles_the_top((x.rpn_low, x.rpn_high), x.rpn, highest)
    ]


def _behind(cell: StandingValue) -> Iterator[OpenRating]:
    assert cell.chain is not None
    if cell.open_above is not None:
        yield from (OpenRating(cell.chain, cell.criterion, **each) for each in cell.open_above)
        return
    yield OpenRating(
        cell.chain,
        cell.criterion,
        cell.chain.code,
        is_effect=False,
        differs=cell.basis == "pooled",
        contested=cell.disputed and cell.basis != "pooled",
        **{name: getattr(cell, name) for name in ("round", "value", "low", "high", "rated_texts")},
    )


def _each_once(ratings: Iterable[OpenRating]) -> list[OpenRating]:
    """A higher chain's rating is listed with that chain, if it is open there too."""
    first: dict[tuple[bool, str, int], OpenRating] = {}
    for each in ratings:
        place = (each.is_effect, each.code, each.criterion.pk)
        if place not in first or (not each.is_effect and each.code == each.chain.code):
            first[place] = each
    return list(first.values())


def _named(cells: QuerySet[StandingValue]) -> QuerySet[StandingValue]:
    named = cells.select_related("chain__failure_mode", "criterion")
    return named.order_by("chain", "criterion__position")
