"""Reading a whole study while others write to it."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db import connections, transaction

from risk.studies.access import undeleted
from risk.studies.changes import locked
from risk.studies.models import Study


@contextmanager
def at_one_moment(study_id: int) -> Iterator[Study]:
    """Every query inside sees the database as the first did, and no writer waits. Only read."""
    connection: Any = connections["default"]
    if connection.in_atomic_block:
        # A transaction that has begun cannot change its kind, so writers must wait after all.
        with locked(study_id) as study:
            yield undeleted(study)
        return
    with _sqlite_reader(connection) if connection.vendor == "sqlite" else _reader(connection):
        yield undeleted(Study.objects.filter(pk=study_id).first())


@contextmanager
def _reader(connection: Any) -> Iterator[None]:
    with transaction.atomic():
        with connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        yield


@contextmanager
def _sqlite_reader(connection: Any) -> Iterator[None]:
    """In WAL mode, a transaction that takes no write lock keeps its view until it ends."""
    connection.ensure_connection()  # Connecting sets the mode.
    usual, connection.transaction_mode = connection.transaction_mode, "DEFERRED"
    try:
        with transaction.atomic():
            yield
    finally:
        connection.transaction_mode = usual
