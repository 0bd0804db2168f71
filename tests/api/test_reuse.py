from urllib.parse import urlencode

import pytest

from tests.support.invented import ACTION


@pytest.mark.parametrize(("ratings", "scores"), [(False, []), (True, [7 * 3.5 * 2])])
def test_a_copy_has_the_worksheet_and_nothing_of_the_team(cast, ratings, scores):
    cast.lead.ok("POST", "actions/", ACTION)
    cast.lead.ok("PATCH", f"control-plan/{cast.lead.chain('1')['id']}/", {"machine": "Filler"})
    cast.lead.ok("PATCH", f"chains/{cast.lead.chain('1')['id']}/", {"justification": "Ours"})
    cast.lead.ok("DELETE", f"chains/{cast.lead.chain('3')['id']}/")
    cast.open_round()
    cast.expert.rate("1", S=7, O=[3, 4], D=2)
    cast.expert.rate("2", S=9, O=9, D=9)
    cast.lead.ok("POST", "rounds/1/reveal/", {"chains": ["1"]})
    viewer = cast.viewer
    viewer.study = viewer.ok("POST", "copy/", {"name": "Line 2", "ratings": ratings})["id"]
    assert (viewer.codes(), viewer.chain("1")["justification"]) == (["1", "2"], "")
    assert viewer.listed("control-plan/")[0]["details"]["machine"] == "Filler"
    assert [
        len(viewer.listed(x)) for x in ("members/", "experts/", "actions/", "history/?chain=1")
    ] == [1, 0, 0, 1]
    assert [row["score"] for row in viewer.rank()["rows"]] == scores


def test_suggestions_come_only_from_studies_that_you_may_see(cast):
    outsider = cast.outsider
    outsider.study = outsider.ok("POST", "/studies/", {"name": "Secret"})["id"]
    outsider.ok(
        "POST", "worksheet/rows/", {"rows": [{"failure_mode": "Çatlak", "cause": "Nozzle worn"}]}
    )

    def texts(person, query):
        return [each["text"] for each in person.listed(f"/suggestions/?{query}")]

    assert texts(cast.viewer, "field=cause&q=block+NOZZ") == ["Nozzle partly blocked"]
    assert texts(outsider, "field=cause&q=nozz") == ["Nozzle worn"]
    assert texts(outsider, "field=failure_mode&q=çat") == ["Çatlak"]
    assert texts(outsider, "field=cause&q=%25%25") == []


@pytest.mark.parametrize(
    ("stored", "typed"),
    [("İğne kırık", "iğne"), ("ÇATLAK", "çat"), ("İlk parça", "ilk"), ("sızıntı", "SIZ")],
)
def test_suggestions_ignore_case_beyond_ascii(cast, stored, typed):
    cast.lead.ok("PATCH", f"chains/{cast.lead.chain('1')['id']}/", {"cause": stored})
    assert [x["text"] for x in cast.lead.listed(f"/suggestions/?{urlencode({'q': typed})}")] == [
        stored
    ]
