"""Copies of the embedded database, by SQLite's online backup: safe while others write."""

import os
import sqlite3
from contextlib import closing
from pathlib import Path

from django.conf import settings
from django.core.management import CommandError
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone

WAIT_SECONDS = 60


def live_file() -> Path:
    return Path(settings.DATABASES["default"]["NAME"]).resolve()


def copy_database(source: Path, target: Path) -> None:
    """In one step, which reads one snapshot. A backup in many steps restarts on each write."""
    with (
        closing(
            sqlite3.connect(f"{source.resolve().as_uri()}?mode=ro", uri=True, timeout=WAIT_SECONDS)
        ) as reader,
        closing(sqlite3.connect(target, timeout=WAIT_SECONDS)) as writer,
    ):
        reader.backup(writer)


def require_sound(file: Path) -> None:
    with closing(sqlite3.connect(file)) as database:
        # As one file: in WAL mode, opening it would leave two more beside it.
        database.execute("PRAGMA journal_mode=DELETE")
        if (verdict := database.execute("PRAGMA integrity_check").fetchone()[0]) != "ok":
            raise sqlite3.DatabaseError(verdict)
        database.execute("SELECT 1 FROM risk_study, django_migrations LIMIT 1")


def back_up(target: Path | None, label: str = "fmea") -> Path:
    if target is None or target.is_dir():
        folder = target or settings.DATA_DIR / "backups"
        target = folder / f"{label}-{timezone.now():%Y%m%d-%H%M%S-%f}.sqlite3"
    if target.exists():
        raise CommandError(f"{target} exists already. Choose another name.")
    if not live_file().exists():
        raise CommandError(f"There is no database at {live_file()}. Check FMEA_DATA_DIR.")
    # It gets its name only once it is whole.
    draft = target.with_name(f"{target.name}.{os.getpid()}.part")
    try:
        target.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        draft.touch(mode=0o600)
        try:
            copy_database(live_file(), draft)
            require_sound(draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except (OSError, sqlite3.Error) as error:
        raise CommandError(f"No backup was made at {target}: {error}") from error
    return target


def require_known_migrations(executor: MigrationExecutor, what: str) -> None:
    if set(executor.loader.applied_migrations) - set(executor.loader.graph.nodes):
        raise CommandError(f"{what} was written by a newer Team FMEA. Upgrade this one to open it.")
