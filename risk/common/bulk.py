"""Inserts many rows without making model objects, which costs several times the insert itself."""

from collections.abc import Iterable
from itertools import islice
from typing import Any

from django.db import connections, models

BATCH = 2000
# Both databases take the values of these as they are.
PLAIN = (
    models.CharField,
    models.TextField,
    models.IntegerField,
    models.FloatField,
    models.BooleanField,
    models.ForeignKey,
)


def insert_rows(model: Any, rows: Iterable[dict[str, Any]]) -> None:
    """A row gives its columns by attribute: `chain_id` and not `chain`. Others get defaults."""
    connection = connections["default"]
    fields = [field for field in model._meta.concrete_fields if not field.primary_key]
    quoted = connection.ops.quote_name
    columns = ", ".join(quoted(field.column) for field in fields)
    places = ", ".join("%s" for _field in fields)
    statement = f"INSERT INTO {quoted(model._meta.db_table)} ({columns}) VALUES ({places})"
    remaining, defaults = iter(rows), {field: field.get_default() for field in fields}
    with connection.cursor() as cursor:
        while batch := list(islice(remaining, BATCH)):
            by_column = [
                _prepared(field, [row.get(field.attname, default) for row in batch], connection)
                for field, default in defaults.items()
            ]
            cursor.executemany(statement, list(zip(*by_column, strict=True)))


def _prepared(field: Any, values: list[Any], connection: Any) -> list[Any]:
    if isinstance(field, PLAIN):
        return values
    return [field.get_db_prep_save(value, connection) for value in values]
