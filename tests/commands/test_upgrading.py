"""A database as the first release made it opens whole."""

import pytest

from tests.support.release import SECRET, assert_opens_whole, write_database
from tests.support.running import Installation


@pytest.mark.parametrize("way", ["serve", "restore"])
def test_a_released_sqlite_database_opens_whole(tmp_path, way):
    installation = Installation(tmp_path, **SECRET)
    write_database(file := tmp_path / ("data/fmea.sqlite3" if way == "serve" else "backup"))
    if way == "restore":
        assert installation.run("restore", file).returncode == 0
    assert_opens_whole(installation)
