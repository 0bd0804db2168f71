import pytest
from playwright.sync_api import expect

from tests.browser.gestures import answer_dialog, cell, open_tab, paste, press, wait_until_saved


@pytest.fixture
def page(site, study, visit):
    return visit(site.lead, f"{study}worksheet/")


@pytest.fixture
def stored(site, study):
    def column(field):
        lines = site.lead.call("GET", f"{study}worksheet/")["results"]
        if field in "SOD":
            return [line["ratings"][field]["value"] for line in lines]
        return [line["failure_mode" if field == "name" else "chain"][field] for line in lines]

    return column


def row_menu(page, name):
    page.locator("#row-menu summary").click()
    page.locator("#row-menu").get_by_role("button", name=name).click()


def expect_codes(page, *codes):
    expect(page.locator("tr[data-chain] .code")).to_have_text(list(codes))


def test_someone_working_alone_types_ratings_and_ranks_without_a_round(site, visit):
    made = site.lead.call("POST", "studies/", {"name": "Alone"})
    page = visit(site.lead, f"studies/{made['id']}/worksheet/")
    press(page, "Add the first process")
    page.keyboard.type("Welding\n")
    page.keyboard.press("Control+Enter")
    # Typed at once, while the row is still on its way.
    for text in ("Porous seam", "Leak", "8", "", "Damp wire", "", "3", "", "4"):
        page.keyboard.type(text)
        page.keyboard.press("Tab")
    expect(page.locator("td.rpn")).to_have_text("96")
    expect(page.locator(".process .name")).to_have_text("Welding")
    wait_until_saved(page)
    open_tab(page, "Priorities")
    expect(page.locator("#list tbody tr")).to_contain_text(["Porous seam"])
    expect(page.locator("#list .score")).to_have_text("96")
    assert "round" not in page.locator("main").text_content().lower()


def test_editing_in_place_can_be_cancelled_and_undone(page, stored):
    cell(page, 1, "cause").click()
    page.keyboard.type("Never mind")
    page.keyboard.press("Escape")
    page.keyboard.press("Enter")
    page.keyboard.press("Alt+Enter")
    page.keyboard.type("<b>or worn</b>\n")
    expect(cell(page, 1, "cause")).to_have_attribute("data-save", "saved")
    assert stored("cause")[0] == "Nozzle partly blocked\n<b>or worn</b>"
    expect(page.locator(".grid b")).to_have_count(0)
    page.keyboard.press("Control+z")
    wait_until_saved(page)
    assert stored("cause")[0] == "Nozzle partly blocked"


def test_renaming_a_failure_mode_shows_on_all_its_rows(page):
    cell(page, 2, "name").click()
    page.keyboard.type("Low fill\n")
    expect(cell(page, 1, "name")).to_have_text("Low fill")


@pytest.mark.parametrize(
    ("choice", "outcome"),
    [("Keep both", "First\nSecond"), ("Save mine", "Second"), ("Keep theirs", "First")],
)
def test_the_second_of_two_editors_is_told_and_sees_both_texts(
    site, study, visit, page, stored, choice, outcome
):
    other = visit(site.expert, f"{study}worksheet/")
    # The first is saved while the second is typing, whose grid follows before they press Enter.
    cell(page, 1, "cause").click()
    page.keyboard.type("Second")
    cell(other, 1, "cause").click()
    other.keyboard.type("First\nBelow\n")
    expect(cell(page, 2, "cause")).to_have_text("Below")
    page.keyboard.press("Enter")
    expect(page.get_by_role("dialog").get_by_text("First")).to_be_visible()
    expect(page.get_by_label("Yours")).to_have_value("Second")
    answer_dialog(page, choice)
    wait_until_saved(page)
    assert stored("cause")[0] == outcome


def test_a_clash_on_a_rating_is_settled_too(site, study, page, stored):
    rating = {"chain": "1", "criterion": "S", "value": 4}
    cell(page, 1, "S").click()
    page.keyboard.type("9")
    site.lead.call("PATCH", f"{study}worksheet/", {"ratings": [rating, rating | {"chain": "2"}]})
    expect(cell(page, 2, "S")).to_have_text("4")
    page.keyboard.press("Enter")
    expect(page.get_by_role("dialog").locator(".notice")).to_have_text("4")
    answer_dialog(page, "Save mine")
    wait_until_saved(page)
    assert stored("S")[0] == 9


def test_a_rating_off_the_scale_stays_in_its_cell_as_failed(page, stored):
    cell(page, 1, "S").click()
    page.keyboard.type("11\n")
    expect(cell(page, 1, "S")).to_have_attribute("data-save", "failed")
    expect(cell(page, 1, "S")).to_have_text("11")
    expect(page.locator("#status")).to_contain_text("“11” is not on the scale")
    cell(page, 1, "S").click()
    page.keyboard.type("4-6\n")
    wait_until_saved(page)
    assert stored("S") == [5, None, None]


def test_an_edit_made_offline_is_saved_when_the_server_is_back(page, stored):
    page.context.set_offline(True)
    cell(page, 1, "notes").click()
    page.keyboard.type("Ask the supplier\n")
    expect(cell(page, 1, "notes")).to_have_attribute("data-save", "failed")
    page.context.set_offline(False)
    wait_until_saved(page)
    assert stored("notes")[0] == "Ask the supplier"


def test_rows_are_duplicated_reordered_and_moved(page, stored):
    cell(page, 1, "cause").click()
    row_menu(page, "Duplicate")
    expect_codes(page, "1", "4", "2", "3")
    page.keyboard.press("Alt+ArrowDown")
    expect_codes(page, "1", "2", "4", "3")
    row_menu(page, "Move to")
    page.get_by_role("dialog").get_by_label("Failure mode").select_option(index=1)
    answer_dialog(page, "Move")
    expect_codes(page, "1", "2", "3", "4")
    page.locator(".process .name").last.click()
    row_menu(page, "Move up")
    expect_codes(page, "3", "4", "1", "2")
    assert stored("code") == ["3", "4", "1", "2"]


def test_deleting_a_rated_row_asks_first_and_can_be_undone(page, stored):
    cell(page, 1, "S").click()
    page.keyboard.type("7\t")
    row_menu(page, "Delete")
    answer_dialog(page, "Cancel")
    assert stored("code") == ["1", "2", "3"]
    row_menu(page, "Delete")
    answer_dialog(page, "Delete")
    expect_codes(page, "2", "3")
    press(page, "Undo")
    expect_codes(page, "1", "2", "3")
    assert stored("S") == [7, None, None]


def test_a_column_pasted_over_cells_fills_them_and_copies_back(page, stored):
    cell(page, 1, "O").click()
    paste(page, "3\r\n5\r\n2\r\n")
    wait_until_saved(page)
    assert stored("O") == [3, 5, 2]
    page.keyboard.press("Shift+ArrowDown")
    page.keyboard.press("Shift+ArrowLeft")
    page.keyboard.press("Control+c")
    assert page.evaluate("navigator.clipboard.readText()") == "Weekly nozzle rinse\t3\n\t5"


def test_a_paste_with_a_bad_rating_names_its_row_and_adds_nothing(page, stored):
    rows = 'Failure mode\tDetection\tSeverity\tOcc\tDet\tSeverity\nTorn\t"6" gauge\t{}\t2\t3\t1\n'
    cell(page, 3, "name").click()
    paste(page, rows.format(12))
    expect(page.locator("#paste-left-out")).to_contain_text("Not taken in: Severity")
    answer_dialog(page, "Add 1 row")
    expect(page.locator("#paste-errors")).to_contain_text("Row 2, Severity: “12” is not on")
    assert len(stored("code")) == 3
    page.locator("#paste-text").fill(rows.format(8))
    answer_dialog(page, "Add 1 row")
    expect_codes(page, "1", "2", "3", "4")
    added = [stored(field)[3] for field in ("name", "detection", "S", "O", "D")]
    assert added == ["Torn", '"6" gauge', 8, 2, 3]


def test_columns_of_figures_without_headings_are_never_guessed(page):
    page.locator("#add-menu summary").click()
    press(page, "Paste from Excel")
    page.locator("#paste-text").fill("Torn\t3\t8\t2\nBent\t1\t4\t5")
    expect(page.get_by_label("Column 1")).to_have_value("failure_mode")
    expect(page.get_by_label("Column 2")).to_have_value("")
    expect(page.locator("#paste-add")).to_be_disabled()


def test_search_and_filters_narrow_the_rows_and_stay_in_the_address(page):
    page.get_by_label("Filter rows").fill("checkweigher SHIFT")
    page.keyboard.press("Enter")
    expect_codes(page, "2")
    page.get_by_role("link", name="Clear").click()
    page.wait_for_load_state()
    page.get_by_label("Process", exact=True).select_option(label="Capping")
    expect_codes(page, "3")
    page.reload()
    expect_codes(page, "3")


def test_typing_down_a_column_skips_processes_and_stops_at_the_end(site, study, page, stored):
    cell(page, 1, "S").click()
    page.keyboard.type("7\n6\n5\n4\n3\n")
    expect(page.locator("#status")).to_contain_text("Not entered: 4 3")
    expect(cell(page, 3, "S")).to_have_attribute("data-save", "saved")
    assert stored("S") == [7, 6, 5]
    assert {p["function"] for p in site.lead.call("GET", f"{study}processes/")["results"]} == {""}


def test_typing_down_a_column_carries_on_over_the_next_page(site, study, page):
    rows = [{"process": "Capping", "failure_mode": f"Mode {n}"} for n in range(200)]
    site.lead.call("POST", f"{study}worksheet/rows/", {"rows": rows})
    page.reload()
    cell(page, 147, "O").click()
    page.keyboard.type("4\n5\n6\n7\n")
    expect(cell(page, 150, "O")).to_have_attribute("data-save", "saved")
    lines = site.lead.call("GET", f"{study}worksheet/")["results"][146:150]
    assert [line["ratings"]["O"]["value"] for line in lines] == [4, 5, 6, 7]


def test_typing_meant_for_a_row_that_could_not_be_added_overwrites_nothing(page):
    page.context.set_offline(True)
    cell(page, 1, "cause").click()
    page.keyboard.press("Control+Enter")
    page.keyboard.type("New cause\n", delay=30)
    expect(page.locator("#status")).to_contain_text("Not entered: New cause")
    expect(cell(page, 1, "cause")).to_have_text("Nozzle partly blocked")


def test_a_question_waits_for_a_pause_and_takes_no_keys_from_the_next_cell(
    site, study, page, stored
):
    row = site.lead.call("GET", f"{study}chains/")["results"][0]["id"]
    cell(page, 1, "notes").click()
    page.keyboard.type("Mine")
    site.expert.call("PATCH", f"{study}chains/{row}/", {"notes": "Theirs"})
    with page.expect_response(lambda reply: reply.status == 409):
        page.keyboard.type("\nFor the", delay=40)
    page.keyboard.type(" second row\n", delay=40)
    expect(page.get_by_label("Yours")).to_have_value("Mine")
    answer_dialog(page, "Keep theirs")
    expect(cell(page, 2, "notes")).to_have_attribute("data-save", "saved")
    assert stored("notes") == ["Theirs", "For the second row", ""]
    page.keyboard.press("Control+z")
    wait_until_saved(page)
    page.keyboard.press("Control+z")
    expect(page.locator("#status")).to_have_text("There is nothing to undo.")
    assert stored("notes") == ["Theirs", "", ""]


def test_a_column_that_runs_past_the_last_row_is_not_pasted(page, stored):
    cell(page, 2, "O").click()
    paste(page, "3\n5\n2\n")
    expect(page.locator("#status")).to_contain_text("Nothing was pasted")
    assert stored("O") == [None, None, None]
