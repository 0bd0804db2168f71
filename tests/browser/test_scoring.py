import pytest
from playwright.sync_api import expect

from tests.browser.gestures import press, wait_until_saved


@pytest.fixture
def page(site, study, visit):
    site.lead.call("POST", f"{study}rounds/", {})
    return visit(site.expert, f"{study}rounds/1/rate/")


@pytest.fixture
def stored(site, study):
    def answers(key="value"):
        rows = site.expert.call("GET", f"{study}rounds/1/judgements/")["results"]
        return {row["chain"] + row["criterion"]: row[key] for row in rows}

    return answers


@pytest.mark.parametrize(
    ("keys", "answers"),
    [
        ("101\n2", {"1S": 10, "2S": 10, "1O": 1, "1D": 2}),
        ("1110", {"1S": 1, "2S": 1, "1O": 1, "1D": 10}),
        ("8-101-3?", {"1S": [8, 10], "2S": [8, 10], "1O": [1, 3], "1D": None}),
        ("6-41?", {"1S": [4, 6], "2S": [4, 6], "1O": 1, "1D": None}),
        ("7\n1\n3\n", {"1S": 7, "2S": 7, "1O": 1, "1D": 3}),
    ],
)
def test_typed_digits_land_on_the_right_questions(page, stored, keys, answers):
    page.keyboard.type(keys)
    wait_until_saved(page)
    assert stored() == answers


def test_a_digit_after_the_last_question_changes_nothing(page, stored):
    page.keyboard.type("222" + "33" + "444" + "9")
    expect(page.get_by_text("You have finished")).to_be_visible()
    assert stored()["3D"] == 4


def test_a_reason_goes_with_the_answer_just_given(page, stored):
    page.keyboard.type("57rSeen 3 times in May\n2")
    wait_until_saved(page)
    assert stored("reason") == {"1S": "", "2S": "", "1O": "Seen 3 times in May", "1D": ""}
    assert stored()["1D"] == 2


def test_severity_can_be_given_to_one_chain_alone(page, stored):
    page.get_by_label("Also for chain 2").uncheck()
    page.keyboard.type("5")
    wait_until_saved(page)
    assert stored() == {"1S": 5}


def test_guidance_and_failure_rates_are_in_view(page):
    page.keyboard.press("ArrowRight")
    expect(page.locator('#levels button[value="10"]')).to_contain_text("1 in 2")
    expect(page.locator('#levels button[value="1"]')).to_be_in_viewport()


def test_a_phone_gives_ranges_and_reasons_and_withdraws(site, study, visit, page, stored):
    phone = visit(site.expert, f"{study}rounds/1/rate/", phone=True)
    phone.locator("#next").tap()
    phone.locator("#give-reason").tap()
    phone.get_by_label("Your reason").fill("Depends on the season")
    for target in ("#range", '#levels [value="6"]', '#levels [value="3"]', "#cannot"):
        phone.locator(target).tap()
    wait_until_saved(phone)
    assert stored() == {"1O": [3, 6], "1D": None}
    assert stored("reason")["1O"] == "Depends on the season"
    phone.locator("#previous").tap()
    press(phone, "Clear")
    wait_until_saved(phone)
    assert stored() == {"1O": [3, 6]}


def test_answers_given_offline_outlive_the_tab(page, stored):
    page.context.set_offline(True)
    page.keyboard.type("73")
    expect(page.locator("#status")).to_contain_text("3 answers wait on this device")
    context, url = page.context, page.url
    page.close()
    context.set_offline(False)
    again = context.new_page()
    again.goto(url)
    expect(again.locator("#left")).to_have_text("6 of 9 left")
    expect(again.locator(".unsaved")).to_have_count(0)
    assert stored() == {"1S": 7, "2S": 7, "1O": 3}


def test_an_answer_that_comes_after_the_close_is_shown_as_not_saved(site, study, page, stored):
    site.lead.call("POST", f"{study}rounds/1/close/")
    page.keyboard.type("7")
    expect(page.get_by_role("alert")).to_contain_text("Not saved: chain 1, S 7. Round 1 is closed")
    expect(page.locator("#left")).to_have_text("9 of 9 left")
    assert stored() == {}


def test_a_key_that_is_no_answer_stops_the_typing_until_it_is_seen(page, stored):
    page.keyboard.type("7.543")
    expect(page.locator("#status")).to_contain_text("“.” is not on this scale")
    page.keyboard.press("Escape")
    page.keyboard.type("4")
    wait_until_saved(page)
    assert stored() == {"1S": 7, "2S": 7, "1O": 4}


def test_a_reason_does_not_bring_back_a_value_that_another_tab_replaced(site, study, page, stored):
    page.keyboard.type("53")
    wait_until_saved(page)
    answer = {"chain": "1", "criterion": "O", "value": 9}
    site.expert.call("PUT", f"{study}rounds/1/judgements/", [answer])
    page.keyboard.type("rBecause\n")
    expect(page.get_by_role("alert")).to_contain_text("“Because”")
    assert stored()["1O"] == 9


def test_an_answer_never_counts_in_a_vote_that_it_was_not_given_in(site, study, page, stored):
    for step in ("reveal", "revote"):
        site.lead.call("POST", f"{study}rounds/1/{step}/", {"chains": ["1"]})
    page.keyboard.type("7")
    expect(page.get_by_role("alert")).to_contain_text("There is a new vote on chain 1")
    assert "1S" not in stored()


def test_answers_that_missed_the_close_are_listed_on_return(site, study, page):
    page.context.set_offline(True)
    page.keyboard.type("7")
    expect(page.locator("#status")).to_contain_text("wait on this device")
    context, url = page.context, page.url
    page.close()
    site.lead.call("POST", f"{study}rounds/1/close/")
    context.set_offline(False)
    again = context.new_page()
    again.goto(url)
    expect(again.get_by_role("alert")).to_contain_text("1 S: 7")
