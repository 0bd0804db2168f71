from playwright.sync_api import expect

from tests.browser.gestures import cell, press, wait_until_saved

RATINGS = [{"chain": "1", "criterion": key, "value": 2} for key in "SOD"]


def test_an_edit_marks_its_ratings_in_the_grid_and_the_lead_confirms_them_there(site, study, visit):
    site.lead.call("PATCH", f"{study}worksheet/", {"ratings": RATINGS})
    page = visit(site.lead, f"{study}worksheet/")
    for field, text in (("effect", "Brake circuit is lost"), ("cause", "A worn pump")):
        cell(page, "1", field).click()
        page.keyboard.type(f"{text}\n")
    expect(page.locator("td.review")).to_have_count(3)
    expert = visit(site.expert, f"{study}worksheet/?show=review")
    cell(expert, "1", "S").click()
    expect(expert.locator("#cell-help")).to_contain_text("To review")
    expect(expert.locator("#confirm-rating")).to_have_count(0)

    cell(page, "1", "S").click()
    page.get_by_role("button", name="It still holds").click()
    expect(page.locator("td.review")).to_have_count(2)
    expect(page.locator("#cell-help")).not_to_contain_text("To review")
    cell(page, "1", "O").click()
    page.keyboard.press("Alt+Enter")
    expect(page.locator("td.review")).to_have_count(1)
    cell(page, "1", "D").click()
    page.keyboard.type("2\n")
    expect(page.locator("td.review")).to_have_count(0)
    wait_until_saved(page)
    assert site.lead.call("GET", f"{study}worksheet/?show=review")["count"] == 0


def test_an_answer_on_a_page_that_shows_the_old_text_is_to_review(site, study, visit):
    site.lead.call("POST", f"{study}rounds/", {"chains": ["1"]})
    page = visit(site.expert, f"{study}rounds/1/rate/")
    chain = site.lead.call("GET", f"{study}chains/")["results"][0]["id"]
    site.lead.call("PATCH", f"{study}chains/{chain}/", {"effect": "Brake circuit is lost"})
    with page.expect_response("**/judgements/"):
        page.keyboard.type("2")
    site.lead.call("POST", f"{study}rounds/1/close/")
    assert site.lead.call("GET", f"{study}worksheet/{chain}/")["ratings"]["S"]["review"]


def test_a_lead_hears_of_anothers_agreed_rating_and_keeps_what_they_typed(site, study, visit):
    site.lead.call("POST", f"{study}rounds/", {})
    site.expert.call("PUT", f"{study}rounds/1/judgements/", RATINGS)
    site.lead.call("POST", f"{study}rounds/1/reveal/", {"chains": ["1"]})
    site.lead.call("PUT", f"{study}rounds/1/workshop/", {"chain": "1"})
    chain = site.lead.call("GET", f"{study}chains/")["results"][0]["id"]
    for path, name, key in (
        (f"chains/{chain}/", "Severity", "S"),
        ("rounds/1/projector/", "Detection", "D"),
    ):
        page = visit(site.lead, study + path)
        card = page.get_by_role("region", name=name)
        card.get_by_label(f"Agreed {name}").select_option("3")
        card.get_by_label(f"Reason for {name}").fill("Mine")
        theirs = [{"chain": "1", "criterion": key, "value": 9, "reason": "Theirs"}]
        site.lead.call("PUT", f"{study}rounds/1/agreed/", theirs)
        if "projector" in path:
            expect(card).to_contain_text("Agreed: 9")
        press(card, "Record")
        expect(card.get_by_role("alert")).to_contain_text("has recorded 9")
        expect(card).to_contain_text("Agreed: 9")
        expect(card.get_by_label(f"Reason for {name}")).to_have_value("Mine")
        press(card, "Record")
        expect(card).to_contain_text("Agreed: 3")
