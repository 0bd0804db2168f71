import re

import pytest
from playwright.sync_api import expect

from tests.browser.gestures import cell, open_tab, press, uploaded
from tests.support.sheets import cells_of, filled_in, table, xlsx

HEADINGS = "Step|Failure mode|S|Cause|O|D|RPN\n"


def test_a_workbook_is_previewed_changed_and_imported(site, visit):
    sheets = {
        "Line A": table(HEADINGS + "Weld|Pore|9|Wet gas|2|7|126"),
        "Line B": table(HEADINGS + "Press|Crack|8|Worn die|3|2|84"),
    }
    page = visit(site.lead, "studies/import/")
    before = site.lead.call("GET", "studies/")["count"]
    uploaded(page, xlsx(sheets), "lines.xlsx")
    expect(page.locator("#doubts")).to_contain_text("These hold tables too: Line B")
    page.get_by_label("Sheet", exact=True).select_option("Line B")
    expect(page.locator("#doubts")).to_contain_text("G2The stated RPN is 84")
    page.locator("#column-E").select_option("D")
    expect(page.locator("#rows tbody td").last).not_to_have_text("48")
    page.locator("#column-F").select_option("O")
    expect(page.locator("#rows tbody td").last).to_have_text("48")
    page.get_by_label("Name of the study").fill("Press line")
    assert site.lead.call("GET", "studies/")["count"] == before
    press(page, "Import")
    expect(page.locator("#list tbody .number")).to_have_text(["1", "48", "8", "2", "3"])
    expect(page.locator(".place")).to_have_text("Press line")


def test_a_choice_made_before_the_script_has_arrived_is_previewed_too(site, visit):
    page, held = visit(site.lead, "studies/import/"), []
    uploaded(page, (HEADINGS + "Press|Crack|8|Worn die|3|2|48").replace("|", ","))
    expect(page.locator("#rows tbody td").last).to_have_text("48")
    page.route("**/import_preview.js", lambda route: held.append(route), times=1)
    with page.expect_request("**/import_preview.js"):
        page.reload(wait_until="commit")
    page.locator("#column-E").select_option("D")
    held[0].continue_()
    expect(page.locator("#rows tbody td").last).not_to_have_text("48")


LONG = "Failure mode,Effect,Cause,Severity,Occurrence,Detection,Line,Shift,Lot,Fixture\n" + "".join(
    f"Mode {n},Scrap,Wear,{'?!' if n == 40 else 7},2,3,Left,Day,L{n},Jig\n" for n in range(2, 60)
)


@pytest.mark.parametrize("phone", [False, True])
def test_a_role_is_changed_from_the_keyboard_and_nothing_moves(site, visit, phone):
    page = visit(site.lead, "studies/import/", phone=phone)
    uploaded(page, LONG)
    role = page.get_by_label("What column J holds")
    role.focus()
    page.locator("#sheet0").evaluate("sheet => (sheet.scrollTop = 120)")
    before = role.bounding_box()
    role.press("l")
    expect(role).to_have_value("ignore")
    page.wait_for_url(re.compile("column-J=ignore"))
    expect(page.locator("#sheet0-J")).to_contain_text("Your choice")
    expect(role).to_be_focused()
    after = role.bounding_box()
    assert (after["x"], after["y"]) == pytest.approx((before["x"], before["y"]), abs=2)
    assert page.locator("#sheet0").evaluate("sheet => sheet.scrollTop") == 120
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    page.reload()
    expect(role).to_have_value("ignore")


def test_a_doubt_leads_to_its_cell_and_back(site, visit):
    page = visit(site.lead, "studies/import/")
    uploaded(page, LONG)
    page.locator("#doubts").get_by_role("link", name="D40").press("Enter")
    expect(page.locator("#sheet0-D40")).to_be_focused()
    expect(page.locator("#sheet0-D40")).to_be_in_viewport()
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator("#doubts tr:focus")).to_contain_text("D40")


def test_nothing_is_confirmed_while_the_server_has_not_answered(site, visit):
    page = visit(site.lead, "studies/import/")
    uploaded(page, LONG)
    page.route("**/uploads/*/?*", lambda route: route.abort(), times=1)
    page.locator("#column-F").select_option("ignore")
    expect(page.locator("#reading-status")).to_contain_text("The server did not answer")
    expect(page.locator("#confirm button")).to_be_disabled()
    press(page, "Read it again")
    expect(page.locator("#rows tbody td").last).to_have_text("14")
    expect(page.locator("#confirm button")).to_be_enabled()


def test_unknown_headings_are_explained_once_and_offered_the_next_time(site, visit):
    page = visit(site.lead, "studies/import/")
    uploaded(page, "Vika,Vakavuus,Yleisyys\nHuokonen,9,2")
    press(page, "Row 1 holds the headings")
    for column, role in (("A", "failure_mode"), ("B", "S"), ("C", "O")):
        page.locator(f"#column-{column}").select_option(role)
    expect(page.locator("#rows tbody td").last).to_have_text("18")
    press(page, "Import")
    page.wait_for_url("**/list/")
    page.goto("/studies/import/")
    uploaded(page, "Yleisyys,Vika,Vakavuus\n3,Halkeama,8")
    expect(page.locator("#confirm button")).to_be_disabled()
    page.get_by_role("link", name="Use my corrections").click()
    expect(page.locator("#rows tbody .number")).to_have_text(["2", "8", "3", "24"])


def test_a_large_file_goes_to_the_worker(site, visit):
    page = visit(site.lead, "studies/import/")
    uploaded(page, "Failure,S,O,D\n" + "".join(f"Mode {n},7,2,3\n" for n in range(1500)))
    press(page, "Import")
    page.wait_for_url("**/list/", timeout=60_000)
    expect(page.locator("#list tbody tr")).to_have_count(100, timeout=60_000)
    assert site.lead.call("GET", f"studies/{page.url.split('/')[4]}/chains/")["count"] == 1500


def test_an_export_is_edited_and_comes_back_into_its_study(site, visit, study):
    page = visit(site.lead, f"{study}worksheet/")
    page.get_by_text("Export", exact=True).click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Excel, AIAG & VDA").click()
    edited = filled_in(download.value.path().read_bytes(), {"2": {"Severity (S) of FE": 9}})
    page.goto(f"/{study}import/")
    uploaded(page, edited)
    expect(page.locator("main")).to_contain_text("Rating typed: 2, Severity")
    press(page, "Import")
    page.wait_for_url("**/list/")
    open_tab(page, "Worksheet")
    expect(cell(page, "2", "S")).to_contain_text("9")


def test_a_file_that_cannot_be_read_says_why(site, visit):
    page = visit(site.lead, "studies/import/")
    uploaded(page, b"%PDF-1.7")
    expect(page.get_by_role("alert")).to_contain_text("This is a PDF document")


def test_one_process_and_a_revision_are_offered_as_workbooks(site, visit, study):
    site.lead.call("POST", f"{study}revisions/", {"acknowledge_warnings": True})
    process = site.lead.call("GET", f"{study}processes/")["results"][0]
    page = visit(site.lead, f"{study}worksheet/")
    expect(page.get_by_text("Only this process")).to_have_count(0)
    page.goto(f"/{study}worksheet/?process={process['id']}")
    page.get_by_text("Export", exact=True).click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Only this process, AIAG & VDA").click()
    assert "This is one process" in str(cells_of(download.value.path().read_bytes())["FMEA"])
    page.goto(f"/{study}revisions/1/")
    page.get_by_text("Export this revision").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Excel, AIAG & VDA").click()
    assert "Revision 1, frozen" in str(cells_of(download.value.path().read_bytes())["FMEA"])
