from collections import Counter
from itertools import product

import pytest

from tests.support.cases import scores
from tests.support.invented import document
from tests.support.ranking import ranked


@pytest.fixture(scope="module")
def every_triple():
    triples = {f"{s}-{o}-{d}": (s, o, d) for s, o, d in product(range(1, 11), repeat=3)}
    rows = ranked(document(triples), "action-priority")["rows"]
    return {triples[row["code"]]: row["priority"] for row in rows}


def test_aiag_vda_table_has_its_known_class_sizes(every_triple):
    assert Counter(every_triple.values()) == {"H": 318, "M": 214, "L": 468}


def test_aiag_vda_priority_never_falls_when_a_rating_rises(every_triple):
    for (s, o, d), priority in every_triple.items():
        for worse in ((s + 1, o, d), (s, o + 1, d), (s, o, d + 1)):
            assert "LMH".index(every_triple.get(worse, "H")) >= "LMH".index(priority)


def test_action_priority_puts_severity_before_a_higher_rpn():
    ranking = ranked(document({"a": (7, 4, 4), "b": (9, 2, 5)}), "action-priority")
    assert list(scores(ranking).items()) == [("b", 90), ("a", 112)]
