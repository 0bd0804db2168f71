import pytest

from risk.common import limits
from tests.support.cases import case, scores


def chain_url(cast, code):
    return f"chains/{cast.lead.chain(code)['id']}/"


def test_a_stale_edit_is_refused_and_the_history_keeps_both_texts(cast):
    url, base = chain_url(cast, "1"), {"cause": "Nozzle partly blocked"}
    cast.lead.ok("PATCH", url, {"cause": "First", "base": base})
    assert cast.expert.refused("PATCH", url, {"cause": "Second", "base": base}) == (
        409,
        ("cause", "stale_edit"),
    )
    assert cast.lead.get(url)["cause"] == "First"
    entries = cast.viewer.listed("history/?chain=1")[:2]
    assert [(e["actor"], e["before"], e["after"]) for e in entries] == [
        ("Expert", {}, {"cause": "Second"}),
        ("Lead", base, {"cause": "First"}),
    ]


def test_edits_of_different_cells_of_one_row_do_not_clash(cast):
    url = chain_url(cast, "2")
    cast.lead.ok("PATCH", url, {"notes": "Mine", "base": {"notes": ""}})
    row = cast.expert.ok("PATCH", url, {"prevention": "Theirs", "base": {"prevention": ""}})
    assert (row["notes"], row["prevention"]) == ("Mine", "Theirs")


def test_a_paste_with_a_bad_last_row_adds_nothing(cast):
    rows = [{"process": "New", "failure_mode": "A"}, {"failure_mode": "B", "ratings": {"O": 12}}]
    assert cast.lead.refused("POST", "worksheet/rows/", {"rows": rows}) == (
        400,
        ("rows.1.ratings.O.value", "off_scale"),
    )
    assert (cast.lead.codes(), cast.lead.get("processes/")["count"]) == (["1", "2", "3"], 2)


def test_a_paste_joins_the_processes_and_modes_that_it_names(cast):
    rows = [{"process": "filling ", "failure_mode": "UNDERFILLED  bottle", "code": "X"}]
    cast.expert.ok("POST", "worksheet/rows/", {"rows": rows})
    assert cast.lead.codes() == ["1", "2", "X", "3"]


def test_a_rated_row_is_deleted_only_by_a_lead_who_confirms_and_comes_back_whole(cast):
    cast.open_round()
    cast.expert.rate("1", S=2, O=3, D=4)
    cast.close_round()
    process = f"processes/{cast.lead.listed('processes/')[0]['id']}/"
    assert cast.expert.refused("DELETE", f"{process}?confirm=true")[0] == 403
    assert cast.lead.refused("DELETE", process) == (409, ("confirm", "has_judgements"))
    assert cast.lead.codes() == ["1", "2", "3"]
    deletion = cast.lead.ok("DELETE", f"{process}?confirm=true")
    assert (cast.lead.codes(), scores(cast.lead.rank())) == (["3"], {})
    cast.lead.ok("POST", f"deletions/{deletion['id']}/restore/")
    assert (cast.lead.codes(), scores(cast.lead.rank())) == (["1", "2", "3"], {"1": 24})


def test_a_row_inside_a_deleted_one_waits_for_that_to_be_restored(cast):
    inner = cast.lead.ok("DELETE", chain_url(cast, "1"))
    cast.lead.ok("DELETE", chain_url(cast, "2"))
    assert cast.lead.refused("POST", f"deletions/{inner['id']}/restore/") == (
        409,
        ("", "parent_deleted"),
    )


def test_a_deleted_code_is_never_handed_out_again(cast):
    mode = cast.lead.chain("1")["failure_mode"]
    cast.lead.ok("DELETE", chain_url(cast, "3"))
    assert cast.lead.ok("POST", "chains/", {"failure_mode": mode})["code"] == "4"
    taken = {"failure_mode": mode, "code": "3"}
    assert cast.lead.refused("POST", "chains/", taken) == (400, ("code", "duplicate"))


def test_new_codes_carry_on_the_studys_series(cast):
    cast.lead.open_study(case("furniture"))
    assert cast.lead.ok("POST", f"{chain_url(cast, 'HT1')}duplicate/")["code"] == "HT11"


def test_a_duplicated_process_has_the_texts_and_none_of_the_ratings(cast):
    cast.lead.type_in("1", S=2, O=3, D=4)
    cast.lead.ok("POST", f"processes/{cast.lead.listed('processes/')[0]['id']}/duplicate/")
    assert cast.lead.codes() == ["1", "2", "4", "5", "3"]
    assert cast.lead.chain("4")["cause"] == "Nozzle partly blocked"
    assert scores(cast.lead.rank()) == {"1": 24}


def test_a_process_cannot_move_inside_itself(cast):
    outer, inner = (row["id"] for row in cast.lead.listed("processes/"))
    cast.lead.ok("POST", f"processes/{inner}/move/", {"parent": outer})
    assert cast.lead.refused("POST", f"processes/{outer}/move/", {"parent": inner})[0] == 400


def test_a_row_cannot_be_put_into_another_study(cast):
    mode = cast.lead.chain("1")["failure_mode"]
    cast.outsider.open_study(case("weaving"))
    assert cast.outsider.refused("POST", "chains/", {"failure_mode": mode}) == (
        400,
        ("failure_mode", "unknown_failure_mode"),
    )


@pytest.mark.parametrize(
    ("query", "codes"),
    [
        ("q=isima", ["2"]),
        ("q=%25", []),
        ("show=unrated", ["2"]),
        ("show=high-severity", ["3"]),
        ("sort=rpn", ["1", "3", "2"]),
        ("sort=S", ["3", "1", "2"]),
    ],
)
def test_search_filter_and_sort(cast, query, codes):
    cast.lead.ok("PATCH", chain_url(cast, "2"), {"notes": "Işıma"})
    cast.lead.type_in("1", S=5, O=5, D=5)
    cast.lead.type_in("3", S=9, O=1, D=1)
    assert [line["chain"]["code"] for line in cast.viewer.listed(f"worksheet/?{query}")] == codes


def test_past_the_limit_of_chains_the_refusal_names_it(cast, monkeypatch):
    monkeypatch.setattr(limits, "CHAINS", 3)
    response = cast.lead.send("POST", f"{chain_url(cast, '1')}duplicate/")
    assert "at most 3 chains" in response.json()["errors"][0]["message"]
    assert len(cast.lead.codes()) == 3
