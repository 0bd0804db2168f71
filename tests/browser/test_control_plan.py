from playwright.sync_api import expect

from tests.browser.gestures import cell, open_tab, press, wait_until_saved
from tests.browser.grid_gestures import type_cells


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
    expect(page.locator("tbody tr:not(.process)")).to_have_count(2)

    open_tab(page, "Actions")
    expect(page.locator("tbody tr")).to_contain_text("SC")
    page.get_by_role("link", name="Fit a regulator").click()
    page.get_by_label("Status").select_option("completed")
    press(page, "Save")
    page.get_by_label("The control").fill("Pressure regulator")
    press(page, "Make it the control")
    open_tab(page, "Control plan")
    expect(page.locator("[data-characteristic]").locator(".control")).to_have_text(
        ["Weekly nozzle rinse", "Pressure regulator", "Checkweigher on every bottle"]
    )
    open_tab(page, "Overview")
    expect(page.locator("main")).to_contain_text("1 rating is to review")


def test_the_plan_is_edited_in_the_grid_with_its_keys_its_undo_and_its_colleagues(
    site, visit, study
):
    step = site.lead.call("GET", f"{study}processes/")["results"][0]["id"]
    level = {"process": step, "name": "Fill level", "chains": ["1", "2"]}
    site.lead.call("POST", f"{study}characteristics/", level)
    page, other = (visit(x, f"{study}control-plan/") for x in (site.expert, site.lead))

    def stored(field):
        lines = site.lead.call("GET", f"{study}control-plan/")["results"]
        return [(line | line["details"])[field] for line in lines]

    page.locator('[data-characteristic] [data-field="special_class"]').click()
    type_cells(page, "SC\t500 ± 5 ml\tScale\t5\t")
    page.keyboard.type("Hourly\n")
    page.keyboard.press("Control+d")
    expect(cell(other, 3, "frequency")).to_have_text("Hourly")
    assert stored("special_characteristic") == ["SC", ""]
    assert stored("specification") == ["500 ± 5 ml", ""]
    assert stored("frequency") == ["Hourly", "Hourly"]
    page.keyboard.press("Control+z")
    expect(cell(other, 3, "frequency")).to_have_text("")
    cell(page, 3, "detection").click()
    # The cell above only shows the controls of two chains.
    page.keyboard.press("Control+d")
    expect(cell(page, 3, "detection")).to_have_text("Visual check of one bottle an hour")
    page.keyboard.type("Camera\n")
    wait_until_saved(page)
    assert site.lead.call("GET", f"{study}chains/")["results"][2]["detection"] == "Camera"
