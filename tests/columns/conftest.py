import pytest

from tests.support.columns import add_columns


@pytest.fixture
def lead(cast):
    add_columns(cast.lead)
    return cast.lead
