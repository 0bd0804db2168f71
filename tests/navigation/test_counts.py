from datetime import date, timedelta

from django.core.cache import cache
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from tests.support.invented import ACTION


def counted(person):
    return {name: count for name, count in person.get("counts/").items() if count}


def test_each_expert_has_their_own_answers_left(cast):
    cast.open_round()
    cast.expert.rate("1", S=2, O=None)
    left = [x.get("counts/")["answers_left"] for x in (cast.expert, cast.colleague, cast.viewer)]
    assert left == [3 * 3 - 2, 3 * 3, 0]
    cast.close_round()
    assert cast.colleague.get("counts/")["answers_left"] == 0


def test_a_dispute_counts_only_between_its_revealing_and_its_settling(cast):
    cast.open_round()
    before = counted(cast.lead)
    cast.expert.rate("1", S=2)
    cast.colleague.rate("1", S=9)
    cache.clear()
    assert counted(cast.lead) == before
    cast.close_round()
    assert counted(cast.viewer)["disputes"] == 1
    cast.lead.agree("1", S=5)
    assert "disputes" not in counted(cast.viewer)


def test_ratings_to_review_and_late_actions_are_among_the_findings(cast):
    cast.lead.type_in("1", S=2, O=3, D=4)
    cast.lead.edit("1", cause="Pump runs dry")  # A cause bears on O and D.
    cast.lead.ok("POST", "actions/", ACTION | {"due": "2020-01-01"})
    cast.lead.ok("POST", "actions/", ACTION)
    assert counted(cast.viewer) == {"to_review": 2, "late_actions": 1, "findings": 3}


def test_an_action_becomes_late_at_midnight_with_no_change_to_the_study(cast, monkeypatch):
    cast.lead.ok("POST", "actions/", ACTION)
    due = date.fromisoformat(ACTION["due"])
    for day, late in ((due, 0), (due + timedelta(days=1), 1)):
        monkeypatch.setattr(timezone, "localdate", lambda day=day: day)
        assert cast.lead.get("counts/")["late_actions"] == late


def test_a_revision_waits_only_for_those_who_have_not_decided(cast):
    cast.lead.ok("POST", "revisions/", {"approvers": [cast.expert.email, cast.viewer.email]})
    cast.expert.ok("POST", "revisions/1/decision/", {"decision": "approved"})
    waiting = [x.get("counts/")["approvals"] for x in (cast.lead, cast.expert, cast.viewer)]
    assert waiting == [0, 0, 1]


def test_neither_a_page_nor_a_second_request_runs_the_audit(cast):
    def reads_ratings(work, path):
        with CaptureQueriesContext(connection) as queries:
            work(path)
        return any("risk_standingvalue" in each["sql"] for each in queries)

    cast.lead.type_in("1", S=2)
    assert not reads_ratings(cast.lead.page, "team/")
    assert reads_ratings(cast.lead.get, "counts/")
    assert not reads_ratings(cast.expert.get, "counts/")
