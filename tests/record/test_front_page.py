from datetime import timedelta

import pytest
from django.db.models import F
from django.utils import timezone

from risk.models import HistoryEntry, Member
from risk.pages.overview import views
from risk.pages.overview.bars import bars_of
from risk.revisions.trend import RiskTotal
from tests.support.invented import ACTION, document


def facts(person):
    return person.get("overview/")


def trend(person, *keys):
    return {x["key"]: tuple(x[key] for key in keys) for x in facts(person)["trend"]}


def news(person):
    return [f"{x['who']} {x['text']}" for x in facts(person)["news"]["lines"]]


def an_hour_passes():
    hour = timedelta(hours=1)
    HistoryEntry.objects.update(at=F("at") - hour)
    Member.objects.update(
        visited_at=F("visited_at") - hour, previous_visit_at=F("previous_visit_at") - hour
    )


def test_the_first_rows_say_what_is_being_done(rated):
    due = str(timezone.localdate() - timedelta(days=6))
    rated.lead.ok("POST", "actions/", ACTION | {"chain": "3", "due": due})
    rated.lead.ok("POST", "actions/", ACTION | {"chain": "1", "status": "not-implemented"})
    rated.lead.edit("2", justification="The checkweigher is enough")
    rows = facts(rated.viewer)["fix_first"]["rows"]
    assert [
        (x["chain"], x["priority"], [y["days_late"] for y in x["actions"]], x["justified"])
        for x in rows
    ] == [("3", "H", [6], False), ("2", "M", [], True), ("1", "L", [], False)]
    assert rows[0]["ratings"] == {"S": 10, "O": 2, "D": 7}
    page = rated.expert.page()
    assert all(x in page for x in ("6 days late", "Justified", "Add an action to chain 1"))
    assert f"worksheet/?reveal=chain:{rated.lead.chain('3')['id']}" in page
    assert "Add an action" not in rated.viewer.page()


def test_an_unrated_chain_is_never_a_low_risk(cast):
    cast.lead.type_in("1", S=9, O=2, D=1)
    cast.lead.type_in("2", S=9, O=2)
    shown = facts(cast.lead)
    assert (shown["fix_first"]["ranked"], shown["fix_first"]["unranked"]) == (1, 2)
    [cell] = shown["map"]["cells"]
    assert (cell["key"], cell["chains"], cell["low"], shown["map"]["unplaced"]) == ("9x2", 2, 1, 1)
    assert trend(cast.lead, "chains", "rated", "low") == {"now": (3, 1, 1)}
    page = cast.lead.page()
    assert f'<a class="unrated" href="{cast.lead.page_url("worksheet/")}?cell=9x2"' in page
    assert "Only 1 of 3 chains are rated" in page


def test_a_cell_of_the_map_and_the_next_step_open_their_rows(rated):
    def rows(query):
        return [x["chain"]["code"] for x in rated.lead.listed(f"worksheet/?{query}")]

    shown = facts(rated.lead)
    assert [rows(f"cell={x['key']}") for x in shown["map"]["cells"]] == [["3"], ["2"], ["1"]]
    assert rows(shown["next_step"]["url"].split("?")[1]) == ["3"]


def test_the_trend_runs_from_before_action_to_what_is_planned(rated):
    lead = rated.lead
    lead.ok("POST", "revisions/", {})
    lead.ok("POST", "actions/", ACTION | {"chain": "3", "status": "completed", "expected": {}})
    lead.ok("POST", "outcomes/", [{"chain": "3", "criterion": "D", "value": 5}])
    lead.ok("POST", "actions/", ACTION | {"chain": "2", "expected": {"O": 1}})
    # Chain 3 becomes 10, 2, 5, which is medium. Chain 2 would be 8, 1, 5, which is low.
    assert trend(lead, "high", "medium", "low", "total_rpn") == {
        "before": (1, 1, 1, 510),
        "revision": (1, 1, 1, 510),
        "now": (0, 2, 1, 470),
        "planned": (0, 1, 2, 350),
    }
    assert "different chains" not in lead.page()
    lead.ok("DELETE", f"chains/{lead.chain('1')['id']}/?confirm=true")
    assert "Revision 1: 3 of 3 rated. Now: 2 of 2 rated." in lead.page()


def test_without_action_priority_the_trend_is_the_total_rpn(cast):
    criteria = [{"key": "S", "scale": "severity-5"}, {"key": "O", "scale": "occurrence-5"}]
    cast.lead.open_study(document({"a": (5, 4), "b": (2, 3)}, criteria=criteria))
    cast.lead.ok("POST", "actions/", {"chain": "a", "description": "Guard", "expected": {"O": 1}})
    assert trend(cast.lead, "total_rpn", "low") == {"now": (26, 0), "planned": (11, 0)}
    assert "total RPN" in cast.lead.page()


def test_one_high_chain_among_a_thousand_has_room_for_its_text():
    [(_total, parts)] = bars_of([RiskTotal("now", "Now", 1000, 1000, 1, 0, 999, 0)])
    assert [part.text for part in parts] == ["1 H", "999 L"]
    assert parts[0].width > 10
    assert sum(part.width for part in parts) == pytest.approx(100)


def test_the_steps_and_the_next_one_move_on_as_the_work_is_done(cast):
    lead = cast.lead

    def standing():
        shown = facts(lead)
        current = [x["key"] for x in shown["steps"] if x["state"] == "current"]
        return shown["next_step"]["code"], *current

    assert standing() == ("open", "risk")
    lead.type_in("1", S=2, O=2, D=2)
    assert standing() == ("complete", "risk")
    lead.type_in("2", S=2, O=2, D=2)
    lead.type_in("3", S=10, O=9, D=9)
    assert standing() == ("act", "optimise")
    lead.edit("3", justification="No better control exists")
    assert standing() == ("read", "release")
    lead.ok("POST", "revisions/", {})
    assert standing() == ("read",)
    lead.edit("1", cause="A valve sticks")
    assert standing() == ("review", "risk")
    assert facts(lead)["steps"][-1]["note"] == "changed since"


def test_a_study_without_severities_is_not_optimised_by_doing_nothing(cast):
    cast.lead.study = cast.lead.ok("POST", "/samples/furniture/")["id"]
    states = {step["key"]: step["state"] for step in facts(cast.lead)["steps"]}
    assert (states["risk"], states["optimise"]) == ("done", "current")


def test_a_late_action_is_its_owners_next_step_and_then_the_leads(rated):
    rated.lead.ok("POST", "actions/", ACTION | {"chain": "3", "due": "2020-01-01"})
    people = (rated.expert, rated.lead, rated.colleague)
    assert [facts(x)["next_step"]["code"] for x in people] == ["report", "chase", "read"]


def test_the_findings_are_counted_by_check(rated):
    rated.lead.ok("POST", "actions/", ACTION | {"due": "2020-01-01"})
    # Chains 1 and 2 share an effect, and chain 3 is high.
    assert {x["code"]: x["count"] for x in facts(rated.viewer)["findings"]} == {
        "no_action": 1,
        "two_severities": 1,
        "overdue_action": 1,
    }


def test_news_of_others_outlasts_a_reload_and_is_gone_at_the_next_visit(rated):
    an_hour_passes()
    rated.lead.page()
    Member.objects.update(visited_at=F("visited_at") - timedelta(minutes=40))
    action = rated.lead.ok("POST", "actions/", ACTION)["id"]
    rated.expert.edit("1", notes="One")
    rated.expert.edit("2", notes="Two")
    rated.expert.ok("PATCH", f"actions/{action}/", {"status": "completed"})
    for _reload in range(2):
        assert "completed “Fit a finer filter”" in rated.lead.page()
    assert news(rated.lead) == [
        "Expert completed “Fit a finer filter”",
        "Expert made 2 edits in the worksheet",
    ]
    an_hour_passes()
    assert "Nothing new from others" in rated.lead.page()


@pytest.mark.parametrize("hide_names", [False, True])
def test_news_tells_of_no_blind_answer_and_of_no_hidden_name(cast, hide_names):
    cast.lead.ok("PATCH", "", {"hide_names": hide_names})
    cast.open_round()
    cast.expert.rate("1", S=9, O=9)
    assert not [line for line in news(cast.lead) if "rating" in line]
    assert facts(cast.lead)["map"] is None
    cast.close_round()
    assert ("Expert gave or changed 2 ratings" in news(cast.lead)) != hide_names


def test_an_empty_study_shows_only_how_to_begin(cast):
    cast.lead.study = cast.lead.ok("POST", "/studies/", {"name": "New"})["id"]
    page = cast.lead.page()
    assert "Import a spreadsheet" in page
    assert not any(x in page for x in ("Fix first", "by occurrence", "Before the audit"))
    assert facts(cast.lead)["next_step"]["code"] == "list"


def test_a_large_studys_slow_cards_load_after_the_page(rated, monkeypatch):
    monkeypatch.setattr(views, "CHAINS_WITH_THE_PAGE", 2)
    page = rated.viewer.page()
    assert "Before the audit" not in page
    assert all(path in page for path in ("overview/outlook/", "overview/first/"))
    assert "Before the audit" in rated.viewer.page("overview/outlook/")
    first = rated.viewer.page("overview/first/")
    assert "Glass chip in the bottle" in first
    assert "hx-get" not in first
