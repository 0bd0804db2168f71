import pytest

from tests.support.cases import scores


def measure(cast, chain, value, **more):
    cell = {"chain": chain, "criterion": "cost", "value": value} | more
    return cast.lead.send("PATCH", "worksheet/", {"ratings": [cell]})


@pytest.fixture
def costed(cast):
    cast.lead.ok("POST", "criteria/", {"name": "Cost", "unit": "EUR"})
    return cast


def test_a_rated_criterion_of_ones_own_is_asked_for_in_a_round(cast):
    added = cast.lead.ok(
        "POST", "criteria/", {"name": "Repair time", "levels": 5, "riskier": "lower"}
    )
    assert len(cast.lead.get(f"scales/{added['scale']}/")["terms"]) == 5
    cast.open_round()
    assert cast.expert.rate("1", **{"repair-time": "High"})["saved"][0]["value"] == 4
    assert cast.lead.listed("rounds/1/progress/")[0]["total"] == 12


def test_detection_can_be_dropped_and_brought_back(cast):
    cast.lead.ok("DELETE", "criteria/D/")
    cast.lead.type_in("1", S=4, O=5)
    assert scores(cast.lead.rank()) == {"1": 20}
    assert cast.lead.ok("POST", "criteria/", {"name": "Detection", "levels": 10})["key"] == "D"
    assert scores(cast.lead.rank()) == {}


def test_a_criterion_that_holds_values_is_not_removed(costed):
    measure(costed, "1", 5)
    assert costed.lead.refused("DELETE", "criteria/cost/") == (409, ("", "criterion_in_use"))


def test_two_criteria_cannot_share_a_name(cast):
    assert cast.lead.refused("POST", "criteria/", {"name": "severity"}) == (
        400,
        ("name", "duplicate"),
    )


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        (12.5, 12.5),
        ("0.123456789", 0.123456789),
        ("0,125", 0.125),
        ("−3", -3),
        ("1e3", 1000),
        (0, 0),
    ],
)
def test_a_measurement_is_kept_to_its_last_digit(costed, typed, value):
    cell = measure(costed, "1", typed).json()["lines"][0]["ratings"]["cost"]
    assert (cell["value"], cell["typed"], cell["basis"]) == (value, value, "measured")


@pytest.mark.parametrize("typed", ["1,250", "1.250,5", "5%", "nan", "1e999", [1, 2], None, True])
def test_what_is_not_plainly_a_number_is_refused(costed, typed):
    assert measure(costed, "1", typed).json()["errors"][0]["code"] == "not_a_number"


def test_the_second_of_two_measurements_at_once_is_told(costed):
    measure(costed, "1", 5, base=None)
    assert measure(costed, "1", 6, base=None).status_code == 409


def test_turning_a_criterion_round_outdates_and_reverses_the_list(costed):
    for chain, value in (("1", 5), ("2", 50)):
        measure(costed, chain, value)
    only_cost = dict.fromkeys("SOD", 0) | {"cost": 1}
    first = costed.lead.rank("copras", weights=only_cost)
    costed.lead.ok("PATCH", "criteria/cost/", {"riskier": "lower"})
    assert costed.lead.get(f"rankings/{first['id']}/")["outdated"]
    assert scores(first) == pytest.approx({"2": 100, "1": 10})
    assert scores(costed.lead.rank("copras", weights=only_cost)) == pytest.approx(
        {"1": 100, "2": 10}
    )
