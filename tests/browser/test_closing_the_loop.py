from playwright.sync_api import expect

from tests.browser.gestures import cell, open_tab, press, wait_until_saved
from tests.support.sheets import pdf_text


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()


def test_from_a_ranking_through_an_action_to_an_approved_revision_and_its_report(
    site, visit, study
):
    values = zip("SOD", (10, 6, 7), strict=True)
    ratings = [{"chain": "3", "criterion": key, "value": value} for key, value in values]
    site.lead.call("PATCH", f"{study}worksheet/", {"ratings": ratings})
    lead = visit(site.lead, f"{study}rankings/{site.lead.rank(study.split('/')[1], 'rpn')['id']}/")
    follow(lead, "Add an action to chain 3")
    lead.get_by_label("What is to be done").fill("Kapak başlığını değiştir")
    lead.get_by_label("Owner").select_option(label="Quality expert")
    lead.get_by_label("Due").fill("2020-01-31")
    lead.get_by_label("Expected occurrence").select_option("2")
    press(lead, "Save")
    expect(lead.locator("#list")).to_contain_text("1 action")
    open_tab(lead, "Actions")
    press(lead, "Rank as if the actions succeed")
    expect(lead.locator("#list .score")).to_have_text("140")

    expert = visit(site.expert, "")
    follow(expert, "My actions")
    expect(expert.locator("tbody tr").first).to_contain_text("Overdue")
    follow(expert, "Kapak başlığını değiştir")
    expert.get_by_label("Status").select_option("completed")
    expert.get_by_label("Evidence").fill("Trial report 12")
    press(expert, "Save")

    open_tab(lead, "Actions")
    press(lead, "Ask the team to rate again")
    site.expert.call(
        "PUT", f"{study}rounds/1/judgements/", [{"chain": "3", "criterion": "O", "value": 3}]
    )
    site.lead.call("POST", f"{study}rounds/1/close/")
    open_tab(lead, "Actions")
    follow(lead, "Before and after")
    expect(lead.locator("#outcomes strong")).to_have_text(["420", "140", "210"])
    follow(lead, "Enter ratings")
    lead.get_by_label("Achieved detection").select_option("4")
    press(lead, "Save")
    expect(lead.locator("#over-time strong")).to_have_text(["420", "210", "120"])

    site.lead.rank(study.split("/")[1], "rpn")
    open_tab(lead, "Revisions")
    follow(lead, "Freeze a revision")
    lead.get_by_label("Note").fill("After the new head")
    lead.get_by_label("Quality expert").check()
    press(lead, "Freeze")
    expect(lead.locator(".errorlist")).to_contain_text("acknowledge")
    lead.get_by_label("I have read these warnings").check()
    press(lead, "Freeze")
    expect(lead.locator("h1")).to_contain_text("Awaiting approval")

    expert.goto("/")
    follow(expert, "Look at it")
    expert.get_by_label("Comment").fill("Seen on the line")
    press(expert, "Approve")
    expect(expert.locator("h1")).to_contain_text("Approved")
    with expert.expect_download() as download:
        follow(expert, "Report, as PDF")
    text = pdf_text(download.value.path().read_bytes())
    for part in (
        "Revision 1, approved",
        "Kapak başlığını değiştir",
        "420 → 120",
        "Seen on the line",
        "After the new head",
    ):
        assert part in text


def test_a_suggestion_is_offered_and_taken_only_when_asked_for(site, visit, study):
    page = visit(site.lead, f"{study}worksheet/")
    for keys, text in (
        (["Enter"], "partly bl"),
        (["Alt+ArrowDown", "Enter"], "Nozzle partly blocked"),
    ):
        cell(page, "3", "prevention").click()
        cell(page, "3", "cause").click()
        page.keyboard.type("partly bl" if len(keys) == 1 else "nozzle partly")
        expect(page.get_by_role("option", name="Nozzle partly blocked")).to_be_visible()
        for key in keys:
            page.keyboard.press(key)
        wait_until_saved(page)
        expect(cell(page, "3", "cause")).to_have_text(text)


def test_a_form_that_is_overtaken_keeps_what_was_typed(site, visit, study):
    chain = site.lead.call("GET", f"{study}chains/")["results"][0]["id"]
    page = visit(site.lead, f"{study}control-plan/{chain}/")
    site.expert.call(
        "PATCH", f"{study}control-plan/{chain}/", {"machine": "Theirs", "frequency": "Hourly"}
    )
    page.get_by_label("Machine or tool").fill("Mine")
    press(page, "Save")
    expect(page.locator(".errorlist")).to_contain_text("It is now: Theirs")
    press(page, "Save")
    details = site.lead.call("GET", f"{study}control-plan/")["results"][0]["details"]
    assert (details["machine"], details["frequency"]) == ("Mine", "Hourly")
