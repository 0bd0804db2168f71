import os

import pytest
from django.db import transaction
from hypothesis import settings as hypothesis_settings

from tests.support.cast import Cast
from tests.support.routes import ids_in_a_busy_study
from tests.support.standing import assert_table_is_the_rule

hypothesis_settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60)
hypothesis_settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI") == "true":
        report.outcome = "failed"
        report.longrepr = f"In CI a skipped test is a failure. {report.longrepr}"
    return report


@pytest.fixture
def cast(db):
    yield Cast()
    # Whatever a test did, it went through the writer.
    assert_table_is_the_rule()


@pytest.fixture(scope="module")
def busy_study(django_db_setup, django_db_blocker):
    """Built once for a module. Each test's own transaction is a savepoint inside this one."""
    with django_db_blocker.unblock(), transaction.atomic():
        cast = Cast()
        yield cast, ids_in_a_busy_study(cast)
        transaction.set_rollback(True)
