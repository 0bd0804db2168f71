import sqlite3
from contextlib import closing

import psycopg

from tests.support.release import SECRET, assert_opens_whole, stored
from tests.support.running import Installation


def test_a_released_postgresql_database_opens_whole(tmp_path, postgres_url):
    """Its rows are those that the release wrote, in the tables that its migrations make."""
    installation = Installation(tmp_path, DATABASE_URL=postgres_url, **SECRET)
    with closing(sqlite3.connect(":memory:")) as source:
        source.executescript(stored("database"))
        last = "SELECT app, max(name) FROM django_migrations WHERE app IN (?, ?, ?) GROUP BY app"
        for app, name in source.execute(last, ("accounts", "methods", "risk")).fetchall():
            assert installation.run("migrate", app, name).returncode == 0
        with psycopg.connect(postgres_url, options="-c timezone=UTC") as target:
            for (table,) in source.execute("SELECT name FROM sqlite_master WHERE type = 'table'"):
                if table.startswith(("accounts_", "methods_", "risk_")):
                    copy_table(source, target, table)
    assert installation.run("migrate").returncode == 0
    assert_opens_whole(installation)


def copy_table(source, target, table):
    rows = source.execute(f"SELECT * FROM {table}")
    names = [column[0] for column in rows.description]
    columns = ", ".join(f'"{name}"' for name in names)
    with target.cursor().copy(f"COPY {table} ({columns}) FROM STDIN") as copy:
        for row in rows:
            copy.write_row(row)
    if "id" in names:
        target.execute(
            f"SELECT setval(pg_get_serial_sequence('{table}', 'id'), max(id)) FROM {table}"
        )
