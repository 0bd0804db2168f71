import pytest


@pytest.fixture
def lead(cast):
    """Chains 1 and 2 have effect E1. Chain 3 has E2, and E3 beside it."""
    cast.lead.edit("3", effect="Injury to the consumer\nLine stops")
    return cast.lead
