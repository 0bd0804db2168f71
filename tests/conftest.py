import math
import os
from collections import defaultdict

import pytest
from django.db import transaction
from hypothesis import settings as hypothesis_settings

from tests.support.cast import Cast, replayed_cast
from tests.support.routes import ids_in_a_busy_study
from tests.support.standing import assert_table_is_the_rule

hypothesis_settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60)
hypothesis_settings.load_profile("seeded")
WITH_PROCESSES = ("browser", "commands", "packaging", "services")


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="no processes, and a sample of the cases")


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: --quick leaves it out")
    if config.getoption("quick"):
        hypothesis_settings.register_profile("quick", hypothesis_settings(), max_examples=10)
        hypothesis_settings.load_profile("quick")


def pytest_ignore_collect(collection_path, config):
    return (config.getoption("quick") and collection_path.name in WITH_PROCESSES) or None


def pytest_collection_modifyitems(config, items):
    """Of the n cases of a test, --quick tries √n, evenly spaced."""
    if config.getoption("quick"):
        cases = defaultdict(list)
        for item in items:
            cases[item.function] += [] if item.get_closest_marker("slow") else [item]
        kept = {x for same in cases.values() for x in same[:: math.ceil(math.sqrt(len(same))) or 1]}
        items[:] = [item for item in items if item in kept]


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI") == "true":
        report.outcome = "failed"
        report.longrepr = f"In CI a skipped test is a failure. {report.longrepr}"
    return report


@pytest.fixture
def cast(db, request):
    yield replayed_cast()
    if not request.config.getoption("quick"):
        # Whatever a test did, it went through the writer.
        assert_table_is_the_rule()


@pytest.fixture(scope="module")
def busy_study(django_db_setup, django_db_blocker):
    """Built once for a module. Each test's own transaction is a savepoint inside this one."""
    with django_db_blocker.unblock(), transaction.atomic():
        cast = Cast()
        yield cast, ids_in_a_busy_study(cast)
        transaction.set_rollback(True)
