from datetime import timedelta

import pytest
from django.core import mail
from django.utils import timezone

from risk.actions.reminders import send_reminders
from risk.models import Reminder
from tests.support.invented import ACTION, document


def day(offset):
    return (timezone.localdate() + timedelta(days=offset)).isoformat()


def add(cast, **fields):
    return f"actions/{cast.lead.ok('POST', 'actions/', ACTION | fields)['id']}/"


@pytest.fixture
def rated(cast):
    cast.lead.type_in("1", S=9, O=6, D=5)
    cast.lead.type_in("2", S=5, O=4, D=5)
    return cast


def forecast(cast):
    return [(row["code"], row["score"]) for row in cast.lead.rank(planned=True)["rows"]]


@pytest.mark.parametrize(
    ("bad", "field"),
    [
        ({"chain": "9"}, "chain"),
        ({"description": " "}, "description"),
        ({"owner": "outsider@example.test"}, "owner"),
        ({"due": "2027-02-30"}, "due"),
        ({"status": "done"}, "status"),
        ({"expected": {"O": 11}}, "expected.O"),
        ({"expected": {"X": 1}}, "expected.X"),
        ({"completed_on": "2020-01-01"}, "completed_on"),
        ({"status": "completed", "completed_on": "2999-01-01"}, "completed_on"),
    ],
)
def test_a_bad_action_is_refused_by_its_field(cast, bad, field):
    status, (named, _code) = cast.lead.refused("POST", "actions/", ACTION | bad)
    assert (status, named, cast.lead.listed("actions/")) == (400, field, [])


def test_completing_dates_an_action_and_the_history_has_before_and_after(cast):
    action = add(cast)
    assert cast.expert.ok("PATCH", action, {"status": "completed"})["completed_on"] == day(0)
    entry = cast.viewer.listed("history/?chain=1")[0]
    assert (entry["actor"], entry["before"]["status"], entry["after"]["status"]) == (
        "Expert",
        "open",
        "completed",
    )
    assert cast.expert.ok("PATCH", action, {"status": "open"})["completed_on"] is None


def test_a_viewer_reports_on_their_own_action_and_no_more(cast):
    action = add(cast, owner=cast.viewer.email)
    cast.viewer.ok("PATCH", action, {"status": "completed", "evidence": "Done"})
    assert cast.viewer.refused("PATCH", action, {"due": day(90)})[0] == 403


def test_an_edit_does_not_hide_anothers(cast):
    action = add(cast)
    cast.lead.ok("PATCH", action, {"evidence": "Report 1"})
    late = {"evidence": "Report 2", "base": {"evidence": ""}}
    assert cast.expert.refused("PATCH", action, late) == (409, ("evidence", "stale_edit"))


def test_my_actions_span_studies_with_the_overdue_first(cast):
    add(cast, description="Done long ago", due=day(-90), status="completed")
    add(cast, description="No date", due=None)
    add(cast, description="Today", due=day(0))
    add(cast, description="Another's", owner=cast.lead.email)
    cast.expert.study = cast.expert.ok("POST", "copy/", {"name": "Second line"})["id"]
    cast.expert.ok("POST", "actions/", ACTION | {"description": "Late", "due": day(-1)})
    assert [(x["description"], x["overdue"]) for x in cast.expert.listed("/actions/")] == [
        ("Late", True), ("Today", False), ("No date", False), ("Done long ago", False),
    ]  # fmt: skip


def test_a_forecast_takes_the_best_of_the_planned_actions_and_changes_no_ranking(rated):
    add(rated, expected={"O": 3})
    add(rated, expected={"O": 2, "D": 4})
    dropped = add(rated, expected={"D": 1}, status="not-implemented")
    present = rated.lead.rank()
    assert forecast(rated) == [("2", 100), ("1", 9 * 2 * 4)]
    assert present["rows"][0]["score"] == 270
    rated.lead.ok("PATCH", dropped, {"status": "open"})
    assert [(x["planned"], x["outdated"]) for x in rated.lead.listed("rankings/")] == [
        (True, True),
        (False, False),
    ]
    assert rated.lead.get("next-step/")["url"].endswith(f"/{present['id']}/")


def test_a_round_over_completed_actions_gives_before_expected_and_achieved(rated):
    assert rated.lead.refused("POST", "actions/round/") == (409, ("", "nothing_to_rate"))
    add(rated, status="completed")
    add(rated, chain="2", expected={"D": 1})
    assert rated.lead.ok("POST", "actions/round/")["kind"] == "after-action"
    assert (
        rated.expert.refused(
            "PUT", "rounds/1/judgements/", [{"chain": "2", "criterion": "O", "value": 1}]
        )[0]
        == 400
    )
    rated.expert.rate("1", O=3)
    rated.close_round()
    sides = [
        [x[k] and x[k]["rpn"] for k in ("before", "expected", "achieved")]
        for x in rated.viewer.listed("outcomes/")
    ]
    assert sides == [[270, 90, 135], [100, 20, None]]
    over_time = [
        (x["round"], x["total_rpn"], x["highest_rpn"])
        for x in rated.viewer.listed("risk-over-time/")
    ]
    assert over_time == [(0, 370, 270), (1, 235, 135)]
    # What was achieved now counts, and no longer what was hoped for.
    assert forecast(rated) == [("1", 135), ("2", 20)]
    assert rated.lead.refused("POST", "actions/round/")[0] == 409
    add(rated, status="completed", completed_on="2020-01-01")
    rated.lead.ok("POST", "actions/round/")


def test_direct_entry_keeps_the_first_ratings(rated):
    rated.lead.ok("POST", "outcomes/", [{"chain": "1", "criterion": "D", "value": 2}])
    assert [rated.lead.rank(round=n)["rows"][0]["score"] for n in (0, None)] == [270, 108]
    rated.open_round()
    assert (
        rated.lead.refused("POST", "outcomes/", [{"chain": "1", "criterion": "D", "value": 1}])[0]
        == 409
    )


def test_an_expectation_holds_its_criterion_and_scale_in_place(cast):
    add(cast)
    assert cast.lead.refused("DELETE", "criteria/O/")[0] == 409
    terms = cast.lead.get("scales/occurrence-10/")["terms"][2:]
    edit = {"name": "O", "terms": terms, "base_version": 1}
    assert cast.lead.refused("PUT", "scales/occurrence-10/", edit) == (
        409,
        ("terms", "scale_in_use"),
    )


def test_one_digest_a_day_for_each_person(cast, settings):
    for description, due in (("Late <one>", -3), ("Soon", 7), ("Far off", 8)):
        add(cast, description=description, due=day(due))
    add(cast, due=day(-3), owner=cast.colleague.email, status="completed")
    add(cast, due=day(-3), owner=cast.viewer.email)
    cast.lead.ok("DELETE", f"members/{cast.lead.listed('members/')[3]['id']}/")
    send_reminders()
    assert mail.outbox == []
    settings.MAIL_CONFIGURED = True
    send_reminders()
    send_reminders()
    (message,) = mail.outbox
    assert (message.to, message.subject) == (
        [cast.expert.email],
        "Your FMEA actions: 1 overdue, 1 due within a week",
    )
    assert ("Late <one>" in message.body, "Far off" in message.body) == (True, False)
    Reminder.objects.update(day=day(-1))
    send_reminders()
    assert len(mail.outbox) == 2


@pytest.mark.parametrize(("failing", "sent_later"), [("open", 1), ("send_messages", 0)])
def test_a_digest_is_tried_again_only_if_it_cannot_have_gone_out(
    cast, settings, monkeypatch, failing, sent_later
):
    def fail(*_arguments):
        raise ConnectionResetError

    settings.MAIL_CONFIGURED = True
    add(cast, due=day(-1))
    with monkeypatch.context() as patch:
        patch.setattr(type(mail.get_connection()), failing, fail)
        send_reminders()
    send_reminders()
    assert len(mail.outbox) == sent_later


def test_further_actions_start_from_what_was_achieved(rated):
    add(rated, expected={"O": 4, "D": 3})
    add(rated, expected={}, status="completed")
    rated.lead.ok("POST", "outcomes/", [{"chain": "1", "criterion": "O", "value": 2}])
    # O is 2 already, and the open action's 4 would raise it.
    assert forecast(rated) == [("2", 100), ("1", 9 * 2 * 3)]
    (outcome,) = rated.lead.listed("outcomes/")
    assert [outcome[x]["rpn"] for x in ("before", "expected", "achieved")] == [270, 54, 90]


def test_an_action_may_trade_one_rating_for_another(rated):
    add(rated, expected={"S": 4, "O": 7})
    assert forecast(rated) == [("1", 4 * 7 * 5), ("2", 100)]


@pytest.mark.parametrize("times", [{}, {"opened_at": "2020-03-01T09:00:00Z"}])
def test_an_imported_action_has_had_the_rating_that_came_with_it(cast, times):
    after = {"kind": "after-action", "agreed": [{"chain": "1", "criterion": "O", "value": 3}]}
    done = {"chain": "1", "status": "completed", "completed_on": "2020-02-01", "expected": {"O": 1}}
    cast.lead.open_study(document({"1": (9, 6, 5)}, rounds=[after | times]) | {"actions": [done]})
    assert cast.lead.refused("POST", "actions/round/") == (409, ("", "nothing_to_rate"))
    add(cast, owner=None, status="completed")
    cast.lead.ok("POST", "actions/round/")


def test_the_form_changes_only_the_expectations_that_were_touched(cast):
    action = add(cast, expected={"O": 2, "S": 5})
    shown = {"description": ACTION["description"], "kind": "prevention", "status": "open"}
    shown |= {"rating-O": "2", "rating-S": "5"}
    cast.expert.ok("PATCH", action, {"expected": {"O": 1, "S": 5}})
    form = shown | {f"initial-{name}": value for name, value in shown.items()}
    assert cast.lead.submit(action, form | {"rating-D": "3", "rating-S": ""}).status_code == 302
    assert cast.lead.get(action)["expected"] == {"O": 1, "D": 3}


def test_an_owner_who_has_left_can_be_sent_back_unchanged(cast):
    action = add(cast, owner=cast.viewer.email)
    cast.lead.ok("DELETE", f"members/{cast.lead.listed('members/')[3]['id']}/")
    saved = cast.lead.ok("PATCH", action, {"owner": cast.viewer.email, "evidence": "Trial 7"})
    assert (saved["owner_name"], saved["evidence"]) == ("Viewer", "Trial 7")


def test_an_emptied_day_of_completion_is_today(cast):
    action = add(cast, status="completed", completed_on="2020-01-01")
    assert cast.lead.ok("PATCH", action, {"completed_on": None})["completed_on"] == day(0)


def test_a_later_round_does_not_wipe_out_what_an_action_achieved(rated):
    rated.lead.ok("POST", "outcomes/", [{"chain": "1", "criterion": "O", "value": 3}])
    number = rated.open_round()
    rated.expert.rate("1", number, O=2)
    rated.close_round(number)
    (outcome,) = rated.viewer.listed("outcomes/")
    assert (outcome["before"]["rpn"], outcome["achieved"]["rpn"]) == (270, 90)
