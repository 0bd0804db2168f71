"""The thesis treats every criterion as a cost, so its tables hold with `riskier: lower`."""

import numpy as np
import pytest

from methods.core.tpop import fuse
from methods.core.weights import geometric_mean
from tests.support.cases import case, expected, scores
from tests.support.ranking import ranked, step

PRINTED, COMPUTED = expected("aerospace")["printed"], expected("aerospace")["computed"]
LAST_DIGIT = 0.00051


def as_in_the_thesis(method, weights=COMPUTED["weights_unrounded"]):
    study = case("aerospace")
    for criterion in study["criteria"]:
        criterion["riskier"] = "lower"
    return ranked(study, method, weights=weights)


def column(ranking, key, position):
    return {code: row[position] for code, row in step(ranking, key).items()}


@pytest.mark.parametrize("name", ["entropy", "psi"])
def test_weights(name):
    assert as_in_the_thesis("edas", name)["weights"] == pytest.approx(PRINTED[name], abs=LAST_DIGIT)


def test_critic_with_each_deviation_about_its_own_mean():
    weights = as_in_the_thesis("edas", "critic")["weights"]
    assert weights == pytest.approx(COMPUTED["critic_riskier_lower"], abs=1e-6)


def test_the_combination_given_the_printed_critic():
    parts = [as_in_the_thesis("edas", name)["weights"] for name in ("entropy", "psi")]
    parts.append(PRINTED["critic_not_reproducible"])
    means = geometric_mean(np.array([list(part.values()) for part in parts]))
    printed = list(PRINTED["combined_from_these_three"].values())
    assert means / means.sum() == pytest.approx(printed, abs=0.001)


def test_psi_warns_of_the_weight_that_it_wipes_out():
    assert any(
        "Scrap labour cost almost no" in w for w in as_in_the_thesis("psi", "psi")["warnings"]
    )


def test_edas_distances():
    ranking = as_in_the_thesis("edas")
    assert column(ranking, "edas", 0) == pytest.approx(PRINTED["edas_sp"], abs=LAST_DIGIT)
    # M00 is printed as 0.834 and comes to 0.83455; the other 58 match to the last digit.
    ours, printed = column(ranking, "edas", 1), dict(PRINTED["edas_sn"])
    assert ours.pop("M00") == pytest.approx(printed.pop("M00"), abs=0.001)
    assert ours == pytest.approx(printed, abs=LAST_DIGIT)


def test_codas_distances_and_threshold():
    ranking = as_in_the_thesis("codas")
    assert column(ranking, "codas", 0) == pytest.approx(PRINTED["codas_euclidean"], abs=0.001)
    assert column(ranking, "codas", 1) == pytest.approx(PRINTED["codas_taxicab"], abs=0.001)
    assert step(ranking, "tau")["τ"] == pytest.approx([0.0136], abs=0.00005)
    assert sum(scores(ranking).values()) == pytest.approx(0, abs=1e-9)


def test_copras():
    assert scores(as_in_the_thesis("copras")) == pytest.approx(PRINTED["copras"], abs=0.005)


def test_tpop_given_the_printed_scores():
    codes = list(PRINTED["copras"])
    names = ["edas_score_not_reproducible", "codas_score_not_reproducible", "copras"]
    table = np.array([[PRINTED[name][code] for name in names] for code in codes])
    fused = fuse(names, table, np.ones(3), np.ones(3, dtype=bool))
    assert [codes[i] for i in np.argsort(fused.score)] == PRINTED[
        "tpop_order_from_the_printed_scores"
    ]
    weights = [row[2] for row in fused.steps[1].rows]
    assert weights == pytest.approx(
        PRINTED["tpop_method_weights_from_the_printed_scores"], abs=LAST_DIGIT
    )


def test_read_the_right_way_up():
    ranking = ranked(case("aerospace"), "tpop")
    assert ranking["weights"] == pytest.approx(COMPUTED["combined_riskier_higher"], abs=1e-6)
    assert scores(ranking) == pytest.approx(COMPUTED["tpop_riskier_higher"], abs=1e-5)
    codes = list(scores(ranking))
    assert (codes[:5], codes[-1]) == (["N16", "N14", "S99", "D99", "H09"], "N07")
