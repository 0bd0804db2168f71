import pytest

from tests.support.invented import ACTION
from tests.support.markup import Markup
from tests.support.nets import build_pump, link


def names(person, path="history/", within="Study"):
    return [x["text"] for x in Markup(person.page(path)).all("a", within)]


def revision_tag(person):
    links = Markup(person.page("history/")).all("a")
    return next((x["text"] for x in links if x.get("class") == "tag revision"), None)


def leads_to(person, path):
    return person.browser.get(person.page_url(path))["Location"].removeprefix(person.page_url(""))


def test_a_feature_takes_room_in_the_side_bar_once_the_study_uses_it(cast):
    lead = cast.lead
    lead.study = lead.ok("POST", "/studies/", {"name": "Hand pump"})["id"]
    assert " · ".join(simple := names(lead)) == (
        "Overview · Worksheet · Structure · Rounds · Priorities · Actions · Control plan · "
        "Audit · Revisions · History · Team · Set-up"
    )
    pump, piston, _seal = build_pump(lead.ok)
    assert set(names(lead)) - set(simple) == {"Effects"}
    link(lead.ok, piston, pump)
    lead.ok("POST", "rounds/", {})
    assert set(names(lead)) - set(simple) == {"Effects", "Failure net", "Agenda"}


@pytest.mark.parametrize(
    ("path", "current"),
    [
        ("", "Overview"),
        ("deleted/", "Worksheet"),
        ("rankings/", "Priorities"),
        ("comparisons/new/", "Priorities"),
        ("agenda/", "Agenda"),
        ("scales/severity-10/", "Set-up"),
        ("columns/", "Set-up"),
    ],
)
def test_one_place_is_marked_as_current(cast, path, current):
    links = Markup(cast.lead.page(path)).all("a", "Study")
    assert [x["text"] for x in links if "aria-current" in x] == [current]


def test_set_up_shows_the_details_to_a_lead_alone_and_its_tabs_nowhere_else(cast):
    tabs = ["Criteria", "Scales", "Defects", "Columns"]
    assert names(cast.lead, "scales/", "Set-up") == ["Details", *tabs]
    assert names(cast.expert, "scales/", "Set-up") == tabs
    assert names(cast.lead, "team/", "Set-up") == []


def test_the_tag_says_whether_the_analysis_changed_since_the_revision(cast):
    lead = cast.lead
    assert revision_tag(lead) is None
    lead.type_in("1", S=5, O=5, D=5)
    lead.ok("POST", "revisions/", {"approvers": [cast.expert.email]})
    cast.expert.ok("POST", "revisions/1/decision/", {"decision": "approved"})
    lead.rank()
    lead.ok("POST", "invitations/", {})
    for archived in (True, False):
        lead.ok("PATCH", "", {"archived": archived})
    cast.open_round()
    cast.expert.rate("2", S=9)
    assert revision_tag(lead) == "Revision 1"
    cast.close_round()
    assert revision_tag(lead) == "Revision 1, changed since"
    lead.ok("POST", "revisions/", {"acknowledge_warnings": True})
    assert revision_tag(lead) == "Revision 2"
    lead.ok("POST", "actions/", ACTION)
    assert revision_tag(lead) == "Revision 2, changed since"


def test_the_tag_claims_nothing_about_an_imported_revision(cast):
    cast.lead.ok("POST", "revisions/", {})
    cast.lead.open_study(cast.lead.get("export/"))
    assert revision_tag(cast.lead) == "Revision 1, imported"


def test_the_failure_net_opens_on_the_mode_with_the_most_links(cast):
    lead = cast.lead
    lead.study = lead.ok("POST", "/studies/", {"name": "Hand pump"})["id"]
    assert "no failure mode yet" in lead.page("net/")
    pump, piston, seal = build_pump(lead.ok)
    assert leads_to(lead, "net/") == f"failure-modes/{pump}/net/"
    link(lead.ok, piston, pump)
    link(lead.ok, seal, piston)
    assert leads_to(lead, "net/") == f"failure-modes/{piston}/net/"


def test_the_agenda_opens_the_round_whose_disputes_are_open(cast):
    assert "First the team rates" in cast.viewer.page("agenda/")
    cast.open_round()
    cast.expert.rate("1", S=2)
    cast.colleague.rate("1", S=9)
    assert "round 1 is still open" in cast.viewer.page("agenda/")
    cast.close_round()
    cast.open_round(chains=["2"])
    cast.expert.rate("2", number=2, O=3)
    cast.close_round(2)
    assert leads_to(cast.viewer, "agenda/") == "rounds/1/agreement/"
    cast.lead.agree("1", S=6)
    assert leads_to(cast.viewer, "agenda/") == "rounds/2/agreement/"


def test_a_lead_is_offered_to_invite_and_lands_on_the_form(cast):
    (invite,) = (x for x in Markup(cast.lead.page("history/")).all("a") if x["text"] == "Invite")
    path, anchor = invite["href"].split("#")
    (field,) = (x for x in Markup(cast.lead.page(path)).elements if x.get("id") == anchor)
    assert cast.lead.page_url("invitations/") in [x.get("action") for x in field["inside"]]
    assert ">Invite<" not in cast.expert.page("history/")
