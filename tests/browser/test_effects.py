import os
from pathlib import Path

from playwright.sync_api import expect

from tests.browser.gestures import answer_dialog, cell, open_tab, press, wait_until_saved
from tests.browser.test_every_page import violations


def seen(page, name):
    if folder := os.environ.get("FMEA_SCREENSHOTS"):
        page.screenshot(path=Path(folder) / f"effects-{name}.png", full_page=True)
    assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]
    assert violations(page) == []


def severities(page):
    return page.locator('td[data-criterion="S"]')


def test_three_experts_rate_effects_blind_and_every_chain_follows(site, study, visit):
    second, third = (
        site.lead.installation.account(name) for name in ("Effects two", "Effects three")
    )
    for account in (second, third):
        site.lead.call("POST", f"{study}members/", {"email": account.email, "role": "expert"})
    chain = site.lead.call("GET", f"{study}chains/")["results"][2]["id"]
    both = {"effect": "Injury to the consumer\nLine stops", "special_characteristic": "CC"}
    site.lead.call("PATCH", f"{study}chains/{chain}/", both)
    lead = visit(site.lead, f"{study}rounds/")
    expect(lead.get_by_label("Once for each effect")).to_be_checked()
    seen(lead, "new-round")
    press(lead, "Open the round")

    # E1, chains 1 and 2, E2 and E3, chain 3.
    rating = f"{study}rounds/1/rate/"
    for account, keys in ((site.expert, "5 43 53 10 3 27"), (second, "6 43 53 9 3 27")):
        page = visit(account, rating)
        expect(page.locator("#mode")).to_have_text("Customer gets less than the label says")
        expect(page.locator("#left")).to_have_text("9 of 9 left")
        seen(page, "rating")
        page.keyboard.type(keys.replace(" ", ""))
        expect(page.locator("#finished")).to_be_visible()
        expect(page.locator("#context")).to_contain_text("CC")
    phone = visit(third, rating, phone=True)
    seen(phone, "rating-phone")
    for value in (6, 4, 3, 5, 3, 4, 3, 2, 7):
        phone.locator(f'#pad [value="{value}"]').tap()
    expect(phone.locator("#finished")).to_be_visible()

    lead.goto(f"/{study}worksheet/")
    expect(severities(lead)).to_have_text(["", "", ""])
    lead.goto(f"/{study}rounds/1/")
    press(lead, "Close the round")
    answer_dialog(lead, "Close the round")
    expect(lead.locator("#agenda tbody tr")).to_have_count(1)
    seen(lead, "agenda")
    lead.locator("#agenda").get_by_role("link", name="Injury to the consumer").click()
    lead.get_by_label("Agreed Severity E2").select_option("10")
    lead.get_by_label("Reason for Severity E2").fill("Glass can be swallowed")
    press(lead, "Record")
    expect(lead.locator("#chains td.number")).to_have_text("10")
    seen(lead, "effect")
    open_tab(lead, "Worksheet")
    expect(severities(lead)).to_have_text(["6", "6", "10"])
    expect(lead.locator("td.rpn")).to_have_text(["72", "90", "140"])
    for name, path in (("round", "rounds/1/"), ("chain", f"chains/{chain}/"), ("list", "effects/")):
        phone.goto(f"/{study}{path}")
        seen(phone, f"{name}-phone")
        assert lead.goto(f"/{study}{path}").ok
        seen(lead, name)


def test_a_workshop_asks_for_a_shared_effect_once(site, study, visit):
    site.lead.call("POST", f"{study}rounds/", {"severity": "by-effect"})
    lead = visit(site.lead, f"{study}rounds/1/projector/")
    phone = visit(site.expert, f"{study}rounds/1/workshop/", phone=True)

    def vote(about, *values):
        expect(phone.locator("#where")).to_contain_text(about)
        expect(phone.locator("#left")).to_have_text(f"{len(values)} of {len(values)} left")
        expect(phone.locator(".settling")).to_have_count(0)
        for value in values:
            phone.locator(f'#pad [value="{value}"]').tap()
        expect(lead.locator(".voters .done")).to_have_count(1)

    press(lead, "Start")
    vote("Effect E1", 7, 4, 3)
    press(lead, "Reveal")
    lead.get_by_label("Agreed Severity E1").select_option("8")
    lead.get_by_label("Reason for Severity E1").fill("A legal minimum")
    lead.get_by_role("region", name="Severity E1").get_by_role("button", name="Record").click()
    expect(phone.get_by_text("Agreed: 8")).to_be_visible()
    seen(lead, "projector")
    press(lead, "Next chain")
    vote("Chain 2", 5, 3)
    seen(lead, "projector-next")
    lead.goto(f"/{study}worksheet/")
    expect(severities(lead)).to_have_text(["8", "8", ""])


def test_a_lead_types_severities_and_merges_two_effects(site, study, visit):
    chain = site.lead.call("GET", f"{study}chains/")["results"][1]["id"]
    site.lead.call("PATCH", f"{study}chains/{chain}/", {"effect": "Consumer injury: to the"})
    lead = visit(site.lead, f"{study}effects/", color_scheme="dark")
    lead.get_by_label("Severity of E2").select_option("10")
    wait_until_saved(lead)
    lead.get_by_label("Who suffers E2").select_option("End user")
    wait_until_saved(lead)
    seen(lead, "typing")
    lead.get_by_role("link", name="Merge E3 into E2").click()
    press(lead, "Merge")
    answer_dialog(lead, "Merge")
    expect(lead.get_by_text("E3 is merged into E2.")).to_be_visible()
    expect(lead.get_by_label("Who suffers it")).to_have_value("end-user")
    lead.locator("#id_text").fill("Label is crooked")
    press(lead, "Save")
    expect(lead.get_by_text("It was rated when the effect read")).to_be_visible()
    lead.locator("#id_value").select_option("2")
    press(lead, "Save the severity")
    expect(lead.get_by_text("To review")).to_have_count(0)
    open_tab(lead, "Worksheet")
    expect(cell(lead, "2", "effect")).to_have_text("Label is crooked End user 2")
    expect(severities(lead)).to_have_text(["", "2", "2"])
