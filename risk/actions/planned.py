"""A ranking's input as it would be if the planned actions succeed."""

from typing import Any

from django.utils.translation import gettext as _

from risk.actions.outcomes import awaiting_rating, best_expected, by_chain, live_actions
from risk.common.errors import ConflictError
from risk.scales.criteria import Criteria
from risk.studies.models import Study

Json = dict[str, Any]


def with_planned_actions(study: Study, frozen: Json) -> Json:
    """An action counts until it is dropped, or a rating after action replaces what it promised."""
    criteria = Criteria(study)
    planned = [x for x in live_actions(study) if x.is_pending] + awaiting_rating(study)
    item_of = {item["code"]: position for position, item in enumerate(frozen["items"])}
    levels = {}
    for actions in by_chain(planned).values():
        for key, value in best_expected(actions, criteria).items():
            criterion, scale = criteria.rated_on_scale(key)
            cell = (item_of[actions[0].chain.code], criteria.all.index(criterion))
            levels[cell] = [
                scale.definition.positions[end] for end in scale.definition.span_of(value)
            ]
    if not levels:
        message = _("No planned action says which ratings it is expected to achieve.")
        raise ConflictError.of("planned", "no_expectations", message)

    def others(name: str) -> list[Any]:
        return [row for row in frozen[name] if (row[0], row[1]) not in levels]

    warning = (
        "This is a forecast, not the present risk. It takes the ratings that planned actions are "
        f"expected to achieve, for {len({item for item, _column in levels})} of the chains."
    )
    return frozen | {
        "answers": others("answers"),
        "agreed": others("agreed") + [[*cell, *ends] for cell, ends in levels.items()],
        "origins": others("origins") + [[*cell, 0, "expected"] for cell in levels],
        "warnings": [warning, *frozen["warnings"]],
    }
