"""A ranking's input as it would be if the planned actions succeed."""

from typing import Any, TypeVar

from django.utils.translation import gettext as _

from methods.core.inputs import MethodInput
from risk.actions.outcomes import by_chain, planned_actions
from risk.actions.promises import still_to_achieve
from risk.common.errors import ConflictError
from risk.ratings.reading import before_and_now
from risk.scales.criteria import Criteria
from risk.studies.models import Study
from risk.worksheet.structure import SEVERITY, Outline

Row = TypeVar("Row", bound=tuple[Any, ...])


def with_planned_actions(study: Study, frozen: MethodInput) -> MethodInput:
    criteria, planned = Criteria(study), by_chain(planned_actions(study))
    chains = [chain for chain in Outline(study).chains() if chain.pk in planned]
    item_of = {item["code"]: position for position, item in enumerate(frozen["items"])}
    levels = {}
    for before, now in zip(*before_and_now(study, criteria, chains), strict=True):
        for key, value in still_to_achieve(planned[now.chain.pk], before, now).items():
            criterion, scale = criteria.rated_on_scale(key)
            cell = (item_of[now.chain.code], criteria.all.index(criterion))
            low, high = scale.definition.span_of(value)
            levels[cell] = scale.definition.positions[low], scale.definition.positions[high]
    if not levels:
        message = _("No planned action expects a rating that is still to be achieved.")
        raise ConflictError.of("planned", "no_expectations", message)

    def others(rows: list[Row]) -> list[Row]:
        return [row for row in rows if (row[0], row[1]) not in levels]

    warning = (
        "This is a forecast, not the present risk. It takes the ratings that planned actions are "
        f"expected to achieve, for {len({item for item, _column in levels})} of the chains."
    )
    if sources := frozen.get("sources"):
        column = criteria.all.index(criteria.by_key[SEVERITY])
        kept = [row for row in sources["of_items"] if (row[0], column) not in levels]
        frozen = frozen | {"sources": sources | {"of_items": kept}}
    return frozen | {
        "answers": others(frozen["answers"]),
        "agreed": others(frozen["agreed"]) + [(*cell, *ends) for cell, ends in levels.items()],
        "origins": others(frozen["origins"]) + [(*cell, 0, "expected") for cell in levels],
        "warnings": [warning, *frozen["warnings"]],
    }
