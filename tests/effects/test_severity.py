"""The three rules of severity, with typed ratings."""

import pytest

from tests.support.cast import subject


def cell(lead, code):
    return {x: lead.cells(code)["S"][x] for x in ("value", "taken_from", "review")}


def link(lead, effect, chain):
    mode = chain and lead.chain(chain)["failure_mode"]
    return lead.send("PATCH", f"effects/{lead.effect(effect)['id']}/", {"failure_mode": mode})


def test_every_chain_takes_its_worst_effect_and_ranks_by_it(lead):
    for code in "123":
        lead.type_in(code, O=2, D=3)
    lines = lead.type_in("E1", S=6)["lines"]
    assert [x["chain"]["code"] for x in lines] == ["1", "2"]
    lead.type_in("E2", S=10)
    lead.type_in("E3", S=4)
    assert cell(lead, "3") == {"value": 10, "taken_from": "E2", "review": False}
    assert [(x["code"], x["score"]) for x in lead.rank()["rows"]] == [
        ("3", 60),
        ("1", 36),
        ("2", 36),
    ]
    listed = [(x["code"], x["severity"], x["chains"]) for x in lead.listed("effects/")]
    assert listed == [("E2", 10, ["3"]), ("E1", 6, ["1", "2"]), ("E3", 4, ["3"])]


def test_where_lower_is_riskier_the_lowest_effect_is_the_worst(lead):
    lead.type_in("E2", S=10)
    lead.type_in("E3", S=4)
    lead.ok("PATCH", "criteria/S/", {"riskier": "lower"})
    assert (cell(lead, "3")["value"], lead.listed("effects/")[0]["code"]) == (4, "E3")


@pytest.mark.parametrize(("own", "stands"), [(7, 7), (2, 4)])
def test_while_an_effect_is_unrated_the_higher_of_the_own_rating_wins(lead, own, stands):
    lead.type_in("3", S=own)
    lead.type_in("E3", S=4)
    assert cell(lead, "3")["value"] == stands
    lead.type_in("E2", S=3)
    assert cell(lead, "3")["value"] == 4


def test_a_ranking_says_when_an_unrated_effect_may_be_the_worst(lead):
    lead.type_in("3", O=2, D=2)
    lead.type_in("E3", S=4)
    said = "These have an effect with no severity, which may be their worst: chain 3 (S)."
    assert said in lead.rank()["warnings"]
    assert [
        x["effect"] for x in lead.listed("findings/") if x["code"] == "effect_without_severity"
    ] == ["E1", "E2"]


def test_a_later_rating_of_the_chain_overrides_until_an_effect_is_rated_again(lead):
    lead.type_in("E1", S=8)
    lead.type_in("1", S=5)
    assert lead.severities()[:2] == [5, 8]
    assert lead.found("severity_below_effect") == [("1", "S")]
    lead.type_in("1", S=5, reason="A guard catches the bottle")
    assert lead.found("severity_below_effect") == []
    lead.type_in("E1", S=9)
    assert lead.severities()[:2] == [9, 9]
    lead.type_in("1", S=5, reason="A guard catches the bottle")
    assert lead.severities()[:2] == [5, 9]
    lead.ok("PATCH", "worksheet/", {"ratings": [{"chain": "1", "criterion": "S", "clear": True}]})
    assert lead.severities()[:2] == [9, 9]


def test_an_override_does_not_hide_a_worse_effect_that_the_chain_gets_later(lead):
    lead.type_in("E2", S=10)
    lead.type_in("E1", S=4)
    lead.type_in("1", S=6)
    lead.edit("1", effects=["E1", "E2"])
    assert cell(lead, "1") == {"value": 10, "taken_from": "E2", "review": False}


def test_a_milder_effect_that_comes_later_leaves_the_override_standing(lead):
    lead.type_in("E3", S=2)
    lead.type_in("1", S=6)
    lead.edit("1", effects=["E1", "E3"])
    assert cell(lead, "1") == {"value": 6, "taken_from": None, "review": False}


def test_an_effect_with_a_severity_of_its_own_replaces_the_old_rating_with_no_review(lead):
    lead.type_in("E2", S=10)
    lead.type_in("1", S=2)
    lead.edit("1", effect="injury to the  consumer")
    assert cell(lead, "1") == {"value": 10, "taken_from": "E2", "review": False}


def test_a_severity_whose_effect_is_typed_over_stands_to_review_until_the_new_one_is_rated(lead):
    lead.type_in("E1", S=6)
    lead.edit("1", effect="Brake circuit is lost")
    assert cell(lead, "1") == {"value": 6, "taken_from": None, "review": True}
    assert cell(lead, "2") == {"value": 6, "taken_from": "E1", "review": False}
    lead.type_in("E4", S=10)
    assert cell(lead, "1") == {"value": 10, "taken_from": "E4", "review": False}


@pytest.mark.parametrize("named", [{"effect": "E1"}, {"chain": "2"}])
def test_a_reworded_effect_is_to_review_in_all_its_chains_and_confirmed_once(lead, named):
    lead.type_in("E1", S=2)
    lead.ok("PATCH", f"effects/{lead.effect('E1')['id']}/", {"text": "Brake circuit is lost"})
    assert [lead.chain(x)["effect"] for x in "12"] == ["Brake circuit is lost"] * 2
    assert [cell(lead, x)["review"] for x in "12"] == [True, True]
    assert [x["effect"] for x in lead.listed("findings/") if x["code"] == "rated_before_edit"] == [
        "E1"
    ]
    lead.ok("POST", "confirmations/", [named | {"criterion": "S"}])
    assert [cell(lead, x)["review"] for x in "12"] == [False, False]


def test_a_milder_effect_that_is_reworded_marks_the_chain_too(lead):
    lead.type_in("E2", S=7)
    lead.type_in("E3", S=2)
    lead.ok("PATCH", f"effects/{lead.effect('E3')['id']}/", {"text": "Fire"})
    assert cell(lead, "3") == {"value": 7, "taken_from": "E2", "review": True}


def test_a_mended_typo_keeps_the_effect_and_its_severity(lead):
    lead.type_in("E1", S=6)
    assert lead.edit("1", effect="Customer gets less than the lable says")["effects"] == ["E1"]
    assert [cell(lead, x) for x in "12"] == [{"value": 6, "taken_from": "E1", "review": False}] * 2


def test_a_lowered_effect_is_found_once_and_so_is_a_chain_that_falls_to_its_effect(lead):
    lead.type_in("3", S=9)
    for code, severity in (("E1", 8), ("E1", 3), ("E2", 4), ("E3", 4)):
        lead.type_in(code, S=severity)
    found = [
        (x["chain"], x["effect"])
        for x in lead.listed("findings/")
        if x["code"] == "severity_lowered"
    ]
    assert sorted(found) == [("1", "E1"), ("3", None)]


def test_an_effect_rated_after_action_keeps_the_first_rating_as_before(lead):
    lead.type_in("3", O=2, D=2)
    lead.type_in("E2", S=10)
    lead.type_in("E3", S=5)
    lead.ok("POST", "outcomes/", [{"effect": "E2", "criterion": "S", "value": 3}])
    [outcome] = lead.listed("outcomes/")
    assert (outcome["before"]["rpn"], outcome["achieved"]["rpn"]) == (40, 20)


def test_severity_passes_down_a_net_of_three_levels(lead):
    rows = [{"process": "Rinsing", "failure_mode": "Nozzle worn", "effect": "Too little flows"}]
    lead.ok("POST", "worksheet/rows/", {"rows": rows})
    assert (link(lead, "E1", "3").status_code, link(lead, "E4", "1").status_code) == (200, 200)
    lead.type_in("E2", S=9)
    assert lead.severities() == [9, 9, 9, 9]
    lead.type_in("2", S=10)
    assert (lead.severities(), lead.effect("E4")["rating"]["taken_from"]) == ([9, 10, 9, 10], "2")
    lead.type_in("E2", S=4)
    assert lead.severities() == [4, 4, 4, 4]
    rating = {"effect": "E1", "criterion": "S", "value": 2}
    refusal = lead.refused("PATCH", "worksheet/", {"ratings": [rating]})
    assert refusal == (400, ("ratings.0.effect", "severity_from_mode"))


def test_deleting_and_restoring_a_higher_mode_keeps_the_link_whole(lead):
    lead.type_in("3", S=9)
    link(lead, "E1", "3")
    mode = lead.chain("3")["failure_mode"]
    deletion = lead.ok("DELETE", f"failure-modes/{mode}/?confirm=true")["id"]
    assert (lead.severities(), lead.effect("E1")["failure_mode"]) == ([None, None], None)
    lead.ok("POST", f"deletions/{deletion}/restore/")
    assert (lead.severities(), lead.effect("E1")["failure_mode"]) == ([9, 9, 9], mode)


def test_every_way_into_a_loop_is_refused_and_nothing_is_written(lead):
    link(lead, "E1", "3")
    lead.ok("POST", "chains/", {"failure_mode": lead.chain("1")["failure_mode"], "effects": ["E1"]})
    top, lower, before = lead.chain("3"), lead.chain("1"), lead.get("export/")
    for method, path, body in (
        ("PATCH", f"effects/{lead.effect('E2')['id']}/", {"failure_mode": lower["failure_mode"]}),
        ("PATCH", f"effects/{lead.effect('E2')['id']}/", {"failure_mode": top["failure_mode"]}),
        ("PATCH", f"chains/{top['id']}/", {"effects": ["E1"]}),
        ("PATCH", f"chains/{top['id']}/", {"effect": lower["effect"]}),
        ("PATCH", f"chains/{lower['id']}/", {"caused_by": top["failure_mode"]}),
        ("POST", f"chains/{lower['id']}/move/", {"parent": top["failure_mode"]}),
        ("POST", "chains/", {"failure_mode": top["failure_mode"], "effects": ["E1"]}),
        (
            "POST",
            "worksheet/rows/",
            {"failure_mode": top["failure_mode"], "rows": [{"effect": lower["effect"]}]},
        ),
        ("POST", f"effects/{lead.effect('E3')['id']}/merge/", {"into": lead.effect("E1")["id"]}),
    ):
        status, (_field, code) = lead.refused(method, path, body)
        assert (status, code) == (400, "loop"), path
    assert lead.get("export/") == before


def test_a_restore_that_would_close_a_loop_is_refused(lead):
    lower, top = (lead.chain(code)["failure_mode"] for code in "13")
    lead.edit("2", caused_by=top)
    deletion = lead.ok("DELETE", f"chains/{lead.chain('2')['id']}/")["id"]
    lead.edit("3", caused_by=lower)
    assert lead.refused("POST", f"deletions/{deletion}/restore/") == (400, ("", "loop"))


@pytest.mark.parametrize(
    ("rating", "problem"),
    [
        ({"effect": "E9", "criterion": "S"}, ("effect", "unknown_effect")),
        ({"effect": "E1", "criterion": "O"}, ("criterion", "invalid")),
        ({"effect": "E1", "chain": "1", "criterion": "S"}, ("chain", "invalid")),
        ({"criterion": "S"}, ("chain", "required")),
    ],
)
def test_a_bad_rating_is_refused_by_its_field(lead, rating, problem):
    refusal = lead.refused("PATCH", "worksheet/", {"ratings": [rating | {"value": 5}]})
    assert refusal == (400, (f"ratings.0.{problem[0]}", problem[1]))


def test_who_types_only_the_classic_columns_meets_none_of_it(cast):
    for code, severity in zip("123", (5, 5, 10), strict=True):
        cast.lead.type_in(code, S=severity, O=1, D=9)
    assert cast.lead.listed("findings/") == []
    assert "effect" not in " ".join(cast.lead.rank()["warnings"])
    assert '"turn"' not in cast.lead.download("export/").decode()


def test_the_sample_passes_the_riders_severity_down_three_levels(cast):
    """E1 is agreed at 10. Chains 5, 7 and 8 have E2 at 6, and chain 10 has E7 at 4."""
    cast.lead.study = cast.lead.ok("POST", "/samples/brake-lever/")["id"]
    by_chain = dict(zip(cast.lead.codes(), cast.lead.severities(), strict=True))
    assert by_chain == dict.fromkeys("123469", 10) | dict.fromkeys("578", 6) | {"10": 4}
    assert cast.lead.cells("6")["S"]["taken_from"] == "E9"


def test_an_override_outlasts_links_that_rate_nothing(lead):
    lead.type_in("3", S=5)
    link(lead, "E1", "3")
    lead.type_in("1", S=10)
    text = lead.chain("1")["effect"]
    for typed in ("", text):
        lead.edit("1", effect=typed)
    lead.ok("POST", f"chains/{lead.chain('3')['id']}/duplicate/")
    assert cell(lead, "1") == {"value": 10, "taken_from": None, "review": False}


def test_a_milder_effect_in_the_place_of_what_was_rated_lowers_nothing_unseen(lead):
    lead.type_in("E3", S=3)
    lead.type_in("1", S=9)
    lead.edit("1", effect="Line stops")
    assert cell(lead, "1") == {"value": 9, "taken_from": None, "review": True}


def test_no_merge_lowers_a_chains_own_rating_and_no_link_by_an_expert(lead, cast):
    lead.type_in("1", S=9)
    lead.type_in("E3", S=2)
    effect = f"effects/{lead.effect('E1')['id']}/"
    refusal = lead.refused("POST", f"{effect}merge/", {"into": lead.effect("E3")["id"]})
    assert refusal == (409, ("into", "would_lower"))
    higher = {"failure_mode": lead.chain("3")["failure_mode"]}
    assert (cast.expert.refused("PATCH", effect, higher)[0], lead.severities()[0]) == (403, 9)


def test_taking_the_worst_effect_off_is_found_until_the_fall_is_explained(lead):
    lead.type_in("E2", S=10)
    lead.type_in("E3", S=4, reason="Some minutes are lost")
    lead.edit("3", effect="Line stops")
    assert (lead.severities()[2], lead.found("severity_lowered")) == (4, [("3", None)])
    lead.type_in("3", S=4, reason="The bottle is plastic now")
    assert lead.found("severity_lowered") == []


def test_emptying_the_cell_before_typing_keeps_the_severity_too(lead):
    lead.type_in("E1", S=9)
    for typed in ("", "Something else"):
        lead.edit("1", effect=typed)
    assert cell(lead, "1") == {"value": 9, "taken_from": None, "review": True}


@pytest.mark.parametrize(("first", "later"), [("1", "E1"), ("E1", "1")])
def test_a_typed_severity_rewrites_neither_an_earlier_round_nor_what_was_before_action(
    lead, first, later
):
    lead.type_in("1", O=2, D=2)
    lead.type_in(first, S=9)
    lead.ok("POST", "outcomes/", [subject(first) | {"criterion": "S", "value": 4}])
    lead.type_in(later, S=3)
    outcome = lead.listed("outcomes/")[0]
    assert (outcome["before"]["rpn"], outcome["achieved"]["rpn"]) == (36, 12)


def test_a_chain_that_is_rated_with_its_effect_in_one_request_overrides_it(lead):
    lead.type_in("E1", S=6)
    lead.type_in("1", S=10)
    ratings = [subject(code) | {"criterion": "S", "value": x} for code, x in (("E1", 4), ("1", 10))]
    lead.ok("PATCH", "worksheet/", {"ratings": ratings})
    assert lead.severities()[:2] == [10, 4]


def test_a_line_that_matches_two_effects_is_the_worse(lead):
    lead.ok("PATCH", f"effects/{lead.effect('E3')['id']}/", {"level": "plant"})
    lead.ok("POST", "effects/", {"text": "Line stops", "level": "ship-to"})
    for code, severity in (("E3", 3), ("E4", 8)):
        lead.type_in(code, S=severity)
    assert lead.edit("1", effect="Line stops")["effects"] == ["E4"]


def test_an_unrated_effect_higher_up_is_a_warning_for_the_chains_below(lead):
    lead.type_in("E3", S=4)
    lead.type_in("1", O=2, D=2)
    link(lead, "E1", "3")
    assert "worst: chain 1 (S), chain 2 (S) and chain 3 (S)" in " ".join(lead.rank()["warnings"])


def test_an_override_does_not_hide_a_worse_effect_that_comes_later_higher_in_the_net(lead):
    lead.ok("POST", "effects/", {"text": "Fire"})
    for code, severity in (("E4", 10), ("E2", 5), ("E3", 5)):
        lead.type_in(code, S=severity)
    link(lead, "E1", "3")
    lead.type_in("1", S=6)
    lead.edit("3", effects=["E2", "E3", "E4"])
    assert lead.severities() == [10, 10, 10]
