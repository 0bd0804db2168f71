import pytest


@pytest.fixture
def rated(cast):
    """By the table of AIAG & VDA, chain 1 is low, 2 is medium and 3 is high.

    Their RPNs are 3 × 7 × 10 = 210, 8 × 4 × 5 = 160 and 10 × 2 × 7 = 140.
    """
    cast.lead.type_in("1", S=3, O=7, D=10)
    cast.lead.type_in("2", S=8, O=4, D=5)
    cast.lead.type_in("3", S=10, O=2, D=7)
    return cast
