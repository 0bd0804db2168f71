import re
from itertools import pairwise

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.support.nets import build_pump, link


@pytest.fixture
def modes(cast):
    study = cast.lead.ok("POST", "/studies/", {"name": "Hand pump", "kind": "design"})["id"]
    cast.lead.study = cast.expert.study = study
    cast.lead.ok("POST", "members/", {"email": cast.expert.email, "role": "expert"})
    return build_pump(cast.lead.ok)


def severities(person):
    cells = {x["chain"]["code"]: x["ratings"]["S"] for x in person.listed("worksheet/")}
    return {code: (cell["value"], cell["taken_from"]) for code, cell in cells.items()}


def links_in(net):
    code = {mode["id"]: mode["code"] for mode in net["failure_modes"]}
    return {
        (code[x["lower"]], code[x["higher"]]): (x["effects"], x["causes"], x["not_reached"])
        for x in net["links"]
    }


def all_of(person):
    return [person.listed(path) for path in ("worksheet/", "effects/", "history/")]


def words_in(page):
    return " ".join(re.sub(r"<script.*?</script>|<[^>]*>", " ", page, flags=re.S).split())


def test_a_link_makes_both_sides_and_passes_severity_all_the_way_down(cast, modes):
    pump, piston, seal = modes
    link(cast.expert.ok, piston, pump)
    link(cast.expert.ok, seal, piston)
    assert severities(cast.lead) == {"1": (9, "E1"), "2": (9, "E4"), "3": (9, "E4"), "4": (9, "E5")}
    net = cast.lead.get(f"failure-modes/{piston}/net/")
    # Chain 1 had no cause, and chain 3 had the seal's name as its cause.
    assert links_in(net) == {
        ("FM2", "FM1"): (["E4"], ["1"], []),
        ("FM3", "FM2"): (["E5"], ["3"], []),
    }
    assert [(x["side"], x["severity"], x["classes"]) for x in net["failure_modes"]] == [
        ("above", 9, []),
        ("focus", 9, ["CC"]),
        ("below", 9, []),
    ]
    assert net["chains"][0]["cause"] == "Piston leaks"
    effect = next(x for x in net["effects"] if x["code"] == "E4")
    assert (effect["text"], effect["failure_mode"]) == ("No water comes", pump)
    assert effect["rating"]["taken_from"] == "1"
    before = all_of(cast.lead)
    link(cast.expert.ok, piston, pump)
    assert all_of(cast.lead) == before


def test_a_new_cause_has_its_modes_effects_and_a_sibling_is_not_in_the_net(cast, modes):
    pump, piston, seal = modes
    link(cast.lead.ok, piston, pump)
    net = link(cast.lead.ok, seal, pump)
    assert links_in(net) == {("FM3", "FM1"): (["E4"], ["5"], [])}
    added = cast.lead.chain("5")
    assert (added["cause"], added["effects"]) == ("Cup seal worn", ["E1", "E2"])


def test_an_effect_and_a_cause_that_were_typed_can_become_the_link(cast, modes):
    _pump, piston, seal = modes
    cast.lead.edit("4", effect="Water slips past")
    net = link(cast.expert.ok, seal, piston, effect="E4", chain="2")
    assert links_in(net) == {("FM3", "FM2"): (["E4"], ["2"], [])}
    assert cast.lead.chain("4")["effect"] == "Water slips past"
    assert severities(cast.lead)["4"] == (4, "E4")


def test_a_mode_with_an_effect_of_its_own_name_can_be_linked_to(cast, modes):
    pump, piston, _seal = modes
    for code in "12":
        cast.lead.edit(code, effect=cast.lead.chain(code)["effect"] + "\nNo water comes")
    link(cast.lead.ok, piston, pump)
    assert cast.lead.chain("3")["effect"] == "Stroke feels soft\nNo water comes (FM1)"


def test_a_link_that_is_not_whole_says_so_and_linking_completes_it(cast, modes):
    pump, piston, seal = modes
    lead, path = cast.lead, f"failure-modes/{piston}/net/"
    lead.edit("3", caused_by=seal)
    lead.ok("POST", "effects/", {"failure_mode": pump})
    lead.edit("2", effects=["E3", "E4"])
    assert links_in(lead.get(path)) == {
        ("FM2", "FM1"): (["E4"], [], ["3"]),
        ("FM3", "FM2"): ([], ["3"], ["4"]),
    }
    shown = words_in(lead.page(path))
    assert "No severity passes: FM2 is not an effect of FM3." in shown
    assert "No severity passes to chain 3, which lacks the effect." in shown
    assert "FM2 is not among the causes of FM1." in shown
    link(lead.ok, piston, pump)
    link(lead.ok, seal, piston)
    assert "No severity passes" not in lead.page(path)
    assert severities(lead)["4"] == (9, "E5")


def test_unlinking_says_what_would_be_lost_and_is_a_leads_to_confirm(cast, modes):
    pump, piston, seal = modes
    link(cast.lead.ok, piston, pump)
    link(cast.lead.ok, seal, piston)
    path, before = f"failure-modes/{piston}/links/{pump}/", all_of(cast.lead)
    assert cast.expert.refused("DELETE", f"{path}?confirm=true") == (403, ("", "forbidden"))
    [error] = cast.lead.send("DELETE", path).json()["errors"]
    assert error["code"] == "lowers_severity"
    assert error["message"] == " ".join(
        f"Chain {code} would fall from severity 9 to 4." for code in "234"
    )
    assert all_of(cast.lead) == before
    cast.lead.ok("DELETE", f"{path}?confirm=true")
    assert severities(cast.lead) == {"1": (9, "E1"), "2": (4, "E3"), "3": (4, "E3"), "4": (4, "E5")}
    cause = cast.lead.chain("1")
    assert (cause["cause"], cause["caused_by"]) == ("Piston leaks", None)
    assert "E4" not in [effect["code"] for effect in cast.lead.listed("effects/")]
    assert cast.lead.refused("DELETE", path) == (404, ("", "not_found"))


def test_a_link_that_would_lower_a_chains_own_severity_asks_first(cast, modes):
    _pump, piston, seal = modes
    lead = cast.lead
    lead.type_in("4", S=8)
    lead.type_in("E3", S=5)
    assert link(lead.refused, seal, piston) == (409, ("confirm", "lowers_severity"))
    assert severities(lead)["4"] == (8, None)
    link(lead.ok, seal, piston, "?confirm=true")
    assert severities(lead)["4"] == (5, "E4")


def test_a_loop_or_a_strange_row_is_refused_and_nothing_is_written(cast, modes):
    pump, piston, seal = modes
    lead = cast.lead
    link(lead.ok, piston, pump)
    lead.edit("3", caused_by=seal)
    foreign, before = cast.viewer.chain("1")["failure_mode"], all_of(lead)
    for lower, higher, more, error in (
        (pump, seal, {}, ("leads_to", "loop")),
        (pump, pump, {}, ("leads_to", "loop")),
        (pump, foreign, {}, ("leads_to", "unknown_failure_mode")),
        (seal, pump, {"effect": "E1"}, ("effect", "unknown_effect")),
        (seal, pump, {"chain": "1"}, ("chain", "unknown_chain")),
    ):
        assert link(lead.refused, lower, higher, **more) == (400, error)
    assert all_of(lead) == before


def test_a_deleted_mode_leaves_the_net_and_comes_back_with_its_links(cast, modes):
    pump, piston, seal = modes
    link(cast.lead.ok, piston, pump)
    net = link(cast.lead.ok, seal, piston)
    deletion = cast.lead.ok("DELETE", f"failure-modes/{piston}/?confirm=true")
    assert cast.lead.get(f"failure-modes/{seal}/net/")["links"] == []
    assert "Piston leaks" in cast.lead.page(f"failure-modes/{seal}/net/")
    cast.lead.ok("POST", f"deletions/{deletion['id']}/restore/")
    assert cast.lead.get(f"failure-modes/{seal}/net/") == net


def test_a_net_takes_no_more_queries_for_being_deep_and_is_drawn_to_its_limit(cast, modes):
    pump, piston, seal = modes
    lead = cast.lead

    def queries():
        with CaptureQueriesContext(connection) as captured:
            page = lead.page(f"failure-modes/{pump}/net/")
        return len(captured), page

    link(lead.ok, piston, pump)
    few, _page = queries()
    lead.edit("3", caused_by=seal)
    rows = [{"process": "Seal", "failure_mode": f"Deeper {n}"} for n in range(15)]
    chains = [lead.chain("4"), *lead.ok("POST", "worksheet/rows/", {"rows": rows})["chains"]]
    for higher, lower in pairwise(chains):
        lead.ok("PATCH", f"chains/{higher['id']}/", {"caused_by": lower["failure_mode"]})
    many, page = queries()
    assert many == few
    assert "Carries on in its own net" in page
    assert len(lead.get(f"failure-modes/{pump}/net/")["failure_modes"]) == 18


def test_a_design_is_never_told_of_processes(cast, modes):
    lead = cast.lead
    link(lead.ok, modes[2], modes[1])
    for path in ("worksheet/", "tree/", f"failure-modes/{modes[1]}/net/"):
        page = lead.page(path).split("<main")[1]
        labels = re.findall(r'(?:aria-label|data-hint|title)="([^"]*)"', page)
        assert not re.findall(r"(?i)process|work element|step", words_in(page) + " ".join(labels))
    assert "Focus element" in lead.page("worksheet/")
    assert "All processes" in cast.viewer.page("worksheet/")


def test_a_work_element_has_no_banner_but_is_shown_and_found_with_its_causes(cast):
    lead = cast.lead
    step = lead.listed("processes/")[0]["id"]
    facts = {"parent": step, "name": "Dosing valve", "level": "work-element", "category": "machine"}
    valve = lead.ok("POST", "processes/", facts)["id"]
    lead.edit("2", work_element=valve)
    banner = 'Name of the process">Dosing valve'
    for query in ("", f"?process={step}", f"?process={valve}"):
        page = lead.page(f"worksheet/{query}")
        assert banner not in page
        assert ">Machine · Dosing valve<" in page
    for query in (f"process={valve}", "q=dosing"):
        assert [x["chain"]["code"] for x in lead.listed(f"worksheet/?{query}")] == ["2"]
    lead.ok("POST", "failure-modes/", {"process": valve, "name": "Sticks"})
    assert banner in lead.page("worksheet/")


def test_a_deleted_element_is_called_so_and_a_renamed_mode_returns_the_rows_that_name_it(
    cast, modes
):
    pump, piston, _seal = modes
    lead = cast.lead
    link(lead.ok, piston, pump)
    for mode, codes in ((pump, {"2", "3"}), (piston, {"1"})):
        cell = {"kind": "failure_mode", "id": mode, "field": "name", "value": f"Mode {mode}"}
        lines = lead.ok("PATCH", "worksheet/", {"cells": [cell]})["lines"]
        assert {line["chain"]["code"] for line in lines} >= codes
    part = lead.listed("processes/")[2]["id"]
    assert lead.ok("DELETE", f"processes/{part}/")["label"] == "Element Seal"
