import re

import pytest


@pytest.fixture
def member(cast):
    return {x["name"]: x["id"] for x in cast.lead.listed("members/")}


@pytest.fixture
def voice(cast):
    return {x["name"]: x["id"] for x in cast.lead.listed("experts/")}


def as_shown(page):
    """What a browser would send of the table, untouched."""
    hidden = re.findall(r'name="initial-([^"]+)"(?: value="([^"]*)")?', page)
    return {prefix + name: value for name, value in hidden for prefix in ("", "initial-")}


def team(cast, field="role"):
    return {x["name"]: x[field] for x in cast.viewer.listed("members/")}


def weights(cast):
    return {x["name"]: x["weight"] for x in cast.viewer.listed("experts/")}


def test_one_save_hands_over_the_lead_and_changes_a_discipline_and_a_weight(cast, member, voice):
    typed = {
        f"members.{member['Lead']}.role": "viewer",
        f"members.{member['Expert']}.role": "lead",
        f"members.{member['Colleague']}.discipline": "Design",
        f"experts.{voice['Colleague']}.weight": "2.5",
    }
    assert cast.lead.submit("team/", as_shown(cast.lead.page("team/")) | typed).status_code == 302
    assert team(cast) == {
        "Lead": "viewer",
        "Expert": "lead",
        "Colleague": "expert",
        "Viewer": "viewer",
    }
    assert team(cast, "discipline")["Colleague"] == "Design"
    assert weights(cast) == {"Expert": 1, "Colleague": 2.5}
    changes = [x["action"] for x in cast.viewer.listed("history/")[:4]]
    assert sorted(changes) == ["expert.weighted", *["member.edited"] * 3]


def test_what_another_lead_changed_or_added_meanwhile_stays(cast, member, voice):
    shown = as_shown(cast.lead.page("team/"))
    cast.lead.ok("PATCH", f"members/{member['Expert']}/", {"role": "lead"})
    cast.expert.ok("PATCH", f"experts/{voice['Expert']}/", {"weight": 3})
    cast.expert.ok("POST", "members/", {"email": cast.outsider.email, "role": "expert"})
    cast.expert.ok("DELETE", f"members/{member['Colleague']}/")
    cast.lead.submit("team/", shown | {f"members.{member['Expert']}.discipline": "Quality"})
    assert team(cast) == {
        "Lead": "lead",
        "Expert": "lead",
        "Viewer": "viewer",
        "Outsider": "expert",
    }
    assert team(cast, "discipline")["Expert"] == "Quality"
    assert weights(cast) == {"Expert": 3, "Colleague": 1, "Outsider": 1}


def test_a_refusal_saves_nothing_and_keeps_what_was_typed(cast, member, voice):
    history = cast.lead.listed("history/")
    typed = {
        f"members.{member['Lead']}.role": "viewer",
        f"members.{member['Expert']}.discipline": "Quality",
        f"experts.{voice['Expert']}.weight": "2.5",
    }
    shown = as_shown(cast.lead.page("team/"))
    page = cast.lead.submit("team/", shown | typed).text
    assert "Nothing is saved. A study needs a lead." in page
    assert 'value="Quality"' in page
    assert 'value="2.5"' in page
    assert as_shown(page) == shown
    assert cast.lead.listed("history/") == history
    assert weights(cast)["Expert"] == 1


def test_a_change_to_someone_who_has_left_is_not_dropped_without_a_word(cast, member):
    shown = as_shown(cast.lead.page("team/"))
    cast.lead.ok("DELETE", f"members/{member['Expert']}/")
    page = cast.lead.submit("team/", shown | {f"members.{member['Expert']}.role": "lead"}).text
    assert "removed a row that you changed" in page


def test_the_api_changes_a_team_all_or_none(cast, member, voice):
    stepping_down = {"id": member["Lead"], "role": "viewer"}
    heavier = {"experts": [{"id": voice["Expert"], "weight": 2}]}
    for rows, refusal in (
        ([stepping_down], (409, ("role", "last_lead"))),
        ([stepping_down, stepping_down], (400, ("members.1.id", "duplicate"))),
        ([{"id": 2**40, "role": "lead"}], (400, ("members.0.id", "unknown_id"))),
    ):
        assert cast.lead.refused("PATCH", "team/", heavier | {"members": rows}) == refusal
    assert weights(cast)["Expert"] == 1
    rows = [stepping_down, {"id": member["Viewer"], "role": "lead"}]
    cast.lead.ok("PATCH", "team/", heavier | {"members": rows})
    assert (team(cast)["Lead"], team(cast)["Viewer"]) == ("viewer", "lead")
    assert weights(cast)["Expert"] == 2


def test_the_criteria_have_one_save_which_is_all_or_none(cast):
    def names():
        return [x["name"] for x in cast.lead.listed("criteria/")]

    shown = as_shown(cast.lead.page("criteria/")) | {"table": "", "S.name": "Harm"}
    page = cast.lead.submit("criteria/", shown | {"O.name": "Detection"}).text
    assert "Nothing is saved." in page
    assert 'name="S.name" value="Harm"' in page
    assert re.search(r'name="O.name"[^>]*aria-invalid', page)
    assert names() == ["Severity", "Occurrence", "Detection"]
    cast.lead.ok("PATCH", "criteria/D/", {"name": "Escape"})
    assert cast.lead.submit("criteria/", shown | {"O.name": "Rate"}).status_code == 302
    assert names() == ["Harm", "Rate", "Escape"]
