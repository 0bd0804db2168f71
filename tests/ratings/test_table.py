"""Whatever is done to a study, in whatever order, its table of standing values is the rule's."""

import random
from collections import Counter

import pytest

from risk.models import Study
from risk.ratings.table import rebuild_after_upgrade
from tests.support.invented import DEFECTS
from tests.support.standing import assert_table_is_the_rule

STEPS, SEEDS = 80, range(4)
TEXTS = ["", "Scratch", "Scrach", "Fire", "Fire\nScratch", "Noise\nFire"]


def requests(cast, chance):
    """All that could be asked next. Much of it will be refused, which must change nothing."""
    pick, lead = chance.choice, cast.lead
    rounds, chains = lead.listed("rounds/"), lead.listed("chains/") or [None]
    number, chain = len(rounds), pick(chains[:2] + chains)
    effects = lead.listed("effects/")
    deletions = [f"deletions/{x['id']}/restore/" for x in lead.listed("deletions/")]
    yield from (("restore", lead, "POST", path, None) for path in deletions)
    if chain is None:
        return
    one, last, any_round = (
        f"chains/{chain['id']}/",
        f"rounds/{number}/",
        f"rounds/{chance.randint(1, number or 1)}/",
    )

    def cell(key=None):
        value = pick([1, 2, 5, 9, 10, [3, 8], None])
        given = {"clear": True} if chance.random() < 0.15 else {"value": value, "reason": "Why"}
        key = key or pick("SSOD")
        if key == "S" and effects and chance.random() < 0.6:
            return {"effect": pick(effects)["code"], "criterion": key} | given
        return {"chain": chain["code"], "criterion": key} | given

    if rounds and rounds[-1]["open"]:
        for person in (cast.expert, cast.colleague, lead) * 3:
            yield "answer", person, "PUT", f"{last}judgements/", [cell(key) for key in "SOD"]
        for step in ("reveal", "revote") * 2:
            yield step, lead, "POST", f"{last}{step}/", {"chains": [chain["code"]]}
        yield from [("close", lead, "POST", f"{last}close/", None)] * 2
    else:
        for kind in ("initial", "follow-up", "after-action") * 2:
            yield (
                "open",
                lead,
                "POST",
                "rounds/",
                {"kind": kind, "severity": pick(["by-effect", "by-chain"])},
            )
        yield "achieve", lead, "POST", "outcomes/", [cell()]
        yield from [("further", lead, "POST", f"{last}further/", None)] * 2
    yield "type", lead, "PATCH", "worksheet/", {"ratings": [cell()]}
    yield "type", lead, "PATCH", "worksheet/", {"ratings": [cell("S"), cell("O")]}
    if effects:
        effect = f"effects/{pick(effects)['id']}/"
        yield "reword", lead, "PATCH", effect, {"text": pick(TEXTS)}
        yield (
            "link",
            lead,
            "PATCH",
            effect,
            {"failure_mode": pick([*chains, {}]).get("failure_mode")},
        )
        yield "merge", lead, "POST", f"{effect}merge/", {"into": pick(effects)["id"]}
        yield "relink", lead, "PATCH", one, {"effects": [pick(effects)["code"] for _n in range(2)]}
    yield "duplicate", lead, "POST", f"failure-modes/{chain['failure_mode']}/duplicate/", None
    yield "measure", lead, "PATCH", "worksheet/", {"ratings": [cell("rework")]}
    yield "agree", lead, "PUT", f"{any_round}agreed/", [cell()]
    yield "accept", lead, "POST", f"{any_round}accept/", None
    yield "edit", lead, "PATCH", one, {pick(["effect", "cause", "detection"]): pick(TEXTS)}
    yield "rename", lead, "PATCH", f"failure-modes/{chain['failure_mode']}/", {"name": pick(TEXTS)}
    yield "move", lead, "POST", f"{one}move/", {"parent": pick(chains)["failure_mode"]}
    yield (
        "confirm",
        lead,
        "POST",
        "confirmations/",
        [{"chain": chain["code"], "criterion": pick("SOD")}],
    )
    yield (
        "weigh",
        lead,
        "PATCH",
        f"experts/{pick(lead.listed('experts/'))['id']}/",
        {"weight": pick([0.1, 5])},
    )
    yield (
        "mirror",
        lead,
        "PATCH",
        f"criteria/{pick('SOD')}/",
        {"riskier": pick(["higher", "lower"])},
    )
    yield "defect", lead, "POST", "defects/", [pick(DEFECTS) | {"rework": chance.randint(0, 9)}]
    yield "sum", lead, pick(["PUT", "DELETE"]), "defects/period/", {"replace": True}
    yield "delete", lead, "DELETE", f"{one}?confirm=true", None


@pytest.mark.parametrize("seed", SEEDS)
def test_the_table_follows_any_sequence_of_changes(cast, seed, request):
    chance, taken = random.Random(seed), Counter()
    cast.lead.ok("POST", "criteria/", {"name": "Rework"})
    for _step in range(STEPS // 3 if request.config.getoption("quick") else STEPS):
        name, person, *asked = chance.choice(list(requests(cast, chance)))
        status = person.send(*asked).status_code
        assert status < 500
        taken[name] += status < 300
        assert_table_is_the_rule()
    assert len(+taken) >= 8, taken
    stood = cast.lead.listed("worksheet/")
    cast.lead.open_study(cast.lead.get("export/"))
    assert [x["ratings"] for x in cast.lead.listed("worksheet/")] == [x["ratings"] for x in stood]


def test_a_weight_moves_the_median(cast):
    cast.open_round()
    cast.expert.rate("1", S=9)
    cast.colleague.rate("1", S=2)
    cast.close_round()
    assert cast.lead.cells("1")["S"]["value"] == 9
    cast.lead.ok("PATCH", f"experts/{cast.lead.listed('experts/')[1]['id']}/", {"weight": 3})
    assert cast.lead.cells("1")["S"]["value"] == 2


def test_the_rpn_follows_detection_as_it_goes_and_comes(cast):
    lead = cast.lead
    lead.type_in("1", S=9, O=2)
    lead.ok("DELETE", "criteria/D/")
    assert lead.listed("worksheet/")[0]["rpn"] == 18
    lead.ok("POST", "criteria/", {"name": "Detection", "levels": 10})
    assert lead.listed("worksheet/")[0]["rpn"] is None


def test_a_study_whose_upgrade_was_cut_short_shows_no_values_until_it_is_finished(cast):
    cast.lead.type_in("1", S=9)
    Study.objects.update(needs_rebuild=True)
    assert cast.lead.refused("GET", "worksheet/") == (409, ("", "upgrading"))
    rebuild_after_upgrade()
    assert cast.lead.cells("1")["S"]["value"] == 9
