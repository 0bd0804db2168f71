import pytest

from tests.support.cases import case
from tests.support.invented import ACTION
from tests.support.sheets import pdf_text

DECISION = "revisions/1/decision/"


@pytest.fixture
def frozen(cast):
    lead = cast.lead
    cast.open_round()
    for person, severity in ((cast.expert, 9), (cast.colleague, 8)):
        person.rate("1", S=severity, O=6, D=5)
        person.rate("2", S=5, O=4, D=5)
    cast.close_round()
    lead.ok("POST", "actions/", ACTION | {"status": "completed", "evidence": "Trial 7"})
    lead.ok("POST", "outcomes/", [{"chain": "1", "criterion": "O", "value": 3}])
    lead.ok("PATCH", f"control-plan/{lead.chain('1')['id']}/", {"machine": "Filler"})
    approvers = [cast.expert.email, cast.viewer.email]
    body = {"note": "First", "ranking": lead.rank()["id"], "acknowledge_warnings": True}
    lead.ok("POST", "revisions/", body | {"approvers": approvers})
    return cast


def approve(cast):
    for person in (cast.expert, cast.viewer):
        person.ok(
            "POST", DECISION, {"decision": "approved", "comment": f"Fine by {person.user.name}"}
        )


def test_the_ranking_of_record_is_up_to_date_and_its_warnings_are_acknowledged(cast):
    cast.lead.type_in("1", S=9, O=6, D=5)
    ranking = {"ranking": cast.lead.rank()["id"]}
    assert cast.lead.refused("POST", "revisions/", ranking) == (
        400,
        ("acknowledge_warnings", "required"),
    )
    unaided = cast.lead.ok("POST", "revisions/", {"note": "Just a note"})
    assert (unaided["ranking"], unaided["warnings_acknowledged"]) == (ranking["ranking"], False)
    assert "Nobody acknowledged" in pdf_text(cast.lead.download("revisions/1/report/"))
    cast.lead.type_in("1", S=8)
    assert cast.lead.refused("POST", "revisions/", ranking) == (409, ("ranking", "outdated"))
    assert cast.lead.ok("POST", "revisions/", {})["ranking"] is None
    assert (
        cast.lead.refused("POST", "revisions/", {"approvers": [cast.outsider.email]})[1][0]
        == "approvers.0"
    )


def test_the_history_says_whether_warnings_were_acknowledged_only_if_there_were_any(cast):
    def said_on_freezing(*chains):
        for code in chains:
            cast.lead.type_in(code, **dict.fromkeys("SOD", int(code)))
        cast.lead.rank()
        assert cast.lead.ok("POST", "revisions/", {})["ranking"]
        return cast.lead.listed("history/")[0]["after"].get("warnings_acknowledged")

    assert said_on_freezing("1") is False  # A list of one chain has a warning.
    assert said_on_freezing("2", "3") is None


def test_all_approvers_must_approve_and_each_decides_once(frozen):
    assert frozen.viewer.listed("/waiting/")[0]["code"] == "approve"
    assert frozen.lead.refused("POST", DECISION, {"decision": "approved"})[0] == 403
    assert frozen.expert.ok("POST", DECISION, {"decision": "approved"})["status"] == "pending"
    assert (
        frozen.expert.refused("POST", DECISION, {"decision": "rejected", "comment": "No"})[0] == 409
    )
    assert frozen.viewer.refused("POST", DECISION, {"decision": "rejected"}) == (
        400,
        ("comment", "required"),
    )
    assert (
        frozen.viewer.ok("POST", DECISION, {"decision": "rejected", "comment": "No"})["status"]
        == "rejected"
    )
    assert frozen.lead.get("")["review_due"] is None


def test_nothing_that_happens_later_changes_a_revision(frozen):
    lead = frozen.lead
    approve(frozen)
    assert lead.get("")["review_due"] is not None
    before = lead.get("revisions/1/"), lead.download("revisions/1/report/")
    terms = lead.get("scales/severity-10/")["terms"]
    terms[8]["label"] = "Reworded"
    lead.ok("PUT", "scales/severity-10/", {"name": "S", "terms": terms, "base_version": 1})
    lead.ok("PATCH", "", {"name": "Renamed", "hide_names": True})
    lead.ok("DELETE", f"chains/{lead.chain('2')['id']}/?confirm=true")
    lead.ok("DELETE", f"members/{lead.listed('members/')[3]['id']}/")
    frozen.expert.user.delete()
    assert (lead.get("revisions/1/"), lead.download("revisions/1/report/")) == before
    assert [x["owner_name"] for x in lead.listed("actions/")] == ["Expert"]
    assert len(lead.listed("rounds/1/judgements/")) == 6


def test_revisions_and_the_present_are_compared_field_by_field(frozen):
    lead = frozen.lead
    assert lead.listed("revisions/1/changes/") == []
    lead.ok("PATCH", f"chains/{lead.chain('1')['id']}/", {"cause": "Another"})
    lead.type_in("1", "Why", D=2)
    lead.ok("PATCH", f"actions/{lead.listed('actions/')[0]['id']}/", {"due": None})
    lead.ok("DELETE", f"chains/{lead.chain('3')['id']}/")
    lead.rank()
    lead.ok("POST", "revisions/", {})
    changed, action, ranking, removed = changes = lead.listed("revisions/1/changes/?to=2")
    assert changed["before"] == {"cause": "Nozzle partly blocked", "D": 5, "RPN": 135, "AP": "M"}
    assert changed["after"] == {"cause": "Another", "D": 2, "RPN": 54, "AP": "L"}
    assert (action["before"], action["after"]) == ({"due": "2099-01-31"}, {"due": None})
    assert (removed["change"], removed["subject"][0]) == ("removed", "3")
    assert (ranking["before"], ranking["after"]) == (
        {"rank of 1": 1, "rank of 2": 2},
        {"rank of 1": 2, "rank of 2": 1},
    )
    assert lead.listed("revisions/1/changes/") == [x for x in changes if x != ranking]
    assert lead.refused("GET", "revisions/1/changes/?to=x") == (400, ("to", "invalid"))


def test_export_import_and_export_give_the_same_content(frozen):
    approve(frozen)
    frozen.lead.ok("POST", "actions/", ACTION | {"chain": "2"})
    frozen.lead.rank(planned=True)
    frozen.lead.ok("POST", "revisions/", {"approvers": [frozen.lead.email]})
    first, other = frozen.lead.get("export/"), frozen.lead
    other.open_study(first)
    second = other.get("export/")
    assert second["history"].pop()["action"] == "study.imported"
    assert second == first
    assert [(x["status"], x["imported"]) for x in other.listed("revisions/")] == [
        ("pending", True),
        ("approved", True),
    ]
    assert other.refused("POST", "revisions/2/decision/", {"decision": "approved"})[0] == 403
    assert {x["owner"] for x in other.listed("actions/")} == {None}
    assert "approved (imported, unverified)" in pdf_text(other.download("revisions/1/report/"))


def test_a_broken_revision_in_a_document_is_named(frozen):
    document = frozen.lead.get("export/")
    document["revisions"][0]["document"]["actions"][0]["chain"] = "9"
    assert (
        frozen.lead.refused("POST", "/studies/import/", document)[1][0]
        == "revisions.0.document.actions.0.chain"
    )


def test_the_report_has_every_part(frozen):
    approve(frozen)
    text = pdf_text(frozen.viewer.download("revisions/1/report/"))
    for part in (
        "Revision 1, approved", "Colleague, expert", "Risk priority number", "Lead acknowledged",
        "Pareto chart", "Kendall's W", "270 → 135", "Fit a finer filter", "Trial 7",
        "Fine by Viewer",
    ):  # fmt: skip
        assert part in text


def test_european_letters_print_and_others_are_reported(cast):
    letters = "Işığı İğne Øre Łódź Příliš Țară Ωμέγα Жук <b>&amp; ≤"
    cast.lead.ok("PATCH", f"chains/{cast.lead.chain('1')['id']}/", {"cause": letters})
    response = cast.lead.send("GET", "export/?as=pdf")
    assert (letters in pdf_text(response.content), "X-Undrawn-Characters" in response) == (
        True,
        False,
    )
    cast.lead.ok("PATCH", f"chains/{cast.lead.chain('2')['id']}/", {"cause": "裂 א"})
    response = cast.lead.send("GET", "export/?as=pdf")
    assert response["X-Undrawn-Characters"] == "U+05D0, U+88C2"
    assert "cannot draw 2 of" in pdf_text(response.content)
    assert "[U+88C2]" in pdf_text(response.content)


def test_a_text_longer_than_a_page_is_printed_to_its_end(cast):
    cast.lead.ok(
        "PATCH", f"chains/{cast.lead.chain('1')['id']}/", {"cause": "word " * 1900 + "finis"}
    )
    cast.lead.ok("PATCH", "", {"scope": "line\n" * 200 + "omega"})
    text = pdf_text(cast.lead.download("export/?as=pdf"))
    assert ("finis" in text, "omega" in text) == (True, True)


@pytest.mark.parametrize(
    ("name", "method"),
    [("aerospace", "tpop"), ("furniture", "fuzzy-gtma"), ("steel-mill", "rough-set")],
)
def test_other_methods_have_a_report_too(cast, name, method):
    cast.lead.open_study(case(name))
    first = cast.lead.rank(method)["rows"][0]
    cast.lead.ok("POST", "revisions/", {})
    assert (
        first["name"][:12]
        in pdf_text(cast.lead.download("revisions/1/report/")).partition("Top risks")[2][:600]
    )


def changed(person):
    return [(x["before"], x["after"]) for x in person.listed("revisions/1/changes/")]


def test_a_comparison_sees_a_range_and_a_rating_under_one_after_action(frozen):
    agreed = [
        {"chain": "1", "criterion": "O", "value": 8, "reason": "The log says so"},
        {"chain": "2", "criterion": "O", "value": [3, 5], "reason": "Not sure"},
    ]
    frozen.lead.ok("PUT", "rounds/1/agreed/", agreed)
    assert changed(frozen.lead) == [
        ({"O before action": 6}, {"O before action": 8}),
        ({"O": 4}, {"O": "3–5"}),
    ]


def test_a_comparison_invents_no_change(frozen):
    lead = frozen.lead
    lead.rank("action-priority")
    assert changed(lead) == []
    lead.ok("PATCH", "", {"hide_names": True})
    hidden = [({"hide_names": False}, {"hide_names": True})]
    assert changed(lead) == hidden
    lead.open_study(lead.get("export/"))
    assert changed(lead) == hidden


def test_the_report_keeps_a_rating_that_nobody_could_judge_again(frozen):
    frozen.open_round(kind="after-action")
    frozen.expert.rate("2", 3, O=None)
    frozen.close_round(3)
    text = pdf_text(frozen.lead.download("export/?as=pdf"))
    assert ("100" in text, "→ –" in text, "None" in text) == (True, False, False)
