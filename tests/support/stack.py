"""The product on the stack that this run of the tests is for."""

import os
from contextlib import contextmanager

from tests.support.running import Installation
from tests.support.servers import Redis, new_database


@contextmanager
def served(folder, **settings):
    """On SQLite with its own worker; under `tests.on_postgresql`, with Redis and a separate one."""
    server_url = os.environ.get("FMEA_TEST_DATABASE_URL")
    if not server_url:
        installation = Installation(folder, **settings)
        with installation.serving():
            yield installation
        return
    redis = Redis(folder)
    installation = Installation(
        folder, DATABASE_URL=new_database(server_url), REDIS_URL=redis.url, **settings
    )
    with redis.running(), installation.serving(), installation.process("worker"):
        yield installation
