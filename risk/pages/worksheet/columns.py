"""The worksheet's columns."""

from dataclasses import dataclass
from itertools import groupby

from django.utils.translation import gettext as _

from methods.core import action_priority
from risk.scales.criteria import Criteria
from risk.scales.models import Criterion
from risk.studies.models import Study
from risk.worksheet.custom_cells import CUSTOM
from risk.worksheet.models import CustomColumn

ALWAYS_SHOWN = ("effect", "cause")


@dataclass(frozen=True)
class Column:
    key: str
    title: str
    criterion: Criterion | None = None
    band: str = ""
    # How it is drawn: "text", "rating", "measure", "priority", "rpn" or "actions".
    look: str = "text"
    custom: CustomColumn | None = None

    @property
    def name(self) -> str:
        """Unique, though a criterion's key may be any word."""
        return f"rating.{self.key}" if self.criterion else self.key

    @property
    def can_hide(self) -> bool:
        return self.name not in ALWAYS_SHOWN

    @property
    def can_sort(self) -> bool:
        return self.look not in ("text", "actions")


def all_columns(study: Study, criteria: Criteria) -> list[Column]:
    """The classic order, with each rating beside the text that it judges."""
    failure, risk, rest = _("Failure"), _("Risk"), _("More")
    rated = {criterion.key for criterion in criteria.rated}

    def rating(band: str, *keys: str) -> list[Column]:
        return [_of_criterion(x, band) for x in criteria.all if x.key in keys]

    priority = Column("priority", _("Action Priority"), band=risk, look="priority")
    rpn = Column("rpn", _("RPN"), band=risk, look="rpn")
    return [
        Column("effect", _("Effects"), band=failure),
        *rating(failure, "S"),
        Column("special_characteristic", _("Class"), band=failure),
        Column("cause", _("Cause"), band=failure),
        Column("prevention", _("Prevention control"), band=risk),
        *rating(risk, "O"),
        Column("detection", _("Detection control"), band=risk),
        *rating(risk, "D"),
        *rating(risk, *(set(criteria.by_key) - set("SOD"))),
        *([priority] if action_priority.criteria_looked_up(criteria.for_methods()) else []),
        *([rpn] if rated >= {"S", "O"} else []),
        Column("actions", _("Action"), band=_("Optimisation"), look="actions"),
        *(Column(CUSTOM + x.key, x.name, band=rest, custom=x) for x in study.custom_columns.all()),
        Column("notes", _("Notes"), band=rest),
    ]


def measurement_columns(columns: list[Column]) -> list[Column]:
    """Empty if the study measures nothing."""
    measured = [x for x in columns if x.criterion and not x.criterion.scale_key]
    kept = [x for x in columns if x.name in ("cause", "notes") or x in measured]
    return kept if measured else []


def bands_of(columns: list[Column]) -> list[tuple[str, int]]:
    """Each with its width. The first takes in the code and the failure mode."""
    titles = [columns[0].band] * 2 + [column.band for column in columns]
    return [(title, len(list(same))) for title, same in groupby(titles)]


def _of_criterion(criterion: Criterion, band: str) -> Column:
    is_short = len(criterion.key) < 3 and criterion.scale_key
    return Column(
        criterion.key, criterion.name, criterion, band, "rating" if is_short else "measure"
    )
