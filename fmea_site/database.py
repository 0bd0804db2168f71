from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor

from fmea_site.backups import back_up, require_known_migrations
from risk.ratings.table import rebuild_after_upgrade

# Any number that no other user of the database takes as its lock.
MIGRATION_LOCK = 0x464D4541


def migrate() -> None:
    try:
        settings.DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
        with _alone():
            executor = MigrationExecutor(connection)
            require_known_migrations(executor, "The database")
            if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
                rebuild_after_upgrade()  # The last one may have been cut short.
                return
            if connection.vendor == "sqlite" and executor.loader.applied_migrations:
                print(f"Backed up before the upgrade, as {back_up(None, 'before-upgrade')}")
            call_command("migrate", interactive=False, verbosity=0)
    except (DatabaseError, OSError) as error:
        setting = "DATABASE_URL" if settings.DATABASE_URL else "FMEA_DATA_DIR"
        raise CommandError(f"The database cannot be opened. Check {setting}.\n{error}") from error


@contextmanager
def _alone() -> Iterator[None]:
    """Several web processes may start on one PostgreSQL at the same moment."""
    if connection.vendor != "postgresql":
        yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [MIGRATION_LOCK])
    try:
        yield
    finally:
        connection.close()  # The lock ends with the session.
