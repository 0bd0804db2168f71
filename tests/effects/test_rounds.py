"""A team rates each effect once, blind."""

import pytest

from tests.support.invented import document
from tests.support.ranking import ranked
from tests.support.sheets import cells_of, filled_in


@pytest.fixture
def team(cast, lead):
    for code in "123":
        lead.type_in(code, O=4, D=4)
    cast.open_round(severity="by-effect")
    return cast.expert, cast.colleague, lead


def rate(team, code, *severities, number=1):
    for person, severity in zip(team, severities, strict=False):
        person.rate(code, number, S=severity)


def agenda(lead, number=1):
    listed = lead.get(f"rounds/{number}/agreement/")["agenda"]
    return [(x["chain"], x["effect"], x["disputes"]) for x in listed]


def test_each_effect_is_asked_once_and_nothing_shows_until_the_close(cast, lead, team):
    lead.ok("POST", "worksheet/rows/", {"rows": [{"failure_mode": "With no effect"}]})
    rate(team, "E1", 6, 7, 7)
    cast.expert.rate("4", S=3, O=3)
    # Three effects, O and D for four chains, and S for the one without effects.
    progress = [(x["answered"], x["total"]) for x in lead.listed("rounds/1/progress/")]
    assert progress == [(1, 12), (3, 12), (1, 12)]
    assert (lead.effect("E1")["severity"], len(lead.listed("rounds/1/judgements/"))) == (None, 1)
    typed = {"ratings": [{"effect": "E1", "criterion": "S", "value": 2}]}
    assert lead.refused("PATCH", "worksheet/", typed) == (409, ("ratings.0.value", "round_open"))
    cast.close_round()
    assert (lead.severities(), lead.cells("2")["S"]["answers"]) == ([7, 7, None, 3], 3)
    # (6 + 7 + 7) / 3, times O 4 and D 4.
    assert lead.rank(pool="mean")["rows"][0]["score"] == pytest.approx(20 / 3 * 16)


def test_revealing_a_chain_reveals_its_effects_and_no_others(cast, lead, team):
    rate(team, "E1", 6, 6)
    rate(team, "E2", 10, 10)
    lead.ok("POST", "rounds/1/reveal/", {"chains": ["1"]})
    assert lead.severities() == [6, 6, None]
    assert {x["effect"] for x in cast.viewer.listed("rounds/1/judgements/")} == {"E1"}
    assert {
        x["effect"] for x in cast.viewer.listed("history/") if x["action"] == "judgement.saved"
    } == {"E1"}
    late = [{"effect": "E1", "criterion": "S", "value": 2}]
    assert cast.expert.refused("PUT", "rounds/1/judgements/", late)[0] == 409
    cast.expert.rate("2", O=5)
    lead.ok("POST", "rounds/1/revote/", {"effects": ["E1"]})
    rate(team, "E1", 9, 9)
    assert lead.severities() == [6, 6, None]
    exported = lead.get("export/")
    cast.close_round()
    assert lead.severities() == [9, 9, 10]
    lead.open_study(exported)
    assert lead.severities() == [6, 6, None]


def test_an_override_of_a_revealed_effect_outlasts_the_close(cast, lead, team):
    rate(team, "E1", 6, 6)
    lead.ok("POST", "rounds/1/reveal/", {"chains": ["1"]})
    lead.type_in("1", S=8)
    cast.close_round()
    lead.ok("POST", "rounds/1/accept/")
    assert (lead.severities()[:2], lead.effect("E1")["rating"]["basis"]) == ([8, 6], "agreed")


def test_a_disputed_effect_is_on_the_agenda_once_and_in_sight_until_it_is_settled(cast, lead, team):
    """With O 4 and D 4, S 3 is Low and S 10 is High."""
    rate(team, "E1", 10, 3, 3)
    cast.close_round()
    assert agenda(lead) == [(None, "E1", ["action-priority", "wide", "high-severity"])]
    assert [x["effect"] for x in lead.listed("findings/") if x["code"] == "unsettled_dispute"] == [
        "E1"
    ]
    assert lead.get("next-step/")["code"] == "settle"
    assert "chain 1 (S) and chain 2 (S)" in " ".join(lead.rank()["warnings"])
    stale = {"effect": "E1", "criterion": "S", "value": 5, "reason": "Why", "base": None}
    lead.agree("E1", S=8)
    assert lead.refused("PUT", "rounds/1/agreed/", [stale])[0] == 409
    assert (agenda(lead), lead.found("unsettled_dispute"), lead.severities()[:2]) == (
        [],
        [],
        [8, 8],
    )


@pytest.mark.parametrize(("answers", "matters"), [((10, 2, 2), True), ((5, 1, 1), False)])
def test_a_dispute_on_a_milder_effect_matters_if_it_could_become_the_worst(
    cast, lead, team, answers, matters
):
    rate(team, "E2", 6, 6, 6)
    rate(team, "E3", *answers)
    cast.close_round()
    [(_chain, effect, disputes)] = agenda(lead)
    assert (effect, "action-priority" in disputes, lead.severities()[2]) == ("E3", matters, 6)
    assert bool(lead.found("unsettled_dispute")) is matters


def test_a_further_round_asks_for_the_disputed_effect_and_shows_convergence(cast, lead, team):
    rate(team, "E1", 10, 3, 3)
    cast.close_round()
    further = lead.ok("POST", "rounds/1/further/")
    assert (further["severity"], further["chains"]) == ("by-effect", ["1"])
    outside = [{"effect": "E2", "criterion": "S", "value": 2}]
    assert cast.expert.refused("PUT", "rounds/2/judgements/", outside) == (
        400,
        ("0.effect", "not_in_round"),
    )
    rate(team, "E1", 4, number=2)
    cast.close_round(2)
    convergence = lead.get("rounds/2/agreement/")["convergence"]
    assert (convergence["mean_spread_before"], convergence["mean_spread_now"]) == (7, 1)


def test_kendalls_w_counts_an_effect_once_however_many_chains_have_it(cast, lead, team):
    """Ranks 1 2 3 and 2 1 3 sum to 3, 3 and 6. W = 12 × 6 / (2² × (3³ − 3)) = 0.75."""
    for code, answers in {"E1": (2, 5), "E2": (5, 2), "E3": (8, 8)}.items():
        rate(team, code, *answers)
    cast.close_round()
    assert lead.get("rounds/1/agreement/")["kendall_w"]["S"] == pytest.approx(0.75)


def test_a_workshop_asks_for_an_effect_with_its_first_chain_only(cast, lead, team):
    def stage(chain):
        lead.ok("PUT", "rounds/1/workshop/", {"chain": chain})
        state = cast.viewer.get("rounds/1/workshop/")
        return state["effects"], [(x["answered"], x["total"]) for x in state["voters"]]

    rate(team, "E1", 6)
    assert stage("3") == (["E2", "E3"], [(0, 4), (0, 4)])
    assert stage("1") == (["E1"], [(0, 3), (1, 3)])
    lead.ok("POST", "rounds/1/reveal/", {"chains": ["1"]})
    assert stage("2") == ([], [(0, 2), (0, 2)])
    # Left are E2 and E3, and O and D of chains 2 and 3.
    assert {x["total"] for x in lead.listed("rounds/1/progress/")} == {6}


def test_a_scoring_sheet_has_a_row_for_each_effect(cast, lead, team):
    sheet = cast.expert.download("rounds/1/scoring-sheet/")
    rows = cells_of(sheet)["Scoring"]
    assert [row[0] for row in rows[-6:]] == ["E1", "1", "2", "E2", "E3", "3"]
    answers = filled_in(sheet, {"E1": {"S": 7}, "1": {"S": 2, "O": 5}, "E3": {"S": "3-5"}})
    receipt = cast.expert.upload("rounds/1/scoring-sheet/", answers).json()
    assert (receipt["answers"], [x["code"] for x in receipt["doubts"]]) == (3, ["left_out"])
    cast.close_round()
    assert lead.severities() == [7, 7, 4]


def with_effects(chains, severities):
    """`chains` maps a code to its effects and O; `severities` maps an effect to its answers."""
    study = document(
        {code: (None, occurrence, 1) for code, (_effects, occurrence) in chains.items()}
    )
    for mode, (effects, _occurrence) in zip(
        study["processes"][0]["failure_modes"], chains.values(), strict=True
    ):
        mode["chains"][0]["effects"] = effects
    study["effects"] = [{"code": code, "text": f"Effect {code}"} for code in severities]
    study["experts"] = [{"key": f"e{n}"} for n in range(3)]
    study["rounds"][0]["judgements"] += [
        {"effect": code, "criterion": "S", "expert": f"e{n}", "value": value}
        for code, answers in severities.items()
        for n, value in enumerate(answers)
    ]
    return study


def intervals(study):
    rows = ranked(study, stability=True, draws=400)["rows"]
    return {row["code"]: [row["rank_low"], row["rank_high"]] for row in rows}


def test_an_effect_is_drawn_once_for_all_its_chains():
    """Drawn apart, a's 2 × 5 would often fall below b's 9 × 4."""
    study = with_effects({"a": (["X"], 5), "b": (["X"], 4)}, {"X": [[2, 9]]})
    assert intervals(study) == {"a": [1, 1], "b": [2, 2]}


def test_in_a_draw_another_effect_may_be_the_worst():
    """Y's median is 10 in 7 of 27 panels, and a then passes b."""
    study = with_effects(
        {"a": (["X", "Y"], 5), "b": (["Z"], 5)}, {"X": [5], "Y": [10, 2, 2], "Z": [7]}
    )
    assert intervals(study) == {"a": [1, 2], "b": [1, 2]}


def test_a_further_round_goes_by_effect_as_the_first_did(cast, lead, team):
    lead.ok("POST", "worksheet/rows/", {"rows": [{"failure_mode": "With no effect"}]})
    rate(team, "4", 2, 9)
    cast.close_round()
    assert lead.ok("POST", "rounds/1/further/")["severity"] == "by-effect"


def test_blind_answers_to_a_line_that_is_then_reworded_count_and_are_to_review(cast, lead, team):
    rate(team, "E2", 10, 10)
    rate(team, "E3", 3, 3)
    cast.expert.edit("3", effect="The consumer swallows glass\nLine stops")
    cast.close_round()
    assert [lead.cells("3")["S"][x] for x in ("value", "review")] == [10, True]


def test_a_round_by_effect_goes_by_chain_once_there_is_no_severity(lead, team):
    lead.ok("DELETE", "criteria/S/")
    lead.open_study(lead.get("export/"))
    assert lead.get("rounds/1/")["severity"] == "by-chain"


def test_of_two_equal_effects_the_one_with_the_worse_answer_keeps_the_flag(cast, lead, team):
    rate(team, "E2", 6, 6, 6)
    rate(team, "E3", 6, 6, 10)
    cast.close_round()
    assert lead.listed("worksheet/")[2]["high_severity"]


def test_of_a_chain_and_its_effect_that_are_revealed_together_the_higher_wins(cast, lead, team):
    for code, severity in (("E1", 6), ("1", 3), ("2", 8)):
        rate(team, code, severity)
    cast.close_round()
    assert lead.severities()[:2] == [6, 8]
