import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.support.cases import case, scores
from tests.support.cast import Person
from tests.support.invented import document

AGREEMENT, AGREED = "rounds/1/agreement/", "rounds/1/agreed/"


def agenda(person, path=AGREEMENT):
    return [(c["chain"], c["criterion"], *c["disputes"]) for c in person.get(path)["agenda"]]


@pytest.fixture
def disputed(cast):
    """Nine chains that all rate alike, and a tenth place at an RPN of 36 to fight over."""
    chains = {f"top{n}": (6, 10, n) for n in range(1, 10)} | {
        "tenth": (4, 3, 3),
        # An RPN of 32 or 40. All of severity 2 and 3 is low priority below occurrence 8.
        "climber": ((2, 2), (4, 4), (4, 5, 4)),
        # At severity 9 and detection 2, occurrence 2 is low priority and 4 is high.
        "hazard": (9, (1, 1, 4), 2),
        # An RPN of at most 8.
        "trifle": (1, 1, (1, 8)),
        "calm": (1, (1, 2, 2), ([1, 2], [1, 2])),
        "flag": ((8, 8, 9), 1, 1),
    }
    cast.lead.open_study(document(chains))
    return cast.lead


def test_the_agenda_puts_consequence_before_spread(disputed):
    assert agenda(disputed) == [
        ("hazard", "O", "action-priority", "top-ten", "wide"),
        ("climber", "D", "top-ten"),
        ("trifle", "D", "wide"),
        ("flag", "S", "high-severity"),
    ]


def test_accepting_the_undisputed_changes_no_value_and_leaves_the_agenda(disputed):
    before, listed = disputed.rank()["rows"], agenda(disputed)
    saved = disputed.ok("POST", "rounds/1/accept/")["saved"]
    assert [(each["chain"], each["criterion"], each["value"]) for each in saved] == [
        ("climber", "S", 2),
        ("climber", "O", 4),
        ("calm", "O", 2),
        ("calm", "D", [1, 2]),
    ]
    after = disputed.rank()["rows"]
    assert [(r["score"], r["high_severity"]) for r in after] == [
        (r["score"], r["high_severity"]) for r in before
    ]
    assert agenda(disputed) == listed


def test_an_agreed_rating_overrides_the_pool_and_leaves_the_judgements(disputed):
    judgements, cell = (
        disputed.listed("rounds/1/judgements/"),
        {"chain": "hazard", "criterion": "O"},
    )
    disputed.ok("PUT", AGREED, [cell | {"value": 4, "reason": "Two cases last year"}])
    assert scores(disputed.rank())["hazard"] == 72
    assert "hazard" not in [entry[0] for entry in agenda(disputed)]
    assert disputed.listed("rounds/1/judgements/") == judgements
    assert disputed.listed(AGREED)[0]["recorded_by"] == "Lead"
    disputed.ok("PUT", AGREED, [cell | {"clear": True}])
    assert scores(disputed.rank())["hazard"] == 18


@pytest.mark.parametrize(
    ("bad", "field"),
    [
        ({"reason": " "}, "1.reason"),
        ({"value": None}, "1.value"),
        ({"value": 11}, "1.value"),
        ({"chain": "x"}, "1.chain"),
    ],
)
def test_a_bad_agreed_rating_saves_none(disputed, bad, field):
    good = {"chain": "hazard", "criterion": "O", "value": 4, "reason": "Seen"}
    status, (named, _code) = disputed.refused(
        "PUT", AGREED, [good, good | {"criterion": "S"} | bad]
    )
    assert (status, named, disputed.listed(AGREED)) == (400, field, [])


def test_w_and_the_leanings_by_hand(cast):
    chains = {str(n): ((n, n + 2, n + 2), (n, 6 - n), 5) for n in range(1, 6)}
    experts = [
        {"key": f"e{i}", "discipline": name} for i, name in enumerate(["Design", "Shop", "Shop"])
    ]
    cast.lead.open_study(document(chains, experts=experts))
    agreement = cast.lead.get(AGREEMENT)
    assert agreement["kendall_w"] == {"S": 1, "O": 0, "D": None}
    leans = {row["name"]: row["criteria"]["S"] for row in agreement["leanings"]}
    assert {name: (lean["mean"], lean["consistently"]) for name, lean in leans.items()} == {
        "e0": (-2, "lower"),
        "e1": (1, "higher"),
        "e2": (1, "higher"),
        "Design": (-2, "lower"),
        "Shop": (2, "higher"),
    }
    assert agreement["leanings"][0]["criteria"]["O"]["consistently"] is None


@pytest.mark.parametrize(
    ("answers", "said"),
    [
        ([], "No ratings have been revealed"),
        (["1"], "Only one expert"),
        (["1", "2"], "No two experts"),
    ],
)
def test_where_there_is_nothing_to_compare_the_page_says_so_and_shows_no_figure(
    cast, answers, said
):
    cast.open_round()
    for person, chain in zip((cast.expert, cast.colleague), answers, strict=False):
        person.rate(chain, S=5, O=5, D=5)
    cast.close_round()
    assert set(cast.viewer.get(AGREEMENT)["kendall_w"].values()) == {None}
    page = cast.viewer.page(AGREEMENT)
    assert (said in page, "Kendall" in page) == (True, False)
    assert "Could be rank" not in cast.lead.page(
        f"rankings/{cast.lead.rank(stability=True)['id']}/"
    )


def test_a_further_round_shows_the_earlier_answers_and_then_the_convergence(cast):
    cast.open_round()
    for person, occurrence in ((cast.expert, 2), (cast.colleague, 8)):
        person.rate("1", S=3, O=3, D=3)
        person.rate("3", reason=f"I say {occurrence}", S=3, O=occurrence, D=3)
    cast.close_round()
    assert cast.lead.ok("POST", "rounds/1/further/")["chains"] == ["3"]
    sheet = cast.expert.browser.get(cast.expert.page_url("rounds/2/rate/")).context["sheet"]
    earlier = sheet["chains"][0]["earlier"]["O"]
    assert (earlier["counts"], earlier["own"]["value"]) == ([0, 1, 0, 0, 0, 0, 0, 1, 0, 0], 2)
    assert "Colleague" not in str(sheet)
    cast.expert.rate("3", 2, O=7)
    cast.close_round(2)
    assert cast.lead.get("rounds/2/agreement/")["convergence"] == {
        "since_round": 1,
        "narrower": 1,
        "unchanged": 2,
        "wider": 0,
        "mean_spread_before": 2,
        "mean_spread_now": pytest.approx(1 / 3),
        "still_disputed": 0,
    }


def test_a_weighted_expert_outweighs_another(cast):
    cast.open_round()
    cast.expert.rate("1", S=2, O=1, D=1)
    cast.colleague.rate("1", S=8, O=1, D=1)
    cast.close_round()
    first = cast.lead.rank()
    cast.lead.ok("PATCH", f"experts/{cast.lead.listed('experts/')[0]['id']}/", {"weight": 3})
    assert cast.lead.get(f"rankings/{first['id']}/")["outdated"]
    assert [scores(each) for each in (first, cast.lead.rank(), cast.lead.rank(pool="mean"))] == [
        {"1": 8},
        {"1": 2},
        {"1": 3.5},
    ]


def test_comments_keep_their_order_and_survive_an_export(cast):
    thread = f"chains/{cast.lead.chain('1')['id']}/comments/"
    for person in (cast.expert, cast.lead):
        person.ok("POST", thread, {"text": f"From {person.email}"})
    assert cast.lead.refused("POST", thread, {"text": " "}) == (400, ("text", "required"))
    cast.lead.open_study(cast.lead.get("export/"))
    imported = cast.lead.listed(f"chains/{cast.lead.chain('1')['id']}/comments/")
    assert [(each["author"], each["imported"]) for each in imported] == [
        ("Expert", True),
        ("Lead", True),
    ]


def test_an_idle_poll_reads_only_the_token_and_the_membership(cast):
    cast.open_round()
    cast.lead.ok("PUT", "rounds/1/workshop/", {"chain": "2"})
    cast.expert.rate("2", S=1)
    state = cast.viewer.get("rounds/1/workshop/")
    assert (state["chain"], [voter["answered"] for voter in state["voters"]]) == ("2", [0, 1])
    cast.expert.rate("2", S=9)
    with CaptureQueriesContext(connection) as queries:
        response = cast.viewer.send("GET", f"rounds/1/workshop/?since={state['pulse']}")
    assert (response.status_code, len(queries)) == (204, 2)
    cast.lead.ok("POST", "rounds/1/reveal/", {"chains": ["2"]})
    [cell] = cast.viewer.get(f"rounds/1/workshop/?since={state['pulse']}")["cells"]
    assert cell["answers"] == [{"expert": None, "value": 9, "reason": ""}]


def test_a_vote_redraws_the_projector_but_no_participants_page(cast):
    def poll(page, since):
        return cast.lead.browser.get(cast.lead.page_url(f"rounds/1/{page}/?since={since}"))

    def pulse(page):
        return re.search(r'data-pulse="(\d+)"', poll(page, "").text)[1]

    cast.open_round()
    cast.lead.ok("PUT", "rounds/1/workshop/", {"chain": "2"})
    cast.colleague.rate("2", S=1)
    seen = {page: pulse(page) for page in ("projector", "workshop")}
    cast.expert.rate("2", S=1)
    assert [poll(*each).status_code for each in seen.items()] == [200, 204]
    for method, path, body in (
        ("POST", "rounds/1/reveal/", {"chains": ["2"]}),
        ("POST", f"chains/{cast.lead.chain('2')['id']}/comments/", {"text": "Why 1?"}),
        ("POST", "rounds/1/revote/", {"chains": ["2"]}),
        ("PUT", "rounds/1/workshop/", {"chain": "3"}),
        ("POST", "rounds/1/close/", None),
    ):
        before = pulse("workshop")
        cast.lead.ok(method, path, body)
        assert poll("workshop", before).status_code == 200, path


def test_the_room_waits_for_active_experts_and_for_a_lead_who_has_begun(cast):
    def voters():
        state = cast.viewer.get("rounds/1/workshop/")
        return {each["name"]: each["answered"] for each in state["voters"]}

    admin = Person("admin", is_admin=True)
    cast.open_round()
    cast.lead.ok("PUT", "rounds/1/workshop/", {"chain": "2"})
    assert voters() == {"Colleague": 0, "Expert": 0}
    cast.lead.rate("2", S=4, O=2)
    assert voters() == {"Colleague": 0, "Expert": 0, "Lead": 2}
    cast.lead.ok("PUT", "rounds/1/workshop/", {"chain": "3"})
    for is_active in (False, True):
        admin.ok("PATCH", f"/users/{cast.colleague.user.pk}/", {"is_active": is_active})
        assert voters() == {"Expert": 0} | ({"Colleague": 0} if is_active else {})


def test_the_invented_sample_says_so_and_has_something_to_show(cast):
    cast.lead.study = cast.lead.ok("POST", "/samples/brake-hoses/")["id"]
    assert "Invented" in case("brake-hoses")["source"]
    first, second = (cast.lead.get(f"rounds/{n}/agreement/") for n in (1, 2))
    assert len(first["agenda"]) > len(second["agenda"]) > 0
    assert second["convergence"]["narrower"] > 0
    production = next(row for row in first["leanings"] if row["name"] == "Production")
    assert production["criteria"]["D"]["consistently"] == "lower"


def test_nothing_is_accepted_while_a_new_vote_is_blind(cast):
    cast.open_round()
    for person in (cast.expert, cast.colleague):
        person.rate("1", S=3)
    for step in ("reveal", "revote"):
        cast.lead.ok("POST", f"rounds/1/{step}/", {"chains": ["1"]})
    assert cast.lead.ok("POST", "rounds/1/accept/")["saved"] == []


def test_a_further_round_keeps_what_was_agreed_on_its_chains(cast):
    cast.open_round()
    cast.expert.rate("1", S=3, O=2, D=1)
    cast.colleague.rate("1", S=4, O=8, D=1)
    cast.close_round()
    cast.lead.ok(
        "PUT", AGREED, [{"chain": "1", "criterion": "S", "value": 10, "reason": "A recall"}]
    )
    cast.lead.ok("POST", "rounds/1/further/")
    assert "No ratings have been revealed" in cast.lead.get("rounds/2/agreement/")["note"]
    cast.expert.rate("1", 2, S=3, O=8, D=1)
    cast.close_round(2)
    cast.lead.open_study(cast.lead.get("export/"))
    assert (scores(cast.lead.rank()), agenda(cast.lead, "rounds/2/agreement/")) == ({"1": 80}, [])
    assert cast.lead.listed("rounds/1/agreed/")[0]["value"] == 10


def test_the_narrowest_median_answer_is_accepted(cast):
    cast.lead.open_study(document({"a": (1, 1, ([1, 10], [5, 6], [5, 6]))}))
    assert cast.lead.ok("POST", "rounds/1/accept/")["saved"][0]["value"] == [5, 6]


def test_bowing_out_is_no_convergence_and_other_disputes_are_counted(cast):
    silent = {
        "chains": ["a"],
        "judgements": [{"expert": "e2", "chain": "a", "criterion": "S", "value": None}],
    }
    cast.lead.open_study(document({"a": ((2, 3, 9),), "b": ((1, 9),)}, rounds=[silent]))
    agreement = cast.lead.get("rounds/2/agreement/")
    assert (agreement["convergence"]["narrower"], agreement["disputed_elsewhere"]) == (0, 1)


def test_a_near_unanimous_team_is_not_told_that_it_disagrees(cast):
    chains = {str(n): ((8, 8, 8, 8, 9 if n == 0 else 8),) for n in range(8)}
    cast.lead.open_study(document(chains))
    assert "nearly the same" in cast.lead.get(AGREEMENT)["concordance"][0]["words"]
