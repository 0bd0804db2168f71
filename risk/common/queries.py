from collections.abc import Collection, Iterator
from typing import Any, TypeVar

from django.db.models import QuerySet

Rows = TypeVar("Rows", bound=QuerySet)
# Far below SQLite's cap on the parameters of one statement.
MOST_PARAMETERS = 2000


def at_least(rows: Rows, field: str, values: Collection[Any]) -> Rows:
    """The rows whose field is among the values; all rows if the values are too many to list."""
    return rows if len(values) > MOST_PARAMETERS else rows.filter(**{f"{field}__in": values})


def in_batches(values: Collection[int], size: int = MOST_PARAMETERS) -> Iterator[list[int]]:
    listed = sorted(values)
    return (listed[start : start + size] for start in range(0, len(listed), size))
