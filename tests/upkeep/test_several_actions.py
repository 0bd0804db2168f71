from urllib.parse import quote

import pytest
from django.utils import timezone

from tests.support.invented import ACTION


@pytest.fixture
def ids(cast):
    """The expert owns the first two, and the viewer the third."""
    owners = {"1": cast.expert, "2": cast.expert, "3": cast.viewer}
    return [
        cast.lead.ok("POST", "actions/", ACTION | {"chain": code, "owner": owner.email})["id"]
        for code, owner in owners.items()
    ]


def column(cast, name):
    return [x[name] for x in sorted(cast.lead.listed("actions/"), key=lambda x: x["chain"])]


def test_owner_date_and_status_change_for_the_named_actions_each_with_its_history(cast, ids):
    change = {"owner": cast.colleague.email, "due": "2098-05-01", "status": "completed"}
    saved = cast.expert.ok("PATCH", "actions/", change | {"ids": [ids[2], ids[0], ids[2]]})["saved"]
    assert [x["chain"] for x in saved] == ["3", "1"]
    assert column(cast, "owner_name") == ["Colleague", "Expert", "Colleague"]
    assert column(cast, "due") == ["2098-05-01", "2099-01-31", "2098-05-01"]
    today = timezone.localdate().isoformat()
    assert column(cast, "completed_on") == [today, None, today]
    edits = [x for x in cast.lead.listed("history/") if x["action"] == "action.edited"]
    assert [(x["chain"], x["before"]["owner"]) for x in edits] == [("1", "Expert"), ("3", "Viewer")]


def test_what_is_not_sent_stays_and_a_completed_action_keeps_its_day(cast, ids):
    done = {"status": "completed", "completed_on": "2020-02-03"}
    cast.lead.ok("PATCH", f"actions/{ids[0]}/", done)
    cast.lead.ok("PATCH", "actions/", {"ids": ids, "status": "completed"})
    cast.lead.ok("PATCH", "actions/", {"ids": ids[:2], "due": None})
    assert column(cast, "completed_on")[0] == "2020-02-03"
    assert column(cast, "due") == [None, None, "2099-01-31"]
    assert column(cast, "owner_name") == ["Expert", "Expert", "Viewer"]


def test_one_fault_leaves_every_action_as_it_was(cast, ids):
    before = cast.lead.listed("actions/"), cast.lead.listed("history/")
    cast.outsider.open_study(cast.lead.get("export/"))
    foreign = cast.outsider.listed("actions/")[0]["id"]
    for body, fault in (
        ({"ids": [ids[0], foreign], "status": "completed"}, ("ids.1", "unknown_action")),
        ({"ids": ids, "due": None, "owner": cast.outsider.email}, ("owner", "unknown_member")),
        ({"ids": ids}, ("", "required")),
        ({"ids": [], "due": None}, ("ids", "invalid")),
        ({"ids": ids, "description": "All alike"}, ("description", "unknown_field")),
    ):
        assert cast.lead.refused("PATCH", "actions/", body) == (400, fault)
    assert (cast.lead.listed("actions/"), cast.lead.listed("history/")) == before


def test_a_viewer_changes_only_the_status_of_only_their_own(cast, ids):
    for body in ({"ids": ids[::-1], "status": "completed"}, {"ids": ids[2:], "due": None}):
        assert cast.viewer.refused("PATCH", "actions/", body)[0] == 403
    assert column(cast, "status") == ["open"] * 3
    page = cast.viewer.page("actions/")
    assert page.count('name="ids"') == 1
    assert 'name="due"' not in page
    cast.viewer.submit("actions/", {"ids": ids[2:], "status": "completed"})
    assert column(cast, "status") == ["open", "open", "completed"]


def test_an_archived_study_offers_no_ticks(cast, ids):
    cast.lead.ok("PATCH", "", {"archived": True})
    for person in (cast.lead, cast.viewer):
        assert 'name="ids"' not in person.page("actions/")


def test_the_page_clears_an_owner_or_a_date_and_stays_on_its_filter(cast, ids):
    cleared = {"ids": ids[:2], "owner": "nobody", "undated": "on"}
    assert cast.lead.submit("actions/?show=open", cleared).url.endswith("actions/?show=open")
    cast.lead.submit("actions/", {"ids": ids[:1], "owner_name": "Supplier"})
    assert column(cast, "owner_name") == ["Supplier", "", "Viewer"]
    assert column(cast, "due") == [None, None, "2099-01-31"]


def test_a_refused_page_keeps_the_ticks_and_the_choices(cast, ids):
    cast.lead.ok("DELETE", f"actions/{ids[0]}/")
    page = cast.lead.submit("actions/", {"ids": ids[:2], "due": "2098-05-01"}).text
    assert "no such action" in page
    assert page.count(" checked>") == 1
    assert 'value="2098-05-01"' in page
    assert "Tick the actions" in cast.lead.submit("actions/", {"status": "open"}).text
    both = {"ids": ids[1:], "due": "2098-05-01", "undated": "on"}
    assert "but not both" in cast.lead.submit("actions/", both).text
    assert column(cast, "due") == ["2099-01-31"] * 2


def test_adding_editing_and_adopting_an_action_lead_back_to_where_the_user_was(cast, ids):
    back = cast.lead.page_url("worksheet/?priority=H&q=a%26b#chain-1")
    query = f"next={quote(back, safe='')}"
    new = {"description": "Sieve", "kind": "prevention"}
    assert cast.lead.submit(f"actions/new/?chain=1&{query}", new).url == back
    assert cast.lead.submit(f"actions/{ids[1]}/?{query}", {"remove": ""}).url == back
    assert cast.lead.submit(f"actions/{ids[0]}/?{query}", new | {"status": "open"}).url == back
    offer = cast.lead.submit(f"actions/{ids[0]}/?{query}", new | {"status": "completed"}).url
    assert offer == cast.lead.page_url(f"actions/{ids[0]}/control/?{query}")
    assert f'href="{back.replace("&", "&amp;")}">Not now' in cast.lead.page(offer)
    control = {"text": "Sieve", "base": cast.lead.chain("1")["prevention"]}
    assert cast.lead.submit(offer, control).url == back


@pytest.mark.parametrize(
    "way", ["https://example.test/", "//example.test", "/\\example.test", "javascript:1", "home"]
)
def test_a_way_back_that_is_no_path_on_this_site_is_passed_over(cast, way):
    new = {"description": "Sieve", "kind": "prevention"}
    reply = cast.lead.submit(f"actions/new/?chain=1&next={quote(way)}", new)
    assert reply.url == cast.lead.page_url("actions/")
