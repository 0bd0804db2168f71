"""What a grid can save beyond the worksheet's own texts, and find and replace."""

import pytest


@pytest.fixture
def lead(cast):
    for column in (
        {"name": "Line", "kind": "choice", "choices": ["East", "West"]},
        {"name": "Tool"},
    ):
        cast.lead.ok("POST", "columns/", column)
    return cast.lead


def cell(kind, row_id, field, value, **more):
    return {"kind": kind, "id": row_id, "field": field, "value": value} | more


def replace(person, query):
    found = person.listed(f"worksheet/replacements/?{query}")
    cells = [{key: x[key] for key in ("kind", "id", "field", "base", "value")} for x in found]
    person.ok("PATCH", "worksheet/", {"cells": cells})
    return cells


def test_custom_cells_are_written_by_every_route_that_writes_a_chain(lead):
    first = lead.chain("1")
    assert lead.edit("1", custom={"line": "east", "tool": "T1"})["custom"] == {
        "line": "East",
        "tool": "T1",
    }
    assert lead.edit("1", custom={"tool": ""})["custom"] == {"line": "East"}
    lead.ok(
        "PATCH",
        "worksheet/",
        {"cells": [cell("chain", first["id"], "custom.line", "West", base="east")]},
    )
    lead.ok("POST", "chains/", {"failure_mode": first["failure_mode"], "custom": {"tool": "T4"}})
    lead.ok(
        "POST", "worksheet/rows/", {"rows": [{"failure_mode": "Torn", "custom": {"tool": "T5"}}]}
    )
    lead.ok("POST", f"chains/{first['id']}/duplicate/")
    stored = {x["code"]: x["custom"] for x in lead.listed("chains/") if x["custom"]}
    assert stored == {
        "1": {"line": "West"},
        "4": {"tool": "T4"},
        "5": {"tool": "T5"},
        "6": {"line": "West"},
    }
    assert lead.listed("history/?chain=1")[0]["after"] == {"custom.line": "West"}
    assert [x["chain"]["code"] for x in lead.listed("worksheet/?q=t5")] == ["5"]


def test_a_bad_or_stale_custom_cell_is_refused_and_nothing_is_saved(lead):
    path = f"chains/{lead.chain('1')['id']}/"
    lead.edit("1", custom={"tool": "T1"})
    refusals = [
        lead.refused(
            "PATCH", path, {"cause": "New", "custom": custom, "base": {"custom": {"tool": ""}}}
        )
        for custom in ({"line": "North"}, {"colour": "Red"}, {"tool": "T2"})
    ]
    assert refusals == [
        (400, ("custom.line", "unknown_choice")),
        (400, ("custom.colour", "unknown_field")),
        (409, ("custom.tool", "stale_edit")),
    ]
    assert (lead.chain("1")["cause"], lead.chain("1")["custom"]) == (
        "Nozzle partly blocked",
        {"tool": "T1"},
    )


def test_the_plans_cells_keep_the_rules_of_its_forms(lead):
    step, first, last = lead.listed("processes/")[0]["id"], lead.chain("1"), lead.chain("3")
    level = lead.ok(
        "POST", "characteristics/", {"process": step, "name": "Level", "chains": ["1"]}
    )["id"]
    good = [
        cell("characteristic", level, "special_class", " CC "),
        cell("plan_line", last["id"], "machine", "Capper"),
    ]
    for bad, refusal in (
        (cell("characteristic", level, "name", " "), (400, ("cells.2.value", "required"))),
        (
            cell("plan_line", first["id"], "machine", "Filler"),
            (409, ("cells.2", "has_characteristic")),
        ),
        (
            cell("plan_line", last["id"], "frequency", "Daily", base="Hourly"),
            (409, ("cells.2.value", "stale_edit")),
        ),
    ):
        assert lead.refused("PATCH", "worksheet/", {"cells": [*good, bad]}) == refusal
    assert lead.chain("1")["special_characteristic"] == ""
    lead.ok("PATCH", "worksheet/", {"cells": good})
    assert lead.chain("1")["special_characteristic"] == "CC"
    assert lead.listed("control-plan/")[-1]["machine"] == "Capper"


def test_cells_of_another_study_cannot_be_named(cast):
    lead, outsider = cast.lead, cast.outsider
    step = lead.listed("processes/")[0]["id"]
    ids = {
        ("characteristic", "name"): lead.ok(
            "POST", "characteristics/", {"process": step, "name": "Level"}
        )["id"],
        ("plan_line", "machine"): lead.chain("1")["id"],
        ("effect", "text"): lead.effect("E1")["id"],
    }
    outsider.study = outsider.ok("POST", "/studies/", {"name": "Mine"})["id"]
    cells = [cell(kind, row_id, field, "Mine") for (kind, field), row_id in ids.items()]
    status, *errors = outsider.refused("PATCH", "worksheet/", {"cells": cells})
    assert (status, [field for field, _code in errors]) == (
        400,
        ["cells.0.id", "cells.1.id", "cells.2.id"],
    )


def test_a_replaced_effect_keeps_its_severity_and_putting_it_back_leaves_no_mark(lead):
    lead.type_in("E1", S=6)
    cells = replace(lead, "find=customer&replace=Dealer")
    assert [(x["kind"], x["value"]) for x in cells] == [
        ("effect", "Dealer gets less than the label says")
    ]
    assert lead.chain("2")["effect"] == "Dealer gets less than the label says"
    assert [lead.cells("2")["S"][key] for key in ("value", "taken_from", "review")] == [
        6,
        "E1",
        True,
    ]
    back = [x | {"base": x["value"], "value": x["base"]} for x in cells]
    lead.ok("PATCH", "worksheet/", {"cells": back})
    assert [lead.cells("2")["S"][key] for key in ("value", "taken_from", "review")] == [
        6,
        "E1",
        False,
    ]


@pytest.mark.parametrize(
    ("query", "result"),
    [
        ("find=cap&replace=lid", "lid, lids, lid. (a.b)"),
        ("find=cap&replace=lid&match_case=true", "lid, lids, Cap. (a.b)"),
        ("find=cap&replace=lid&whole_words=true", "lid, caps, lid. (a.b)"),
        ("find=.&replace=%5C1", "cap, caps, Cap\\1 (a\\1b)"),
        ("find=+(a.b)", "cap, caps, Cap."),
    ],
)
def test_both_texts_are_taken_as_they_stand(lead, query, result):
    lead.edit("1", custom={"tool": "cap, caps, Cap. (a.b)"})
    replace(lead, query)
    assert lead.chain("1")["custom"] == {"tool": result}


def test_a_replace_changes_nothing_if_one_cell_has_changed_since_its_preview(lead):
    found = lead.listed("worksheet/replacements/?find=Checkweigher&replace=Scale")
    assert [(x["row"], x["spans"]) for x in found] == [
        ("Chain 1", [[0, 12]]),
        ("Chain 2", [[0, 12]]),
    ]
    lead.edit("2", detection="Camera")
    cells = [cell(x["kind"], x["id"], x["field"], x["value"], base=x["base"]) for x in found]
    assert lead.refused("PATCH", "worksheet/", {"cells": cells}) == (
        409,
        ("cells.1.value", "stale_edit"),
    )
    assert lead.chain("1")["detection"] == "Checkweigher on every bottle"
