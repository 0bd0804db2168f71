from playwright.sync_api import expect

from tests.browser.gestures import open_tab, press


def test_from_a_characteristic_through_an_action_to_its_line_of_the_plan(site, visit, study):
    ratings = [{"chain": "2", "criterion": key, "value": 6} for key in "SOD"]
    site.lead.call("PATCH", f"{study}worksheet/", {"ratings": ratings})
    site.lead.call("POST", f"{study}actions/", {"chain": "2", "description": "Fit a regulator"})
    page = visit(site.lead, f"{study}control-plan/")
    page.get_by_role("link", name="Add a characteristic").click()
    page.get_by_label("It belongs to").select_option(label="Filling")
    press(page, "Continue")
    page.get_by_label("Name").fill("Fill level")
    page.get_by_label("Special class").fill("SC")
    page.get_by_label("Nozzle partly blocked").check()
    page.get_by_label("Tank pressure").check()
    press(page, "Save")
    page.get_by_label("Stage of the plan").select_option("production")
    press(page, "Set the stage")
    expect(page.locator("#stage")).to_contain_text("Production")
    expect(page.locator("tbody tr")).to_have_count(2)

    open_tab(page, "Actions")
    expect(page.locator("tbody tr")).to_contain_text("SC")
    page.get_by_role("link", name="Fit a regulator").click()
    page.get_by_label("Status").select_option("completed")
    press(page, "Save")
    page.get_by_label("The control").fill("Pressure regulator")
    press(page, "Make it the control")
    open_tab(page, "Control plan")
    expect(page.locator("tbody tr").first.locator(".control")).to_have_text(
        ["Weekly nozzle rinse", "Pressure regulator", "Checkweigher on every bottle"]
    )
    open_tab(page, "Overview")
    expect(page.locator("main")).to_contain_text("1 rating is to review")
