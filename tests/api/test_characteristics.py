import pytest

from tests.support.invented import ACTION
from tests.support.sheets import cells_of, filled_in

LEVEL = {"name": "Fill level", "specification": "500 ± 5 ml", "special_class": "SC"}


def process(cast, name):
    return next(x["id"] for x in cast.lead.listed("processes/") if x["name"] == name)


def add(cast, step="Filling", **fields):
    return cast.expert.ok("POST", "characteristics/", {"process": process(cast, step)} | fields)


def path(characteristic):
    return f"characteristics/{characteristic['id']}/"


def chain_path(cast, code):
    return f"chains/{cast.lead.chain(code)['id']}/"


def classes(cast):
    return [x["special_characteristic"] for x in cast.lead.listed("chains/")]


def members(person):
    return [(x["name"], x["chains"]) for x in person.listed("characteristics/")]


def add_element(cast, name, category="machine"):
    body = {"name": name, "level": "work-element", "category": category}
    return cast.lead.ok("POST", "processes/", body | {"parent": process(cast, "Filling")})["id"]


@pytest.fixture
def level(cast):
    return add(cast, **LEVEL, chains=["1", "2"])


def test_chains_take_their_characteristics_class_and_follow_it(cast, level):
    assert (classes(cast), cast.lead.chain("2")["characteristic"]) == (
        ["SC", "SC", ""],
        level["id"],
    )
    cast.expert.ok("PATCH", path(level), {"special_class": "CC"})
    assert classes(cast) == ["CC", "CC", ""]
    entry = cast.viewer.listed("history/?chain=2")[0]
    assert (entry["before"], entry["after"]) == tuple(
        {"special_characteristic": x} for x in ("SC", "CC")
    )
    cast.lead.edit("2", characteristic=None)
    cast.expert.ok("PATCH", path(level), {"special_class": ""})
    assert classes(cast) == ["", "CC", ""]


def test_a_chains_own_class_is_never_replaced_unasked(cast):
    cast.lead.edit("1", special_characteristic="CC")
    level, plain = add(cast, **LEVEL), add(cast, name="Foam", chains=["1"])
    pointing = {"characteristic": level["id"]}
    assert cast.lead.refused("PATCH", chain_path(cast, "1"), pointing)[:2] == (
        409,
        ("characteristic", "other_class"),
    )
    assert cast.lead.refused("PATCH", path(plain), {"special_class": "SC"})[0] == 409
    assert (classes(cast)[0], cast.lead.get(path(plain))["special_class"]) == ("CC", "")
    cast.lead.edit("1", special_characteristic="SC", **pointing)
    assert members(cast.lead) == [("Fill level", ["1"]), ("Foam", [])]


def test_a_class_that_comes_from_a_characteristic_is_not_typed_over(cast, level):
    cell = {"kind": "chain", "id": cast.lead.chain("1")["id"], "field": "special_characteristic"}
    refusals = [
        cast.lead.refused("PATCH", "worksheet/", {"cells": [cell | {"value": ""}]}),
        cast.lead.refused("PATCH", chain_path(cast, "1"), {"special_characteristic": "CC"}),
    ]
    assert [(x[0], x[1][1]) for x in refusals] == [(400, "class_from_characteristic")] * 2
    assert classes(cast) == ["SC", "SC", ""]


def test_one_of_another_step_or_study_is_refused_and_nothing_is_written(cast, level):
    before = cast.lead.get("export/")
    pointing = {"characteristic": level["id"], "cause": "New"}
    body = {"process": process(cast, "Filling"), "name": "Foam", "chains": ["1", "3"]}
    assert [
        cast.lead.refused("PATCH", chain_path(cast, "3"), pointing),
        cast.lead.refused("POST", "characteristics/", body),
        cast.lead.refused("POST", "characteristics/", LEVEL | {"process": level["process"]}),
        cast.lead.refused("DELETE", path(level)),
        cast.lead.refused("PATCH", path(level), {"name": "Mine", "base": {"name": "Older"}}),
    ] == [
        (400, ("characteristic", "other_step")),
        (400, ("chains", "other_step")),
        (400, ("name", "duplicate")),
        (409, ("", "characteristic_in_use")),
        (409, ("name", "stale_edit")),
    ]
    assert cast.lead.get("export/") == before
    cast.lead.open_study(before)
    assert cast.lead.refused("PATCH", chain_path(cast, "1"), pointing) == (
        400,
        ("characteristic", "unknown_characteristic"),
    )


def test_a_chain_that_leaves_the_step_keeps_the_class_and_is_audited(cast, level):
    parent = {"parent": cast.lead.chain("3")["failure_mode"]}
    moved = cast.lead.ok("POST", f"{chain_path(cast, '2')}move/", parent)
    assert (moved["characteristic"], moved["special_characteristic"]) == (None, "SC")
    assert cast.lead.found("not_in_control_plan") == [("2", None)]


def test_a_mode_under_a_work_element_is_in_its_step_until_that_is_a_step_itself(cast, level):
    filler, mode = add_element(cast, "Filler"), cast.lead.chain("1")["failure_mode"]
    cast.lead.ok("POST", f"failure-modes/{mode}/move/", {"parent": filler})
    line = cast.lead.listed("control-plan/")[0]
    assert (line["process"], line["machine"], line["chains"]) == ("Filling", "Filler", ["1", "2"])
    body = {"process": filler, "name": "Pressure"}
    assert cast.lead.refused("POST", "characteristics/", body) == (400, ("process", "not_a_step"))
    cast.viewer.open_study(cast.lead.get("export/"))
    cast.lead.ok("PATCH", f"processes/{filler}/", {"level": "step"})
    assert members(cast.viewer) == [("Fill level", ["1", "2"])]
    assert members(cast.lead) == [("Fill level", [])]


def test_deleting_restoring_and_duplicating_keep_the_links_whole(cast, level):
    lead, step = cast.lead, f"processes/{level['process']}/"
    deletion = lead.ok("DELETE", chain_path(cast, "2"))
    lead.ok("PATCH", path(level), {"special_class": "CC", "chains": ["1"]})
    lead.ok("POST", f"deletions/{deletion['id']}/restore/")
    assert classes(cast) == ["CC", "CC", ""]
    deletion = lead.ok("DELETE", step)
    assert members(lead) == []
    lead.ok("POST", f"deletions/{deletion['id']}/restore/")
    lead.ok("POST", f"{step}duplicate/")
    lead.ok("POST", f"{chain_path(cast, '1')}duplicate/")
    assert members(lead) == [("Fill level", ["1", "2", "6"]), ("Fill level", ["4", "5"])]


def test_documents_copies_and_comparisons_carry_them(cast, level):
    lead = cast.lead
    lead.ok("POST", "revisions/", {})
    lead.ok("PATCH", path(level), {"frequency": "Hourly", "chains": ["1"]})
    assert [(x["kind"], x["before"], x["after"]) for x in lead.listed("revisions/1/changes/")] == [
        ("characteristic", {"frequency": ""}, {"frequency": "Hourly"}),
        ("chain", {"characteristic": "Fill level"}, {}),
    ]
    exported = lead.get("export/")
    cast.viewer.open_study(exported)
    assert cast.viewer.get("export/")["processes"] == exported["processes"]
    lead.study = lead.ok("POST", "copy/", {"name": "Line 2"})["id"]
    [copied] = lead.listed("characteristics/")
    assert copied.items() >= (LEVEL | {"frequency": "Hourly", "chains": ["1"]}).items()


def test_a_document_gives_its_chains_their_class_and_its_links_are_checked(cast):
    document = cast.lead.get("export/")
    filling, capping = document["processes"]
    filling["characteristics"] = [LEVEL | {"id": 7}]
    filling["failure_modes"][0]["chains"][1]["characteristic"] = 7
    cast.lead.open_study(document)
    assert classes(cast) == ["", "SC", ""]
    place = "processes.1.failure_modes.0.chains.0.characteristic"
    for wanted, code in ((7, "other_step"), (8, "unknown_characteristic")):
        capping["failure_modes"][0]["chains"][0]["characteristic"] = wanted
        assert cast.lead.refused("POST", "/studies/import/", document) == (400, (place, code))


def test_the_plan_has_a_line_for_each_characteristic_under_its_step(cast):
    lead, details = cast.lead, f"control-plan/{cast.lead.chain('2')['id']}/"
    lead.ok("PATCH", details, {"sample_size": "5", "specification": "Older"})
    add(cast, **LEVEL, chains=["1", "2"])
    add(cast, name="=Tank pressure", kind="process")
    lead.edit("1", work_element=add_element(cast, "Filler"))
    lead.edit("2", work_element=add_element(cast, "Operator", "man"))
    for name, numbered in (("Filling", "OP 10 Fill"), ("Capping", "Op20 - Cap")):
        lead.ok("PATCH", f"processes/{process(cast, name)}/", {"name": numbered})
    lead.submit("control-plan/stage/", {"plan_stage": "pre-launch"})
    sheet = cells_of(cast.viewer.download("control-plan/export/"))["Control plan"]
    rows = [[x for x in row if x] for row in sheet]
    controls = "Weekly nozzle rinse\nCheckweigher on every bottle"
    assert rows[-3:] == [
        ["OP 10", "Fill", "Filler", "Fill level", "SC", "500 ± 5 ml", "5", controls, "1, 2"],
        ["OP 10", "Fill", "=Tank pressure"],
        ["Op20", "Cap", "Head height set with a gauge\nVisual check of one bottle an hour", "3"],
    ]
    assert any("Pre-launch" in row for row in rows)
    flow = [(x["name"], x["machines"], x["classes"]) for x in lead.listed("process-flow/")]
    assert flow == [("Fill", ["Filler"], ["SC"]), ("Cap", [], [])]
    assert lead.refused("PATCH", details, {"machine": "x"}) == (409, ("", "has_characteristic"))


def test_the_class_shows_with_its_chain_as_it_is_now(cast, level):
    lead = cast.lead
    lead.type_in("1", S=5, O=5, D=5)
    lead.ok("POST", "actions/", ACTION)
    by_chain, by_mode = (f"rankings/{lead.rank(level=x)['id']}/" for x in ("chain", "failure-mode"))
    lead.ok("PATCH", path(level), {"special_class": "▽"})
    assert lead.get(by_chain)["classes"] == {"1": "▽", "2": "▽"}
    rows = [*lead.listed("outcomes/"), *cast.expert.listed("/actions/")]
    assert [x["special_characteristic"] for x in rows] == ["▽"] * 2
    for page in (by_chain, by_mode, "actions/", "outcomes/", "/actions/", "actions/new/?chain=1"):
        assert "▽" in cast.expert.page(page), page


def test_the_form_keeps_a_chain_that_someone_else_has_just_added(cast):
    level = add(cast, **LEVEL, chains=["1"])
    cast.lead.edit("2", characteristic=level["id"])
    cast.expert.submit(path(level), LEVEL | {"kind": "product", "ticked": ["1"]})
    assert members(cast.lead) == [("Fill level", ["2"])]


def test_the_audit_asks_for_a_class_only_where_classes_are_used(cast):
    lead, title = cast.lead, "Severity 9 or 10 with no special class"
    for code, severity in (("1", 9), ("2", 8), ("3", 10)):
        lead.type_in(code, S=severity)
    assert (lead.found("severe_without_class"), "class" in text_of_checks(cast)) == ([], False)
    lead.edit("3", special_characteristic="CC")
    assert lead.found("severe_without_class") == [("1", "S")]
    assert title in text_of_checks(cast)
    lead.ok("PATCH", "", {"kind": "design"})
    assert lead.found("severe_without_class") == []


def text_of_checks(cast):
    table = cast.lead.page("findings/").partition("Found</th>")[2].partition("</table>")[0]
    return table.replace("class=", "")


def test_the_audit_finds_a_characteristic_with_no_control(cast, level):
    add(cast, name="Foam")
    cast.lead.edit("1", prevention="None", detection="")
    assert cast.lead.found("characteristic_without_control") == [(None, None)]
    cast.lead.edit("2", detection="TBD")
    assert cast.lead.found("characteristic_without_control") == [("1", None), (None, None)]
    assert cast.lead.found("not_in_control_plan") == []
    assert path(level) in cast.expert.page("findings/")


def test_the_class_is_in_a_revisions_list_and_no_returned_sheet_overwrites_it(cast):
    lead = cast.lead
    lead.study = lead.ok("POST", "/samples/brake-lever/")["id"]
    lead.rank()
    lead.ok("POST", "revisions/", {})
    assert "Special class: SC" in lead.page("revisions/1/")
    workbook = lead.download("export/?as=xlsx")
    assert "Class SC" in [row[-1] for row in cells_of(workbook)["Ranking"]]
    refused = lead.upload("import/", filled_in(workbook, {"7": {"Class": "CC"}}))
    assert refused.json()["errors"][0]["code"] == "class_from_characteristic"
