"""What a chain's actions are expected to achieve, alike in pages, forecasts and workbooks."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import Any, Protocol, TypeVar

from django.utils import timezone

from risk.actions.models import Action
from risk.ratings.values import Values

Rated = TypeVar("Rated", bound=Values)


class Promise(Protocol):
    """An action, of the database or of a document."""

    status: Any
    expected: dict[str, Any]
    completed_at: datetime | None
    completed_on: date | None


def is_planned(action: Promise, last_rated: datetime | None) -> bool:
    """An action counts until it is dropped, or a rating after action replaces what it promised."""
    if action.status != Action.Status.COMPLETED or last_rated is None:
        return bool(action.status != Action.Status.NOT_IMPLEMENTED)
    if action.completed_at:
        return action.completed_at > last_rated
    # An imported action may have just a day, or not even that. Then its ratings came with it.
    return action.completed_on is not None and action.completed_on > timezone.localdate(last_rated)


def expected_outcome(
    actions: Sequence[Promise], before: Rated, now: Rated, last_rated: datetime | None
) -> Rated | None:
    """None if they expect nothing. Further actions start from what has been achieved."""
    further = [x for x in actions if x.expected and is_planned(x, last_rated)]
    if further and now.ratings != before.ratings:
        return now.with_ratings(still_to_achieve(further, before, now))
    meant = least_risky(
        (x for x in actions if x.status != Action.Status.NOT_IMPLEMENTED), _signs(now)
    )
    return before.with_ratings(meant) if meant else None


def still_to_achieve(planned: Iterable[Promise], before: Values, now: Values) -> dict[str, Any]:
    """What planned actions add. They do not undo a better rating that another has achieved."""
    signs = _signs(now)

    def is_surpassed(key: str, hoped: Any) -> bool:
        value = None if now.ratings[key] == before.ratings[key] else now.ratings[key].value
        return value is not None and signs[key] * value < signs[key] * _middle(hoped)

    return {key: x for key, x in least_risky(planned, signs).items() if not is_surpassed(key, x)}


def least_risky(actions: Iterable[Promise], signs: dict[str, int]) -> dict[str, Any]:
    """Of several actions on one chain, each criterion takes the least risky expectation."""
    listed = defaultdict(list)
    for action in actions:
        for key, value in action.expected.items():
            listed[key].append(value)
    return {key: min(listed[key], key=lambda x: signs[key] * _middle(x)) for key in listed}


def _signs(values: Values) -> dict[str, int]:
    return {criterion.key: criterion.sign for criterion in values.criteria}


def _middle(value: Any) -> float:
    return float(sum(value) / 2 if isinstance(value, list) else value)
