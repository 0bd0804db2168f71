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
