from playwright.sync_api import expect

from tests.browser.gestures import press, uploaded

SHEET = """No,Failure mode,S,O,D,Line,Trial
1,Leak,7,3,2,Left,25/03/2026
2,Crack,9,2,4,Right,01/04/2026
3,Dent,3,4,2,Left,
4,Stain,2,2,2,Right,
"""


def columns_of(site, study):
    listed = site.lead.call("GET", f"{study}columns/")["results"]
    return [(x["name"], x["kind"], x["choices"]) for x in listed]


def test_a_lead_adds_and_changes_columns_and_enter_only_saves(site, visit, study):
    site.lead.call("POST", f"{study}columns/", {"name": "Supplier"})
    page = visit(site.lead, f"{study}columns/")
    new = page.get_by_role("group", name="Add a column")
    expect(new.get_by_label("Choices")).to_be_hidden()
    new.get_by_label("Name").fill("Shift")
    new.get_by_label("Kind").select_option("Choice")
    new.get_by_label("Choices").fill("Early\nLate")
    new.get_by_label("Name").press("Enter")
    page.get_by_label("Choice: Late").fill("Night")
    with page.expect_navigation():
        page.get_by_role("button", name="Move Shift up").press("Enter")
    expect(page.get_by_label("Choice: Night")).to_be_visible()
    assert columns_of(site, study) == [
        ("Shift", "choice", ["Early", "Night"]),
        ("Supplier", "text", []),
    ]


def test_unknown_columns_are_made_custom_ones_in_the_preview(site, visit):
    page = visit(site.lead, "studies/import/")
    uploaded(page, SHEET)
    page.locator("#column-F").select_option("custom")
    expect(page.locator("#reading")).to_contain_text("Line: one of Left · Right")
    page.locator("#column-G").select_option("custom_date")
    expect(page.locator("#rows")).to_contain_text("2026-04-01")
    press(page, "Import")
    page.wait_for_url(lambda url: "/studies/" in url)
    study = f"studies/{page.url.split('/')[4]}/"
    assert columns_of(site, study) == [("Line", "choice", ["Left", "Right"]), ("Trial", "date", [])]
