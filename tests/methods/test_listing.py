from tests.support.invented import document
from tests.support.ranking import ranked


def test_tied_chains_go_by_high_severity_and_then_by_code():
    study = document({"10": (3, 3, 2), "A1": (2, 3, 3), "2": (3, 2, 3), "30": (9, 2, 1)})
    assert [row["code"] for row in ranked(study)["rows"]] == ["30", "2", "10", "A1"]
