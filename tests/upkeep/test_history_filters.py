from datetime import UTC, datetime

import pytest

from risk.judging.history_filters import FILTERS, KINDS
from risk.models import Chain, CustomColumn, HistoryEntry
from risk.studies.changes import recording
from risk.worksheet.custom_cells import write_custom
from tests.support.invented import ACTION
from tests.support.routes import ids_in_a_busy_study


def seen(person, query):
    return [(x["actor"], x["action"]) for x in person.listed(f"history/?{query}")]


def test_person_kind_and_chain_narrow_the_history_together(cast):
    cast.expert.edit("1", cause="Worn seal")
    cast.colleague.edit("2", cause="Loose clamp")
    cast.expert.ok("POST", "actions/", ACTION | {"chain": "2"})
    added, edited = ("Expert", "action.added"), ("Expert", "chain.edited")
    assert seen(cast.viewer, "person=Expert") == [added, edited]
    assert seen(cast.viewer, "person=Expert@example.test") == [added, edited]
    assert seen(cast.viewer, "kind=action") == [added]
    assert seen(cast.viewer, "person=Expert&kind=worksheet") == [edited]
    assert seen(cast.viewer, "person=Expert&chain=2&kind=&from=") == [added]
    assert seen(cast.viewer, "person=Viewer") == []


def test_an_email_tells_namesakes_apart_and_a_former_member_is_found_by_name(cast):
    cast.colleague.user.name = "Expert"
    cast.colleague.user.save()
    cast.expert.edit("1", cause="Worn seal")
    cast.colleague.ok("POST", "actions/", ACTION)
    assert seen(cast.lead, f"person={cast.colleague.email}") == [("Expert", "action.added")]
    for member in cast.lead.listed("members/")[1:]:
        cast.lead.ok("DELETE", f"members/{member['id']}/")
    assert len(seen(cast.lead, "person=Expert")) == 2


def test_both_days_are_included_whole_in_the_servers_time_zone(cast, settings):
    settings.TIME_ZONE = "Europe/Istanbul"  # Three hours ahead.
    moments = {"a": (1, 20, 59), "b": (1, 21, 0), "c": (3, 20, 59), "d": (3, 21, 0)}
    for subject, moment in moments.items():
        at = datetime(2020, 3, *moment, 59, tzinfo=UTC)
        HistoryEntry.objects.create(study_id=cast.study, subject=subject, at=at)

    def subjects(query):
        return "".join(x["subject"] for x in cast.lead.listed(f"history/?{query}"))

    assert subjects("from=2020-03-02&to=2020-03-03") == "cb"
    assert subjects("from=2020-03-04&to=2020-03-04") == "d"
    assert subjects("to=2020-03-01") == "a"


@pytest.mark.parametrize(
    ("query", "field", "words"),
    [
        ("from=yesterday", "from", "as in 2026-03-31"),
        ("to=2026-02-30", "to", "as in 2026-03-31"),
        ("to=9999-12-31", "to", "from 1900 to 2999"),
        ("from=2026-03-02&to=2026-03-01", "to", "before the first"),
        ("kind=gossip", "kind", "Choose from: worksheet, rating"),
        ("person=outsider@example.test", "person", "Nobody in the team"),
    ],
)
def test_a_bad_filter_says_what_is_wrong_and_lists_nothing(cast, query, field, words):
    status, (at, _code) = cast.lead.refused("GET", f"history/?{query}")
    assert (status, at) == (400, field)
    page = cast.lead.browser.get(cast.lead.page_url(f"history/?{query}"))
    assert page.status_code == 400
    assert words in page.text
    assert "Study created" not in page.text


def test_no_filter_or_choice_shows_who_gave_an_answer_that_is_withheld(cast):
    cast.open_round()
    cast.colleague.rate("1", S=9)
    own = [("Colleague", "judgement.saved")]
    assert seen(cast.colleague, "kind=answer") == own
    assert seen(cast.lead, "kind=answer") == seen(cast.lead, "person=Colleague") == []
    cast.close_round()
    assert seen(cast.lead, "kind=answer") == seen(cast.lead, "person=Colleague") == own

    cast.lead.ok("PATCH", "", {"hide_names": True})
    assert seen(cast.lead, "kind=answer") == seen(cast.lead, f"person={cast.colleague.email}") == []
    colleague = next(x for x in cast.lead.listed("members/") if x["name"] == "Colleague")
    cast.lead.ok("DELETE", f"members/{colleague['id']}/")
    assert '<option value="Colleague"' not in cast.lead.page("history/")
    assert cast.lead.refused("GET", "history/?person=Colleague")[1] == ("person", "unknown_person")


def test_each_entry_of_a_busy_study_is_of_exactly_one_kind(cast):
    ids_in_a_busy_study(cast)
    by_kind = [entry for kind in KINDS for entry in seen(cast.lead, f"kind={kind}")]
    assert sorted(by_kind) == sorted(seen(cast.lead, ""))
    assert ("Lead", "chain.revealed") in seen(cast.lead, "kind=round")


def test_the_page_shows_its_filters_and_keeps_them_on_the_next_page(cast):
    for number in range(101):
        HistoryEntry.objects.create(
            study_id=cast.study, actor_name="Expert", action="comment.added", subject=number
        )
    page = cast.viewer.page("history/?person=Expert&kind=comment&from=2020-01-01")
    assert all(f'name="{name}"' in page for name in FILTERS)
    for kept in ('"Expert" selected', '"comment" selected', 'value="2020-01-01"', "Page 1 of 2"):
        assert kept in page
    assert "?person=Expert&amp;kind=comment&amp;from=2020-01-01&amp;page=2" in page


def test_a_custom_column_goes_by_its_name_and_once_removed_by_its_key(cast):
    column = CustomColumn.objects.create(study_id=cast.study, key="ref", name="ECN no. (a_b)")
    with recording(cast.study, cast.lead.user) as change:
        write_custom(change, Chain.objects.get(code="1"), column, "4711")
    assert ">ECN no. (a_b):<" in cast.viewer.page("history/")
    column.delete()
    assert ">Ref:<" in cast.viewer.page("history/")
