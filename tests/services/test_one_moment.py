"""An export reads for a long time. That needs a database on disk, and two connections."""

import json

import pytest

from tests.support.running import Installation

READ_WHILE_ANOTHER_WRITES = """
import json, threading
from risk.models import Study
from risk.studies.moments import at_one_moment
study = Study.objects.filter(pk=Study.objects.create(name="Before").pk)
writer = threading.Thread(target=lambda: study.update(name="After"), daemon=True)
with at_one_moment(study.get().pk):
    writer.start()
    writer.join(30)
    seen = {"writer waits": writer.is_alive(), "inside": study.get().name}
print(json.dumps(seen | {"afterwards": study.get().name}))
"""


@pytest.mark.parametrize("database", ["postgresql", "sqlite"])
def test_a_long_reading_neither_sees_a_writer_nor_keeps_it_waiting(
    tmp_path, request, redis, database
):
    url = request.getfixturevalue("postgres_url") if database == "postgresql" else ""
    installation = Installation(tmp_path, DATABASE_URL=url, REDIS_URL=redis.url)
    assert installation.run("migrate").returncode == 0
    done = installation.run("shell", "-v0", "-c", READ_WHILE_ANOTHER_WRITES)
    assert done.returncode == 0, done.stderr
    seen = json.loads(done.stdout)
    assert seen == {"writer waits": False, "inside": "Before", "afterwards": "After"}
