import pytest

from tests.support.invented import ACTION

FILTER = "Fit a finer filter"


def add(cast, **fields):
    return f"actions/{cast.lead.ok('POST', 'actions/', ACTION | fields)['id']}/"


def marked(person, code):
    return [key for key, cell in person.cells(code).items() if cell["review"]]


@pytest.mark.parametrize(
    ("chain", "kind", "body", "control", "key"),
    [
        ("1", "prevention", {}, f"Weekly nozzle rinse\n{FILTER}", "O"),
        ("1", "detection", {"replace": True, "text": "Camera"}, "Camera", "D"),
        ("2", "prevention", {"base": ""}, FILTER, "O"),
    ],
)
def test_a_completed_action_becomes_the_control_and_marks_its_rating(
    cast, chain, kind, body, control, key
):
    cast.lead.type_in(chain, S=7, O=6, D=5)
    action = add(cast, chain=chain, kind=kind)
    assert cast.lead.refused("POST", f"{action}control/", {}) == (409, ("", "not_completed"))
    assert cast.expert.ok("PATCH", action, {"status": "completed"})["can_become_control"]
    line = cast.expert.ok("POST", f"{action}control/", body)
    assert (line["chain"][kind], line["rpn"], marked(cast.lead, chain)) == (control, 210, [key])
    cast.viewer.open_study(cast.lead.get("export/"))
    assert marked(cast.viewer, chain) == [key]
    seen = {"chain": chain, "criterion": key, "text_version": line["chain"]["text_version"]}
    cast.lead.ok("POST", "confirmations/", [seen])
    assert marked(cast.lead, chain) == []


def test_it_is_taken_once_and_never_over_a_control_that_its_user_has_not_seen(cast):
    action = add(cast, status="completed")
    stale = {"replace": True, "base": "An older one"}
    assert cast.lead.refused("POST", f"{action}control/", stale) == (409, ("base", "stale_edit"))
    cast.lead.edit("1", prevention="None")
    assert cast.lead.ok("POST", f"{action}control/", {})["chain"]["prevention"] == FILTER
    assert cast.lead.refused("POST", f"{action}control/", {}) == (409, ("text", "already_control"))
    assert not cast.lead.get(action)["can_become_control"]


def test_the_page_offers_it_only_to_those_who_may_edit_the_chain(cast):
    theirs, other = add(cast, owner=cast.viewer.email), add(cast)
    done = {"status": "completed", "description": FILTER, "kind": "prevention"}
    assert cast.viewer.submit(theirs, done).url == cast.lead.page_url("actions/")
    assert cast.viewer.refused("POST", f"{theirs}control/", {})[0] == 403
    assert [f"{theirs}control/" in x.page(theirs) for x in (cast.viewer, cast.lead)] == [
        False,
        True,
    ]
    assert cast.expert.submit(other, done).url == cast.lead.page_url(f"{other}control/")
    stale = cast.expert.submit(f"{other}control/", {"text": "Sieve", "base": "", "replace": "yes"})
    assert "It is now: Weekly nozzle rinse" in stale.text
    assert 'name="base" value="Weekly nozzle rinse"' in stale.text
