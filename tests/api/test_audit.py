import pytest

from risk.consensus.decisions import accept_undisputed
from risk.models import Member
from tests.support.invented import ACTION
from tests.support.sheets import cells_of


def found(cast, code):
    return [x["chain"] for x in cast.viewer.listed("findings/") if x["code"] == code]


def edit(cast, code, **texts):
    cast.lead.ok("PATCH", f"chains/{cast.lead.chain(code)['id']}/", texts)


def test_a_high_priority_needs_an_action_or_a_justification(cast):
    for code in "123":
        cast.lead.type_in(code, S=10, O=8, D=5)
    assert found(cast, "no_action") == ["1", "2", "3"]
    cast.lead.ok("POST", "actions/", ACTION)
    cast.lead.ok("POST", "actions/", ACTION | {"chain": "2", "status": "not-implemented"})
    edit(cast, "3", justification="The guard makes it impossible")
    assert found(cast, "no_action") == ["2"]
    status = cast.lead.listed("/overview/")[0]
    assert (status["high_risks"], cast.expert.listed("/overview/")) == (2, [])
    cast.lead.type_in("1", O=1, D=1)
    assert cast.lead.listed("/overview/")[0]["high_risks"] == 1


def test_the_same_effects_with_two_severities_across_failure_modes(cast):
    edit(cast, "1", effect="Leak\nNoise")
    edit(cast, "3", effect="noise\n leak")
    for code, severity in (("1", 6), ("2", 2), ("3", 6)):
        cast.lead.type_in(code, S=severity)
    assert found(cast, "two_severities") == []
    cast.lead.type_in("3", S=7)
    assert found(cast, "two_severities") == ["1"]


@pytest.mark.parametrize("how", ["typed", "achieved", "judged"])
@pytest.mark.parametrize("reason", ["", "The guard was redesigned"])
def test_a_lowered_severity_needs_a_reason(cast, how, reason):
    cast.lead.type_in("1", S=9)
    if how == "typed":
        cast.lead.type_in("1", reason, S=6)
    elif how == "achieved":
        cast.lead.ok(
            "POST", "outcomes/", [{"chain": "1", "criterion": "S", "value": 6, "reason": reason}]
        )
    else:
        cast.open_round(kind="after-action")
        cast.expert.rate("1", reason=reason, S=6)
        assert found(cast, "severity_lowered") == []
        cast.close_round()
    assert found(cast, "severity_lowered") == ([] if reason else ["1"])
    cast.lead.submit(f"chains/{cast.lead.chain('1')['id']}/severity/", {"reason": "New guard"})
    assert found(cast, "severity_lowered") == []
    assert cast.lead.listed("worksheet/")[0]["ratings"]["S"]["value"] == 6


def test_a_raised_severity_is_no_finding(cast):
    cast.lead.type_in("1", S=3)
    cast.lead.type_in("1", S=8)
    cast.lead.ok("POST", "outcomes/", [{"chain": "1", "criterion": "S", "value": 8}])
    assert found(cast, "severity_lowered") == []


def test_good_detection_needs_a_control(cast):
    for code, control, rating in (("1", "None", 5), ("2", "", 6), ("3", "Camera", 1)):
        edit(cast, code, detection=control)
        cast.lead.type_in(code, D=rating)
    assert found(cast, "no_detection_control") == ["1"]


def test_a_special_characteristic_must_be_named_and_controlled_in_the_plan(cast):
    edit(cast, "1", special_characteristic="▽")
    edit(cast, "2", special_characteristic="-")
    assert found(cast, "not_in_control_plan") == ["1"]
    cast.expert.ok(
        "PATCH",
        f"control-plan/{cast.lead.chain('1')['id']}/",
        {"product_characteristic": "Fill level"},
    )
    assert found(cast, "not_in_control_plan") == []
    edit(cast, "1", prevention="", detection="")
    assert found(cast, "not_in_control_plan") == ["1"]


def test_overdue_actions_and_reviews(cast):
    cast.lead.ok("POST", "actions/", ACTION | {"due": "2020-01-01"})
    cast.lead.ok("POST", "actions/", ACTION | {"due": "2020-01-01", "status": "completed"})
    cast.lead.ok("PATCH", "", {"review_due": "2020-01-01"})
    cast.open_round()
    assert (found(cast, "overdue_action"), found(cast, "overdue_review")) == (["1"], [None])
    status = cast.lead.listed("/overview/")[0]
    names = ("overdue_actions", "review_is_overdue", "open_round", "experts_waited_for")
    assert [status[name] for name in names] == [1, True, 1, 2]
    cast.lead.ok("POST", "reviews/", {})
    assert found(cast, "overdue_review") == []


def test_the_plan_and_the_flow_follow_the_worksheet(cast):
    cast.lead.ok(
        "PATCH",
        f"control-plan/{cast.lead.chain('3')['id']}/",
        {"machine": "=Capper", "sample_size": "5"},
    )
    edit(cast, "3", prevention="Gauge", detection="Camera")
    for process, name in zip(cast.lead.listed("processes/"), ("10 Fill", "20 Cap"), strict=True):
        cast.lead.ok("PATCH", f"processes/{process['id']}/", {"name": name})
    line, step = cast.viewer.listed("control-plan/")[-1], cast.viewer.listed("process-flow/")[-1]
    assert (line["number"], line["process"], line["control_method"]) == (
        "20",
        "Cap",
        "Gauge\nCamera",
    )
    assert (step["machines"], step["controls"]) == (["=Capper"], ["Gauge", "Camera"])
    sheets = cells_of(cast.viewer.download("control-plan/export/"))
    assert [x for x in sheets["Control plan"][-1] if x] == [
        "20",
        "Cap",
        "=Capper",
        "5",
        "Gauge\nCamera",
        "3",
    ]
    assert sheets["Process flow"][-1][:2] == ["20", "Cap"]


def lowered(cast):
    return [
        x["message"] for x in cast.viewer.listed("findings/") if x["code"] == "severity_lowered"
    ]


@pytest.mark.parametrize(("value", "reason"), [(9, "Still as bad"), (None, "Not my field")])
def test_only_a_lower_answer_can_explain_a_lower_severity(cast, value, reason):
    cast.lead.type_in("1", S=9)
    cast.open_round(kind="after-action")
    cast.expert.rate("1", reason=reason, S=value)
    cast.colleague.rate("1", S=5)
    cast.lead.rate("1", S=5)
    cast.close_round()
    assert lowered(cast) == ["Severity went from 9 to 5."]


@pytest.mark.parametrize("reason", ["", "New guard"])
def test_accepting_the_undisputed_cells_is_no_reason(cast, reason):
    cast.lead.type_in("1", S=9)
    cast.open_round(kind="after-action")
    cast.expert.rate("1", reason=reason, S=6)
    cast.colleague.rate("1", S=6)
    cast.close_round()
    assert len(accept_undisputed(Member.objects.get(user=cast.lead.user), 1)) == 1
    assert lowered(cast) == ([] if reason else ["Severity went from 9 to 6."])


def test_typing_over_an_experts_severity_needs_a_reason(cast):
    cast.open_round()
    cast.expert.rate("1", S=9)
    cast.close_round()
    cast.lead.type_in("1", S=4)
    assert lowered(cast) == ["Severity went from 9 to 4."]


def test_a_reason_covers_no_later_lowering(cast):
    cast.lead.type_in("1", "From the drawing", S=5)
    cast.lead.type_in("2", S=9)
    entries = [
        {"chain": "1", "criterion": "S", "value": 8},
        {"chain": "2", "criterion": "S", "value": 6, "reason": "New guard"},
    ]
    cast.lead.ok("POST", "outcomes/", entries)
    cast.lead.type_in("1", S=5)
    cast.lead.type_in("2", " ", S=4)
    expected = ["Severity went from 8 to 5.", "Severity went from 6 to 4."]
    assert lowered(cast) == expected
    cast.lead.study = cast.viewer.study = cast.viewer.ok(
        "POST", "/studies/import/", cast.lead.get("export/")
    )["id"]
    assert lowered(cast) == expected


@pytest.mark.parametrize(
    ("first", "second", "same"),
    [
        ("Sızıntı", "SIZINTI", True),
        ("Leak.", "leak", True),
        ("-", "-", False),
        ("+5 V", "-5 V", False),
    ],
)
def test_which_effects_are_the_same(cast, first, second, same):
    for code, effect, severity in (("1", first, 6), ("3", second, 7)):
        edit(cast, code, effect=effect)
        cast.lead.type_in(code, S=severity)
    assert found(cast, "two_severities") == ["1"] * same


def test_words_for_no_control_are_no_control(cast):
    for code, control in (("1", "No current controls"), ("2", "TBD"), ("3", "No-go gauge")):
        edit(cast, code, detection=control)
        cast.lead.type_in(code, D=2)
    assert found(cast, "no_detection_control") == ["1", "2"]


def test_the_overview_does_not_pass_a_blank_off_as_a_low_risk(cast):
    cast.lead.type_in("1", S=2, O=2, D=2)
    cast.lead.type_in("2", S=10)
    status = cast.lead.listed("/overview/")[0]
    assert (status["high_risks"], status["undecided"]) == (1, 1)
    assert "1 chain lacks the ratings to tell" in cast.lead.page("/overview/")


def test_each_finding_links_to_where_it_is_mended(cast):
    lead, chain = cast.lead, cast.lead.chain("1")
    rating = {"effect": chain["effects"][0], "criterion": "S", "value": 8}
    lead.ok("PATCH", "worksheet/", {"ratings": [rating]})
    lead.type_in("1", S=5)
    lead.ok("POST", "processes/", {"name": "Packing", "function": "Box six bottles"})
    reason = f"chains/{chain['id']}/severity/"
    for code, link in (
        ("severity_below_effect", reason),
        ("effect_without_severity", f"effects/?code={lead.chain('3')['effects'][0]}"),
        ("function_without_failure", "tree/"),
    ):
        table = lead.page(f"findings/?show={code}").partition('id="findings"')[2]
        assert f'href="{lead.page_url(link)}"' in table, code
    lead.submit(reason, {"reason": "Only a few millilitres here"})
    assert (found(cast, "severity_below_effect"), lead.cells("1")["S"]["value"]) == ([], 5)
