import gc

import pytest

from methods import explaining
from tests.support.invented import document
from tests.support.ranking import ranked


def test_the_garbage_collector_runs_again_after_a_list_that_failed(monkeypatch):
    monkeypatch.setattr(explaining, "standings", lambda matrix: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        ranked(document({"a": (1, 2, 3)}))
    assert gc.isenabled()


def test_tied_chains_go_by_high_severity_and_then_by_code():
    study = document({"10": (3, 3, 2), "A1": (2, 3, 3), "2": (3, 2, 3), "30": (9, 2, 1)})
    assert [row["code"] for row in ranked(study)["rows"]] == ["30", "2", "10", "A1"]
