import pytest

from methods.core.types import MethodRefusalError
from tests.support.cases import case, expected, scores
from tests.support.invented import document
from tests.support.ranking import places, ranked, step, step_rows

PRINTED, COMPUTED = expected("steel-mill")["printed"], expected("steel-mill")["computed"]


def rough(**params):
    return ranked(case("steel-mill"), "rough-set", **params)


def with_priorities(chains, priorities):
    study = document(chains)
    study["rounds"][0]["priorities"] = [
        {"expert": f"e{i}", "chain": code, "value": value}
        for code, values in priorities.items()
        for i, value in enumerate(values.split())
    ]
    return study


def test_approximations_and_membership():
    ranking = rough()
    lower, upper, boundary, accuracy = step_rows(ranking, "approximations")
    sets = [row[2].split(", ") for row in (lower, upper, boundary)]
    assert sets == [PRINTED["lower"], PRINTED["upper"], PRINTED["boundary"]]
    assert accuracy[1] == pytest.approx(2 / 6)
    assert {code: x for code, x in scores(ranking).items() if x} == PRINTED["membership"]
    certain = [row["code"] for row in ranking["rows"] if row["certainty"] == "certainly"]
    assert certain == PRINTED["lower"]


@pytest.mark.parametrize(("criteria", "classes"), PRINTED["classes_with_several_members"].items())
def test_classes(criteria, classes):
    members = [
        list(map(int, codes.split(", ")))
        for codes in step(rough(criteria=criteria.split(",")), "classes")
    ]
    assert sorted(each for each in members if len(each) > 1) == classes


def test_dependency_degrees_and_the_one_reduct():
    table = {frozenset(k.split(", ")): v for k, v in step(rough(), "dependency").items()}
    wanted = {frozenset(k.split(",")): v for k, v in COMPUTED["dependency"].items()}
    assert {subset: row[0] for subset, row in table.items()} == pytest.approx(wanted)
    assert [subset for subset, row in table.items() if row[1]] == [frozenset("SOD")]


def test_each_conflicting_chain_is_listed_once_with_a_true_example():
    pairs = COMPUTED["rated_at_least_as_high_on_all_yet_given_lower_priority"]
    listed = [[int(row[0]), int(row[3])] for row in step_rows(rough(), "conflicts")]
    assert [chain for chain, _example in listed] == sorted({chain for chain, _other in pairs})
    assert all(pair in pairs for pair in listed)


def test_equal_memberships_go_by_rpn():
    rows = rough(criteria=["S", "O"])["rows"]
    keys = [(r["score"], r["ratings"]["S"] * r["ratings"]["O"] * r["ratings"]["D"]) for r in rows]
    assert keys == sorted(keys, reverse=True)


def test_a_criterion_that_adds_nothing_is_in_no_reduct():
    chains = {"a": (9, 2, 5), "b": (2, 2, 5), "c": (9, 7, 5)}
    ranking = ranked(with_priorities(chains, {"a": "high", "b": "low", "c": "high"}), "rough-set")
    assert [keys for keys, row in step(ranking, "dependency").items() if row[1]] == ["S"]


def test_priorities_pool_toward_risk_and_a_chain_without_one_is_not_ranked():
    chains = {"a": (2, 2, 2), "b": (3, 3, 3), "c": (4, 4, 4)}
    ranking = ranked(with_priorities(chains, {"a": "low high", "b": "low low high"}), "rough-set")
    assert [(r["code"], r["pooled_priority"]) for r in ranking["rows"]] == [
        ("a", "high"),
        ("b", "low"),
    ]
    assert ranking["unranked"][0]["reason"] == "No priority"


def test_with_low_as_the_target_rank_one_is_still_the_riskiest():
    study = with_priorities({"a": (9, 9, 9), "b": (1, 1, 1)}, {"a": "high", "b": "low"})
    ranking = ranked(study, "rough-set", target="low")
    assert (places(ranking), scores(ranking)) == ([("a", 1), ("b", 2)], {"a": 0, "b": 1})


def test_without_priorities_it_says_what_is_missing():
    with pytest.raises(MethodRefusalError, match="high, medium or low"):
        ranked(case("radiator"), "rough-set")
