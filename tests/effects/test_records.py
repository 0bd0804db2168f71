"""Effects, functions and work elements as records, beside the texts that they are read from."""

import pytest

from risk.document.shapes import DocumentFunction
from risk.worksheet.text_lines import match_functions


def path(lead, code):
    return f"effects/{lead.effect(code)['id']}/"


def test_a_line_that_matches_an_effect_is_that_effect_and_the_text_stays_as_typed(lead):
    text = " LINE  stops\n\nn/a\nLabel peels\nline stops"
    chain = lead.edit("1", effect=text)
    assert (chain["effect"], chain["effects"]) == (text, ["E3", "E4"])


def test_codes_write_the_lines(lead):
    assert lead.edit("1", effects=["E3", "E2"])["effect"] == "Line stops\nInjury to the consumer"
    chain = f"chains/{lead.chain('1')['id']}/"
    assert lead.refused("PATCH", chain, {"effects": ["E7"]}) == (
        400,
        ("effects.0", "unknown_effect"),
    )
    assert lead.refused("PATCH", chain, {"effects": ["E1"], "effect": "Other"})[0] == 400


def test_a_line_that_is_typed_over_leaves_no_effect_behind_and_its_code_is_not_used_again(lead):
    for text in ("Draft", "Final wording"):
        lead.edit("1", effect=text)
    assert [x["code"] for x in lead.listed("effects/")] == ["E1", "E2", "E3", "E5"]


def test_merging_gives_the_chains_the_effect_that_stays(lead, cast):
    lead.type_in("E1", S=4)
    lead.type_in("E3", S=7)
    into = {"into": lead.effect("E3")["id"]}
    assert cast.expert.refused("POST", f"{path(lead, 'E1')}merge/", into)[0] == 403
    back = lead.refused("POST", f"{path(lead, 'E3')}merge/", {"into": lead.effect("E1")["id"]})
    assert back == (409, ("into", "would_lower"))
    assert lead.ok("POST", f"{path(lead, 'E1')}merge/", into)["chains"] == ["1", "2", "3"]
    assert (lead.chain("1")["effect"], lead.severities()) == ("Line stops", [7, 7, 7])
    assert [x["code"] for x in lead.listed("effects/")] == ["E3", "E2"]


def test_merging_two_effects_of_one_chain_leaves_one_line(lead):
    lead.ok("POST", f"{path(lead, 'E3')}merge/", {"into": lead.effect("E2")["id"]})
    assert lead.chain("3")["effect"] == "Injury to the consumer"


def test_what_would_lose_or_double_an_effect_is_refused(lead):
    assert lead.refused("DELETE", path(lead, "E1")) == (409, ("", "effect_in_use"))
    assert lead.refused("POST", "effects/", {"text": "line stops"}) == (409, ("text", "duplicate"))
    assert lead.refused("PATCH", path(lead, "E2"), {"text": "Line stops"})[0] == 409
    stale = {"text": "New", "base": {"text": "Old"}}
    assert lead.refused("PATCH", path(lead, "E2"), stale) == (409, ("text", "stale_edit"))
    for text in ("One\nTwo", "n/a", ""):
        assert lead.refused("POST", "effects/", {"text": text})[0] == 400


def test_nothing_of_another_study_can_be_named(lead, cast):
    effect, chain = lead.effect("E1")["id"], lead.chain("1")
    lead.study = lead.ok("POST", "copy/", {"name": "Other"})["id"]
    assert lead.refused("GET", f"effects/{effect}/")[0] == 404
    assert lead.refused("POST", f"{path(lead, 'E2')}merge/", {"into": effect})[0] == 400
    assert (
        lead.refused("PATCH", path(lead, "E2"), {"failure_mode": chain["failure_mode"]})[0] == 400
    )
    own = f"chains/{lead.chain('3')['id']}/"
    assert lead.refused("PATCH", own, {"caused_by": chain["failure_mode"]})[0] == 400


def test_effects_and_causes_that_are_a_mode_follow_its_name(lead):
    lower, top = (lead.chain(code)["failure_mode"] for code in "13")
    code = lead.ok("POST", "effects/", {"failure_mode": top})["code"]
    lead.edit("1", effects=[code])
    lead.edit("3", cause="", caused_by=lower)
    for mode, name in ((top, "Splinter in the bottle"), (lower, "Too little in the bottle")):
        lead.ok("PATCH", f"failure-modes/{mode}/", {"name": name})
    assert (lead.chain("1")["effect"], lead.chain("3")["cause"]) == (
        "Splinter in the bottle",
        "Too little in the bottle",
    )


@pytest.mark.parametrize(
    ("had", "function", "requirement", "expected"),
    [
        ([], "Fill", "500 ml\n2 s", [("Fill", "500 ml\n2 s")]),
        ([], "Fill\nCap", "500 ml\n2 Nm", [("Fill", "500 ml"), ("Cap", "2 Nm")]),
        ([], "Fill\nCap", "500 ml", [("Fill", ""), ("Cap", ""), ("", "500 ml")]),
        ([("Fill", ""), ("", "Quiet")], "Fill", "Quiet", [("Fill", ""), ("", "Quiet")]),
        ([], "", "500 ml", [("", "500 ml")]),
        ([("Fill", ""), ("Cap", "2 Nm")], "Fill\nCap", "3 Nm", [("Fill", ""), ("Cap", "3 Nm")]),
        ([("Fill", "a"), ("Cap", "b")], "Cap\nFill", "a\nb", [("Cap", "b"), ("Fill", "a")]),
        ([("Fill", "a"), ("Cap", "b")], "Dose\nCap", "a\nb", [("Dose", "a"), ("Cap", "b")]),
    ],
)
def test_a_requirement_goes_to_a_function_only_where_it_is_clear_whose_it_is(
    had, function, requirement, expected
):
    stored = [DocumentFunction(text=text, requirement=wanted) for text, wanted in had]
    matched = match_functions(stored, function, requirement, DocumentFunction)
    assert [(x.text, x.requirement) for x in matched] == expected


@pytest.fixture
def step(lead):
    """Filling, with a function that its mode fails, and a work element that chain 1 lies in."""
    process = lead.listed("processes/")[0]["id"]
    element = {"name": "Filler", "parent": process, "level": "work-element", "category": "machine"}
    element = lead.ok("POST", "processes/", element | {"function": "Doses"})["id"]
    function = {"process": process, "text": "Fill the bottle", "requirement": "500 ml"}
    function = lead.ok("POST", "functions/", function)["id"]
    lead.ok("PATCH", f"failure-modes/{lead.chain('1')['failure_mode']}/", {"function": function})
    doses = lead.listed(f"functions/?process={element}")[0]["id"]
    lead.edit("1", work_element=element, element_function=doses)
    return {"process": process, "element": element, "function": function, "doses": doses}


def test_functions_and_the_two_texts_follow_each_other(lead, step):
    process = f"processes/{step['process']}/"
    lead.ok("POST", "functions/", {"process": step["process"], "text": "Keep it clean"})
    assert [lead.get(process)[x] for x in ("function", "requirement")] == [
        "Fill the bottle\nKeep it clean",
        "500 ml",
    ]
    lead.ok("PATCH", process, {"function": "Dose the drink\nKeep it clean"})
    assert lead.get(f"functions/{step['function']}/")["text"] == "Dose the drink"
    said = [
        x["message"] for x in lead.listed("findings/") if x["code"] == "function_without_failure"
    ]
    assert said == ["“Keep it clean”, of Filling."]
    assert lead.refused("DELETE", f"functions/{step['function']}/") == (
        409,
        ("", "function_in_use"),
    )


def test_a_work_element_or_function_of_another_step_is_refused(lead, step):
    other = lead.chain("3")
    refusal = lead.refused(
        "PATCH", f"chains/{other['id']}/", {"cause": "New", "work_element": step["element"]}
    )
    assert (refusal, lead.chain("3")) == ((400, ("work_element", "other_step")), other)
    assert (
        lead.refused(
            "PATCH", f"failure-modes/{other['failure_mode']}/", {"function": step["function"]}
        )[0]
        == 400
    )
    assert (
        lead.refused(
            "PATCH", f"chains/{lead.chain('2')['id']}/", {"element_function": step["doses"]}
        )[0]
        == 400
    )
    element = f"processes/{step['element']}/"
    assert lead.refused("POST", f"{element}move/", {"parent": None})[0] == 409
    assert lead.refused("PATCH", element, {"level": "step"})[0] == 409


def test_a_deleted_work_element_comes_back_with_its_causes(lead, step):
    deletion = lead.ok("DELETE", f"processes/{step['element']}/")["id"]
    assert lead.chain("1")["work_element"] is None
    copy = lead.ok("POST", "copy/", {"name": "Without it"})["id"]
    assert lead.listed(f"/studies/{copy}/chains/")[0]["work_element"] is None
    lead.ok("POST", f"deletions/{deletion}/restore/")
    assert lead.chain("1")["work_element"] == step["element"]


def test_a_mode_that_moves_to_another_step_leaves_what_it_named_behind(lead, step):
    mode, other = lead.chain("1")["failure_mode"], lead.listed("processes/")[-1]["id"]
    assert lead.ok("POST", f"failure-modes/{mode}/move/", {"parent": other})["function"] is None
    assert [lead.chain("1")[x] for x in ("work_element", "element_function")] == [None, None]
    assert lead.listed("history/?chain=1")[0]["before"]["work_element"] == "Filler"


def test_a_duplicate_points_to_its_own_parts_and_shares_the_effects(lead, step):
    lead.type_in("E1", S=6)
    copy = lead.ok("POST", f"processes/{step['process']}/duplicate/")["id"]
    element = next(x for x in lead.listed("processes/") if x["parent"] == copy)
    chain, [doses] = lead.chain("4"), lead.listed(f"functions/?process={element['id']}")
    assert (chain["work_element"], chain["element_function"]) == (element["id"], doses["id"])
    assert (element["category"], lead.cells("4")["S"]["value"]) == ("machine", 6)


def test_the_document_carries_it_all_and_comes_back_the_same(lead, step):
    lead.type_in("E2", S=9)
    lead.ok(
        "PATCH",
        path(lead, "E1"),
        {"level": "ship-to", "failure_mode": lead.chain("3")["failure_mode"]},
    )
    lead.edit("3", caused_by=lead.chain("1")["failure_mode"])
    lead.type_in("2", S=4)
    lead.ok("PATCH", "", {"location": "Hall 2", "started_on": "2026-03-01"})
    first = lead.get("export/")
    lead.open_study(first)
    assert lead.get("export/") | {"history": []} == first | {"history": []}
    assert lead.severities() == [9, 4, 9]
    lead.study = lead.ok("POST", "copy/", {"name": "Next", "ratings": True})["id"]
    assert lead.severities() == [9, 4, 9]
    lead.type_in("E2", S=10)
    assert lead.severities() == [10, 10, 10]


@pytest.mark.parametrize(
    ("spoilt", "problem"),
    [
        ({"effects": ["E9"]}, "unknown_effect"),
        ({"work_element": 7}, "other_step"),
        ({"element_function": 7}, "unknown_function"),
        ({"caused_by": "FM9"}, "unknown_failure_mode"),
        ({"caused_by": "FM1"}, "loop"),
    ],
)
def test_a_document_with_a_broken_link_is_refused(lead, spoilt, problem):
    document = lead.get("export/")
    document["processes"][0]["failure_modes"][0]["chains"][0] |= spoilt
    assert lead.refused("POST", "/studies/import/", document)[1][1] == problem


def test_a_program_that_edits_only_the_text_in_a_document_is_obeyed(lead):
    document = lead.get("export/")
    document["processes"][0]["failure_modes"][0]["chains"][0]["effect"] = "Line stops\nNew"
    lead.open_study(document)
    assert lead.chain("1")["effects"] == ["E3", "E4"]


def test_a_revision_is_compared_by_its_effects_too(lead):
    lead.type_in("3", O=2, D=2)
    lead.type_in("E2", S=9)
    lead.type_in("E3", S=2)
    lead.rank()
    lead.ok("POST", "revisions/", {"acknowledge_warnings": True})
    lead.type_in("E3", S=5)
    [difference] = lead.listed("revisions/1/changes/?to=present")
    assert (difference["kind"], difference["before"], difference["after"]) == (
        "effect",
        {"S": 2},
        {"S": 5},
    )


def test_a_line_of_any_kind_of_space_is_no_effect(lead):
    assert len(lead.edit("1", effect="Leak\n\u00a0\n\u3000-\n\x1f\nFire\x1f")["effects"]) == 2
    lead.open_study(lead.get("export/"))
    assert [lead.effect(code)["text"] for code in lead.chain("1")["effects"]] == ["Leak", "Fire"]
