"""A backup becomes the embedded database again, or fills an empty PostgreSQL."""

import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

from django.apps import apps
from django.conf import settings
from django.core.management import CommandError, call_command
from django.core.management.color import no_style
from django.db import connection, connections, transaction
from django.db.migrations.executor import MigrationExecutor

from fmea_site.backups import (
    back_up,
    copy_database,
    live_file,
    require_known_migrations,
    require_sound,
)
from fmea_site.database import migrate
from risk.ratings.table import rebuild_after_upgrade

SOURCE = "backup"
# Migrating fills these anew, and nothing of ours refers to them.
DERIVED_APPS = ("contenttypes", "auth")
# A server that has no users yet may have written these.
LEFT_BY_A_START = ("SetupLink", "Attempt", "Session")
ROWS_AT_ONCE = 1000
# One row of these can hold many megabytes.
LARGE_ROWS = ("RunData", "Revision", "Upload")


def restore(file: Path) -> str:
    """Says what was done. The backup itself is never written to."""
    with _upgraded_copy(file) as copy:
        said = _into_sqlite(copy) if connection.vendor == "sqlite" else _into_postgresql()
    rebuild_after_upgrade()
    return said


@contextmanager
def _upgraded_copy(file: Path) -> Iterator[Path]:
    settings.DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=settings.DATA_DIR) as folder:
        copy = Path(folder) / "copy.sqlite3"
        try:
            copy_database(file, copy)
            require_sound(copy)
        except sqlite3.Error as error:
            raise CommandError(
                f"{file} is no sound backup, so nothing was changed: {error}"
            ) from error
        sqlite = {"ENGINE": "django.db.backends.sqlite3", "NAME": str(copy), "OPTIONS": {}}
        connections.settings[SOURCE] = connections.settings["default"] | sqlite
        try:
            require_known_migrations(MigrationExecutor(connections[SOURCE]), str(file))
            call_command("migrate", database=SOURCE, interactive=False, verbosity=0)
            yield copy
        finally:
            connections[SOURCE].close()


def _into_sqlite(copy: Path) -> str:
    live, said = live_file(), "Restored."
    try:
        if live.exists():
            kept = back_up(None, "before-restore")
            _carry_counters_over(kept, copy)
            said += f" What was there before is kept as {kept}"
    except CommandError as error:
        advice = f"If the database itself is damaged, stop the server and move {live}* away first."
        raise CommandError(f"Nothing was changed. {error}\n{advice}") from error
    copy_database(copy, live)
    return said


def _carry_counters_over(present: Path, copy: Path) -> None:
    """A page that is still open must not find another row under an id that it remembers."""
    with closing(sqlite3.connect(present)) as old, closing(sqlite3.connect(copy)) as new, new:
        for name, last in old.execute("SELECT name, seq FROM sqlite_sequence"):
            if not new.execute(
                "UPDATE sqlite_sequence SET seq = max(seq, ?) WHERE name = ?", (last, name)
            ).rowcount:
                new.execute("INSERT INTO sqlite_sequence VALUES (?, ?)", (name, last))
        pulses = old.execute("SELECT pulse + 1, id FROM risk_study").fetchall()
        new.executemany("UPDATE risk_study SET pulse = max(pulse, ?) WHERE id = ?", pulses)


def _into_postgresql() -> str:
    migrate()
    models: list[Any] = [
        x
        for x in apps.get_models(include_auto_created=True)
        if x._meta.app_label not in DERIVED_APPS
    ]
    if any(
        apps.get_model(name).objects.exists() for name in (settings.AUTH_USER_MODEL, "risk.Study")
    ):
        raise CommandError(
            "DATABASE_URL names a database that is in use. Restore into an empty one."
        )
    total = 0
    # Foreign keys are checked at the commit, so the order of the tables does not matter.
    with transaction.atomic():
        for model in models:
            if model.__name__ in LEFT_BY_A_START:
                model._base_manager.all().delete()
            total += _copy_table(model)
        with connection.cursor() as cursor:
            for statement in connection.ops.sequence_reset_sql(no_style(), models):
                cursor.execute(statement)
    return f"Restored {total:,} rows into PostgreSQL."


def _copy_table(model: Any) -> int:
    size = 1 if model.__name__ in LARGE_ROWS else ROWS_AT_ONCE
    source = model._base_manager.using(SOURCE).order_by("pk")
    rows = source.iterator(chunk_size=size)
    while batch := list(islice(rows, size)):
        model._base_manager.bulk_create(batch)
    if (count := source.count()) != model._base_manager.count():
        raise CommandError(
            f"The table {model._meta.db_table} did not arrive whole. Nothing was changed."
        )
    return int(count)
