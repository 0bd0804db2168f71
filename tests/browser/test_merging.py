from playwright.sync_api import expect

from tests.browser.gestures import cell, press, uploaded
from tests.browser.test_every_page import violations
from tests.support.sheets import filled_in


def exported(page, study, kind="xlsx"):
    return page.request.get(f"/{study}export/?as={kind}").body()


def test_the_preview_asks_about_each_conflict_before_it_imports(site, visit, study):
    page = visit(site.lead, f"{study}import/")
    theirs = {"1": {"Potential cause": "Their nozzle"}, "2": {"Potential cause": "Their tank"}}
    edited = filled_in(exported(page, study), theirs)
    for chain in site.lead.call("GET", f"{study}chains/")["results"]:
        site.lead.call("PATCH", f"{study}chains/{chain['id']}/", {"cause": f"Ours {chain['code']}"})
    uploaded(page, edited, "back.xlsx")
    confirming = page.get_by_role("button", name="Import", exact=True)
    expect(page.locator(".conflicts tbody tr").first).to_contain_text("Nozzle partly blocked")
    expect(confirming).to_be_disabled()
    assert violations(page) == []
    page.wait_for_load_state()
    press(page, "Take all of the file's")
    expect(confirming).to_be_enabled()
    page.get_by_role("radio", name="Ours 2").check()
    expect(confirming).to_be_disabled()
    press(page, "Use these choices")
    press(page, "Import")
    for code, cause in (("1", "Their nozzle"), ("2", "Ours 2"), ("3", "Ours 3")):
        expect(cell(page, code, "cause")).to_contain_text(cause)


def test_the_preview_asks_about_an_export_of_another_study(site, visit, study):
    other = f"studies/{site.lead.call('POST', 'studies/', {'name': 'Other'})['id']}/"
    page = visit(site.lead, f"{other}import/")
    uploaded(page, exported(page, study, "csv"))
    expect(page.get_by_role("heading", name="export of another study")).to_be_visible()
    expect(page.get_by_role("button", name="Import", exact=True)).to_be_disabled()
    page.get_by_label("Add them all as new chains").check()
    press(page, "Use these choices")
    press(page, "Import")
    expect(cell(page, "3", "cause")).to_contain_text("Capping head hits the neck")
