"""Filtering and sorting the worksheet, and what a member's view of it keeps."""

import re
from datetime import timedelta

import pytest
from django.utils import timezone

from risk.models import Member
from tests.support.invented import ACTION, document

# With each one's RPN, and its priority in the AIAG & VDA table.
CHAINS = {
    "a": (4, 2, 3),  # 24 L
    "b": (10, 6, 1),  # 60 H
    "c": (6, 6, 4),  # 144 M
    "d": (9, 5, 7),  # 315 H
    "e": (10,),
    "f": (3, 7, 10),  # 210 L
}


@pytest.fixture
def lead(cast):
    cast.lead.open_study(document(CHAINS))
    return cast.lead


def listed(person, query):
    return "".join(x["chain"]["code"] for x in person.listed(f"worksheet/?{query}"))


def shown(person, query="?kept"):
    page = person.browser.get(person.page_url(f"worksheet/{query}"), follow=True).text
    return "".join(re.findall(r'data-code="(\w+)"', page))


def test_rows_have_their_priority_and_are_filtered_and_ordered_by_it(lead):
    assert [x["priority"] for x in lead.listed("worksheet/")] == ["L", "H", "M", "H", None, "L"]
    wanted = {
        "priority=H&order=-rpn": "db",
        "priority=L,M": "acf",
        "order=rpn": "abcfde",
        "order=-rpn": "dfcbae",
        "sort=rpn": "dfcbae",
        "order=-priority": "bdcafe",
        "order=priority": "facdbe",
        "order=O": "adbcfe",
        "order=-S": "bedcaf",
        "cell=6x6": "c",
        "show=high": "bde",
    }
    assert {query: listed(lead, query) for query in wanted} == wanted
    assert {query: shown(lead, f"?{query}") for query in wanted} == wanted


@pytest.mark.parametrize("query", ["priority=high", "order=-", "order=--rpn", "show=high,x"])
def test_a_filter_that_is_not_known_is_refused(lead, query):
    assert lead.refused("GET", f"worksheet/?{query}") == (400, (query.split("=")[0], "invalid"))


def test_no_action_means_neither_a_live_action_nor_a_justification(lead):
    for code, more in {"a": {"due": "2020-01-01"}, "b": {"status": "not-implemented"}}.items():
        lead.ok("POST", "actions/", {"chain": code, "description": "Do it"} | more)
    lead.edit("d", justification="The customer accepts it")
    assert [listed(lead, f"show={x}") for x in ("no-action", "no-action,high", "late")] == [
        "bcef",
        "be",
        "a",
    ]
    counts = dict(re.findall(r'data-chip="([\w-]+)">(\d+)', lead.page("worksheet/?show=high")))
    assert counts == {"all": "6", "high": "3", "no-action": "2", "review": "0"}


def test_a_row_shows_its_actions_owner_lateness_and_expected_result(cast):
    cast.lead.type_in("1", S=9, O=5, D=7)
    due = (timezone.localdate() - timedelta(days=6)).isoformat()
    cast.lead.ok("POST", "actions/", ACTION | {"due": due, "expected": {"O": 2, "D": 5}})
    [act] = re.findall(r'<div class="act">(.*?)</td>', cast.viewer.page("worksheet/"), re.S)
    assert re.sub(r"<.*?>|\s", " ", act).split() == [
        "Fit",
        "a",
        "finer",
        "filter",
        "Expert",
        "6",
        "days",
        "late",
        "→",
        "M",
        "90",
    ]


def test_my_filters_come_back_but_not_for_a_colleague_nor_for_a_link_to_a_row(cast):
    lead = cast.lead
    lead.type_in("3", S=10)
    assert [shown(lead, x) for x in ("?show=high&q=glass", "?kept")] == ["3", "3"]
    assert shown(cast.expert) == "123"
    assert [shown(lead, x) for x in (f"?reveal=chain:{lead.chain('1')['id']}", "?kept")] == [
        "123",
        "3",
    ]
    assert [shown(lead, x) for x in ("", "?kept")] == ["123", "123"]


def test_a_kept_filter_whose_process_or_criterion_has_gone_is_dropped(cast):
    lead, capping = cast.lead, cast.lead.listed("processes/")[1]["id"]
    assert shown(lead, f"?process={capping}") == "3"
    lead.ok("DELETE", f"processes/{capping}/")
    assert [shown(lead, x) for x in ("?kept", "?order=D")] == ["12", "12"]
    lead.ok("DELETE", "criteria/D/")
    assert shown(lead) == "12"


def test_a_folded_step_says_what_it_hides_and_opens_for_a_filter_or_a_link(cast):
    lead, filling = cast.lead, cast.lead.listed("processes/")[0]["id"]
    lead.type_in("2", S=10, O=6, D=6)
    lead.submit("worksheet/view/", {"folded": f"[{filling}]"})
    assert shown(lead) == "3"
    assert re.search(r"2 chains.*1 high", lead.page("worksheet/"))
    assert [shown(lead, x) for x in ("?show=high", "")] == ["2", "3"]
    assert [shown(lead, x) for x in (f"?reveal=chain:{lead.chain('1')['id']}", "?kept")] == [
        "123",
        "123",
    ]


@pytest.mark.parametrize("body", [{"folded": "[0]"}, {"hidden": "{"}, {"panel": '"yes"'}])
def test_a_view_that_makes_no_sense_is_refused(cast, body):
    assert cast.viewer.submit("worksheet/view/", body).status_code == 400


def test_someone_is_here_until_they_leave_or_fall_silent(cast):
    def seen_by(person):
        return person.browser.get(person.page_url("worksheet/live/")).json()["people"]

    for person in (cast.expert, cast.viewer):
        person.submit("worksheet/live/", {"chain": "7"})
    assert seen_by(cast.expert) == [{"name": "Viewer", "chain": 7}]
    cast.viewer.submit("worksheet/live/", {"leaving": "true"})
    assert seen_by(cast.lead) == [{"name": "Expert", "chain": 7}]
    Member.objects.exclude(present_at=None).update(
        present_at=timezone.now() - timedelta(seconds=30)
    )
    assert seen_by(cast.lead) == []


def test_the_panel_shows_answers_once_they_are_revealed_and_hides_names_if_asked(cast):
    panel = f"worksheet/{cast.lead.chain('1')['id']}/"
    cast.open_round()
    cast.expert.rate("1", reason="Seen twice", O=3)
    cast.colleague.rate("1", O=7)
    blind = cast.lead.page(panel)
    assert "<circle" not in blind
    assert "Seen twice" not in blind
    cast.close_round()
    assert re.findall(r"<title>(.*?)<", cast.viewer.page(panel)) == ["Expert: 3", "Colleague: 7"]
    cast.lead.ok("PATCH", "", {"hide_names": True})
    hidden = cast.viewer.page(panel)
    assert "Seen twice" in hidden
    assert "Colleague" not in hidden
    assert "<button" not in hidden.split("</header>")[1]
