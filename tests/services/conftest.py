import os
import shutil

import pytest

from tests.support.running import Installation
from tests.support.servers import INITDB, Redis, new_database, running_postgres


@pytest.fixture(scope="package")
def postgres():
    if not INITDB or os.name == "nt":
        pytest.skip("PostgreSQL's initdb was not found.")
    with running_postgres() as server:
        yield server


@pytest.fixture
def postgres_url(postgres):
    return new_database(postgres.url)


@pytest.fixture
def redis(tmp_path):
    if not shutil.which("redis-server"):
        pytest.skip("redis-server is not on PATH.")
    return Redis(tmp_path)


@pytest.fixture
def installation(tmp_path, postgres_url, redis):
    return Installation(tmp_path, DATABASE_URL=postgres_url, REDIS_URL=redis.url)
