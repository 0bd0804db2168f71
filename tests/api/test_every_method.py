import pytest

from methods import runs
from methods.models import Run
from methods.registry import METHODS
from tests.support.cases import case
from tests.support.invented import document
from tests.support.ranking import measured, ranked


def finish_all():
    for run in Run.objects.filter(status="queued"):
        runs.execute(run.pk)


@pytest.mark.parametrize("level", ["chain", "failure-mode"])
@pytest.mark.parametrize("method", METHODS)
def test_a_method_runs_from_the_picker_and_its_page_and_export_hold_the_result(cast, method, level):
    lead = cast.lead
    lead.open_study(case("steel-mill"))
    form = {
        "method": method,
        "param-level": level,
        "param-validity": "on",
        "param-interactions": "on",
    }
    form["param-methods"], form["param-criteria"] = ["edas", "codas", "copras"], list("SOD")
    url = lead.submit("rankings/", form).url
    finish_all()
    ranking = lead.get(url)
    assert ranking["rows"] == ranked(case("steel-mill"), method, level=level)["rows"]
    page = lead.page(url)
    for part in (
        "Why here?",
        "Check for rank reversal",
        ranking["rows"][0]["why"],
    ):
        assert part in page
    exported = lead.get("export/")
    lead.open_study(exported)
    assert lead.get("export/")["rankings"] == exported["rankings"]


def test_a_run_that_fails_on_the_data_shows_why(cast):
    cast.lead.open_study(document({"a": (3,), "b": (0,)}, criteria=measured("lower")))
    ranking = cast.lead.rank("tpop")
    assert ranking["status"] == "failed"
    assert "c0 is 0 for chain b" in cast.lead.page(f"rankings/{ranking['id']}/")


def test_the_picker_links_to_what_is_missing(cast):
    cast.lead.open_study(case("furniture"))
    advice = {row["method"]: row for row in cast.lead.listed("methods/")}
    assert [key for key, row in advice.items() if row["suggested"]] == ["fuzzy-topsis"]
    assert advice["rough-set"]["lacks"] == "priorities"
    assert "rounds/?ask=priorities" in cast.lead.page("rankings/")
    assert 'value="priorities" id="id_asks_1" checked' in cast.lead.page("rounds/?ask=priorities")


def test_a_comparison_shares_its_parameters_and_leaves_out_what_failed(cast):
    lead = cast.lead
    lead.open_study(document({"a": (3,), "b": (0,), "c": (1,)}, criteria=measured("lower")))
    body = {"methods": ["grey", "edas", "copras"], "params": {"zeta": 0.2}}
    assert lead.ok("POST", "comparisons/", body)["status"] == "running"
    assert "0 of 3 methods" in lead.page("comparisons/1/")
    finish_all()
    comparison = lead.get("comparisons/1/")
    assert [each["params"] for each in comparison["rankings"]] == [{"zeta": 0.2}, {}, {}]
    assert [(row["code"], row["fused_rank"]) for row in comparison["result"]["rows"]] == [
        ("b", 1),
        ("c", 2),
        ("a", 3),
    ]
    assert "COPRAS failed" in lead.page("comparisons/1/")
    lead.open_study(lead.get("export/"))
    assert lead.get("comparisons/1/")["result"] == comparison["result"]


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"methods": ["rpn"]}, "methods"),
        ({"methods": ["rpn", "rpn"]}, "methods"),
        ({"methods": ["rpn", "rough-set"]}, "methods"),
        ({"methods": ["rpn", "grey"], "params": {"tau": 1}}, "params.tau"),
    ],
)
def test_a_bad_comparison_starts_nothing(cast, body, field):
    assert cast.lead.refused("POST", "comparisons/", body)[1][0] == field
    assert not Run.objects.exists()
