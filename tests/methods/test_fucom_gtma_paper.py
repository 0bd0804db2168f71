"""doi:10.17341/gazimmfd.970514"""

import numpy as np
import pytest
from scipy.stats import spearmanr

from methods.comparing import compare
from tests.support.cases import case, expected, scores
from tests.support.ranking import places, ranked, step, step_rows

PRINTED, COMPUTED = expected("furniture")["printed"], expected("furniture")["computed"]
NAMES = {"S": "Severity", "O": "Occurrence", "D": "Detection"}


def published(method="fuzzy-gtma", **params):
    return ranked(case("furniture"), method, fucom="published", **params)


def to_the_last_digit(figures):
    return pytest.approx(np.array(figures), abs=0.00051)


@pytest.fixture(scope="module")
def gtma():
    return published()


def test_each_experts_priorities(gtma):
    ours = {tuple(row[:3]): row[3:6] for row in step_rows(gtma, "priorities")}
    printed = {
        (f"Expert {expert}", NAMES[key], code): triple
        for key, experts in PRINTED["priorities_per_expert"].items()
        for expert, chains in experts.items()
        for code, triple in chains.items()
    }
    assert len(printed) == 90
    assert np.array([ours[key] for key in printed]) == to_the_last_digit(list(printed.values()))


def test_pooled_priorities_weights_and_interactions(gtma):
    for code, printed in PRINTED["priorities_pooled"].items():
        assert step(gtma, "pooled")[code] == to_the_last_digit(
            [x for k in "SOD" for x in printed[k]]
        )
    for key, printed in PRINTED["weights"].items():
        assert step(gtma, "weights")[key] == to_the_last_digit(printed)
    ours = {f"{row[0]}>{row[1]}": row[2:] for row in step_rows(gtma, "interactions")}
    assert set(ours) == set(PRINTED["interactions"])
    for pair, printed in PRINTED["interactions"].items():
        assert ours[pair] == to_the_last_digit(printed)


def test_permanents_scores_and_ranks(gtma):
    for row in gtma["rows"]:
        assert row["fuzzy"] == to_the_last_digit(PRINTED["permanent"][row["code"]])
    assert scores(gtma) == pytest.approx(PRINTED["score"], abs=0.00051)
    assert dict(places(gtma)) == PRINTED["ranks"]["fuzzy-gtma"]


def test_without_interactions(gtma):
    plain = published(interactions=False)
    assert dict(places(plain)) == PRINTED["ranks"]["fuzzy-gtma without interactions"]
    assert any("plain product" in warning for warning in plain["warnings"])
    agreement = compare({"fuzzy-gtma": gtma, "fuzzy-aras": plain})["spearman"]["fuzzy-gtma"]
    assert round(agreement["fuzzy-aras"], 3) == PRINTED["spearman_with_and_without_interactions"]


def test_consistent_fucom_is_the_default_and_overturns_nobody():
    ranking = ranked(case("furniture"), "fuzzy-gtma")
    assert scores(ranking) == pytest.approx(COMPUTED["score_with_consistent_fucom"], abs=1e-6)
    assert not any("overturns" in warning for warning in ranking["warnings"])


def test_it_warns_of_overturned_experts_and_of_going_against_the_weights(gtma):
    assert sum("overturns Expert" in warning for warning in gtma["warnings"]) == 9
    assert (round(gtma["follows"]["O"], 2), round(gtma["follows"]["S"], 2)) == (0.99, 0.27)
    assert "Severity weighs 0.73" in gtma["warnings"][-1]


@pytest.mark.parametrize(
    ("method", "lowest", "highest"),
    [
        ("fuzzy-edas", 1, 1),
        ("fuzzy-topsis", 1, 1),
        ("fuzzy-aras", 0.96, 0.99),
        ("fuzzy-mabac", 0.96, 0.99),
        ("fuzzy-todim", 0.84, 0.86),
        ("fuzzy-vikor", 0.67, 0.67),
    ],
)
def test_comparators_are_as_near_the_printed_ranks_as_their_standard_forms(method, lowest, highest):
    ours = dict(places(published(method)))
    agreement = spearmanr(list(ours.values()), [PRINTED["ranks"][method][code] for code in ours])
    assert lowest <= round(agreement.statistic, 2) <= highest
    assert list(ours)[:2] == ["HT3", "HT4"]


def test_the_papers_validity_tests_pass():
    validity = published(validity=True)["validity"]
    assert (len(validity["made_less_risky"]), validity["subsets"]) == (9, 6)
    assert (validity["leader_lost_with"], validity["reversals"]) == ([], [])
