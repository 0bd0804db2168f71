"""The released helpers for written-out SQL. The product has no more use for them."""

from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import islice
from typing import Any

from django.db import connections

LARGEST_ID = 2**63 - 1


def rows(statement: str, *values: Any) -> list[tuple[Any, ...]]:
    with connections["default"].cursor() as cursor:
        cursor.execute(statement, values)
        return list(cursor.fetchall())


def objects(models: tuple[Any, ...], clauses: str, *values: Any) -> list[list[Any]]:
    """For each row, an object of each model. `clauses` begin with FROM, and use no aliases."""
    return [_objects_in(row, models) for row in rows(f"{_select(models)} {clauses}", *values)]


def update(thing: Any, values: dict[str, Any], rises: dict[str, int]) -> None:
    """Sets some fields of the stored row and adds to others. `thing` stays as it is."""
    connection, meta = connections["default"], thing._meta
    changes = [f'"{name}" = %s' for name in values] + [f'"{x}" = "{x}" + %s' for x in rises]
    prepared = [meta.get_field(x).get_db_prep_save(values[x], connection) for x in values]
    with connection.cursor() as cursor:
        statement = f"UPDATE {meta.db_table} SET {', '.join(changes)} WHERE id = %s"
        cursor.execute(statement, [*prepared, *rises.values(), thing.pk])


@cache
def _select(models: tuple[Any, ...]) -> str:
    return "SELECT " + ", ".join(
        f'{model._meta.db_table}."{field.column}"'
        for model in models
        for field in model._meta.concrete_fields
    )


def _objects_in(row: Sequence[Any], models: tuple[Any, ...]) -> list[Any]:
    connection, remaining, made = connections["default"], iter(row), []
    for model in models:
        names, converters = _columns(model, connection)
        values = list(islice(remaining, len(names)))
        for position, column, convert in converters:
            values[position] = convert(values[position], column, connection)
        made.append(model.from_db(connection.alias, names, values))
    return made


@lru_cache(maxsize=256)
def _columns(model: Any, connection: Any) -> tuple[list[str], list[tuple[int, Any, Any]]]:
    """Their names, and what the ORM would apply to turn a stored value into Python's."""
    fields = model._meta.concrete_fields
    return [field.attname for field in fields], [
        (position, column, convert)
        for position, column in enumerate(field.cached_col for field in fields)
        for convert in connection.ops.get_db_converters(column)
        + column.get_db_converters(connection)
    ]
