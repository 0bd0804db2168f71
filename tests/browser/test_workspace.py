"""The worksheet's filters, its side panel, and the keys that a spreadsheet has."""

import pytest
from playwright.sync_api import expect

from tests.browser.gestures import cell, open_tab, paste, press, wait_until_saved
from tests.browser.grid_gestures import type_cells
from tests.support.invented import ACTION

# By the table: L, M and H. The RPNs are 24, 144 and 350.
RATINGS = {"1": (4, 2, 3), "2": (6, 6, 4), "3": (10, 5, 7)}


@pytest.fixture
def page(site, study, visit):
    ratings = [
        {"chain": code, "criterion": key, "value": value}
        for code, values in RATINGS.items()
        for key, value in zip("SOD", values, strict=True)
    ]
    site.lead.call("PATCH", f"{study}worksheet/", {"ratings": ratings})
    return visit(site.lead, f"{study}worksheet/")


@pytest.fixture
def stored(site, study):
    return lambda field: [x[field] for x in site.lead.call("GET", f"{study}chains/")["results"]]


def expect_codes(page, *codes):
    expect(page.locator("tr[data-chain] .code")).to_have_text(list(codes))


def test_a_sorted_row_stays_under_the_cursor_while_its_priority_follows(page):
    page.get_by_role("link", name="RPN", exact=True).click()
    expect_codes(page, "3", "2", "1")
    cell(page, 3, "O").click()
    page.keyboard.type("1\n")
    expect(page.locator("[data-chip=high]")).to_have_text("0")
    expect(page.locator('tr[data-code="3"] .priority')).to_have_text("L")
    expect_codes(page, "3", "2", "1")
    page.reload()
    expect_codes(page, "2", "3", "1")


def test_filters_columns_folds_and_the_panel_are_as_i_left_them(page):
    page.locator(".process .code").first.click()
    expect(page.locator(".process .name").first).to_contain_text("2 chains")
    page.locator("#columns-menu summary").click()
    page.get_by_label("Prevention control").uncheck()
    expect(cell(page, 3, "prevention")).to_have_count(0)
    expect(page.get_by_label("Prevention control")).to_be_focused()
    with page.expect_response("**/view/"):
        press(page, "Details")
    page.get_by_role("link", name="No action 3").click()
    expect_codes(page, "1", "2", "3")
    page.get_by_role("link", name="High 1").click()
    expect_codes(page, "3")

    open_tab(page, "Team")
    open_tab(page, "Worksheet")
    expect(page.locator(".chips [aria-current=true]")).to_have_text(["High 1", "No action 1"])
    expect(cell(page, 3, "prevention")).to_have_count(0)
    expect(page.locator("#panel")).to_be_hidden()
    page.get_by_role("link", name="Clear").click()
    expect(page.get_by_role("link", name="Clear")).to_have_count(0)
    page.wait_for_load_state()
    expect_codes(page, "3")
    for key in ("Control+Home", "PageUp", "Enter"):
        page.keyboard.press(key)
    expect_codes(page, "1", "2", "3")


def test_an_action_goes_from_its_cell_through_the_panel_to_completion(site, study, page):
    page.locator('tr[data-code="3"] .acts').click(position={"x": 100, "y": 40})
    page.keyboard.type("Fit a torque limiter\n")
    page.keyboard.press("Escape")
    expect(page.locator("#panel")).to_contain_text("Fit a torque limiter")
    page.keyboard.press("F6")
    expect(page.locator("#panel")).to_be_focused()
    page.get_by_text("Owner and date", exact=True).click()
    entry = page.locator("#panel .entry").first
    entry.get_by_label("Owner").select_option(label="Quality expert")
    entry.get_by_label("Due").fill("2020-01-31")
    entry.get_by_role("button", name="Save").click()
    expect(page.locator(".act")).to_contain_text("Quality expert")
    expect(page.locator(".act")).to_contain_text("days late")
    press(page, "Complete")
    expect(page.locator(".act")).to_contain_text("Completed")
    page.keyboard.press("Escape")
    expect(page.locator('tr[data-code="3"] .acts')).to_be_focused()


def test_a_half_written_comment_waits_through_other_chains_and_colleagues(site, study, page):
    box = page.get_by_label("Add a comment, under your name")
    box.fill("Same nozzle")
    site.expert.call("POST", f"{study}actions/", ACTION | {"owner": None})
    expect(page.locator("#panel")).to_contain_text("Fit a finer filter")
    expect(box).to_be_focused()
    cell(page, 3, "cause").click()
    expect(page.locator("#panel h2")).to_have_text("Glass chip in the bottle")
    expect(box).to_have_value("")
    cell(page, 1, "cause").click()
    expect(box).to_have_value("Same nozzle")
    box.press("Control+Enter")
    page.get_by_text("Edit or delete").click()
    page.get_by_label("Your comment").fill("Same nozzle as on line 2")
    page.keyboard.press("Control+Enter")
    expect(page.locator("[data-part=comments]")).to_contain_text("edited")
    expect(page.locator("[data-part=comments] p.text")).to_have_text("Same nozzle as on line 2")
    expect(box).to_have_value("")


def test_fill_down_is_undone_and_redone(page, stored):
    cell(page, 1, "prevention").click()
    for key in ("Control+Shift+ArrowDown", "Control+d"):
        page.keyboard.press(key)
    wait_until_saved(page)
    filled = ["Weekly nozzle rinse"] * 3
    assert stored("prevention") == filled
    page.keyboard.press("Control+z")
    wait_until_saved(page)
    assert stored("prevention") == ["Weekly nozzle rinse", "", "Head height set with a gauge"]
    page.keyboard.press("Control+y")
    wait_until_saved(page)
    assert stored("prevention") == filled
    page.keyboard.press("Control+Shift+z")
    expect(page.locator("#status")).to_have_text("There is nothing to redo.")


def test_replace_shows_each_change_first_and_is_undone_in_one_step(page, stored):
    before = stored("detection")
    page.keyboard.press("Control+h")
    type_cells(page, "BOTTLE\t<b>can")
    expect(page.locator("#replace ins").first).to_have_text("<b>can")
    # Two modes, and three detection controls.
    expect(page.locator("#replace-apply")).to_have_text("Replace in 5 cells")
    assert stored("detection") == before
    page.get_by_label("Chain 2, Detection control").uncheck()
    press(page, "Replace in 4 cells")
    expect(cell(page, 3, "name")).to_have_text("Glass chip in the <b>can")
    changed = ["Checkweigher on every <b>can", before[1], "Visual check of one <b>can an hour"]
    assert stored("detection") == changed
    wait_until_saved(page)
    page.keyboard.press("Control+z")
    expect(cell(page, 3, "name")).to_have_text("Glass chip in the bottle")
    expect(page.locator(".grid .review")).to_have_count(0)
    assert stored("detection") == before


def test_custom_cells_take_a_choice_and_refuse_what_is_no_date(site, study, page, stored):
    for column in (
        {"name": "Line", "kind": "choice", "choices": ["East", "West"]},
        {"name": "Checked", "kind": "date"},
    ):
        site.lead.call("POST", f"{study}columns/", column)
    page.reload()
    cell(page, 1, "custom.line").click()
    page.keyboard.press("Enter")
    page.get_by_role("option", name="West").click()
    type_cells(page, "\tsoon\n")
    expect(page.locator("#status")).to_contain_text("takes a date")
    cell(page, 1, "custom.checked").click()
    page.keyboard.type("2027-03-31\n")
    wait_until_saved(page)
    assert stored("custom")[0] == {"line": "West", "checked": "2027-03-31"}


def test_clicks_and_keys_that_come_before_the_scripts_are_not_lost(site, study, visit, stored):
    page, waiting = visit(site.lead, "", waits_for_scripts=False), []
    page.route("**/worksheet/main.js", lambda route: waiting.append(route))
    page.goto(f"/{study}worksheet/", wait_until="commit")
    cell(page, 2, "prevention").click()
    page.keyboard.type("Regulator\nGauge")
    assert page.locator(".grid [tabindex='0']").count() == 0
    waiting[0].continue_()
    expect(page.locator(".grid textarea")).to_have_value("Gauge")
    page.keyboard.type(" block\n")
    expect(cell(page, 3, "prevention")).to_have_attribute("data-save", "saved")
    assert stored("prevention") == ["Weekly nozzle rinse", "Regulator", "Gauge block"]


def test_the_enter_that_confirms_a_word_stays_in_the_cell_as_safari_sends_it(page, stored):
    browser = page.context.new_cdp_session(page)
    cell(page, 1, "cause").click()
    for word in ("漏れ", "あり"):
        taken = {"type": "rawKeyDown", "windowsVirtualKeyCode": 229}
        browser.send("Input.dispatchKeyEvent", taken | {"key": "m"})
        browser.send(
            "Input.imeSetComposition", {"text": word, "selectionStart": 2, "selectionEnd": 2}
        )
        browser.send("Input.insertText", {"text": word})
        browser.send("Input.dispatchKeyEvent", taken | {"key": "Enter"})
    page.keyboard.press("Enter")
    wait_until_saved(page)
    assert stored("cause")[:2] == ["漏れあり", "Tank pressure drops at shift change"]


def test_early_keys_that_were_meant_for_a_dialog_go_there(site, study, visit):
    page, waiting = visit(site.lead, "", waits_for_scripts=False), []
    page.route("**/worksheet/main.js", lambda route: waiting.append(route))
    page.goto(f"/{study}worksheet/", wait_until="commit")
    cell(page, 1, "name").click()
    page.keyboard.press("Control+h")
    page.keyboard.type("nozzle\n")
    waiting[0].continue_()
    expect(page.get_by_label("Find", exact=True)).to_have_value("nozzle")
    expect(page.locator("#replace-apply")).to_have_text("Replace in 2 cells")
    expect(cell(page, 1, "name")).to_have_text("Underfilled bottle")


@pytest.mark.parametrize("code", [3, 1])
def test_a_click_and_typing_during_a_fold_reach_that_cell_or_none(page, stored, code):
    before, waiting = stored("cause"), []
    page.route("**/view/", lambda route: waiting.append(route))
    page.locator(".process .code").first.click()
    cell(page, code, "cause").click()
    page.keyboard.type("Thin\n")
    waiting[0].continue_()
    if code == 3:
        expect(cell(page, 3, "cause")).to_have_attribute("data-save", "saved")
        assert stored("cause") == [*before[:2], "Thin"]
    else:
        expect(page.locator("#status")).to_contain_text("Not entered: Thin")
        expect(page.locator("[data-save]")).to_have_count(0)


def test_a_pasted_action_is_offered_or_refused_and_keeps_its_cell_through_a_new_column(
    site, study, page, stored
):
    actions = page.locator('tr[data-code="1"] .acts')
    actions.click(position={"x": 100, "y": 40})
    paste(page, "Fit a sensor\tOne\nTrain staff\tTwo")
    expect(page.locator("#status")).to_contain_text("Nothing was pasted")
    site.lead.call("POST", f"{study}columns/", {"name": "Line"})
    expect(cell(page, 1, "custom.line")).to_have_count(1)
    expect(actions).to_be_focused()
    paste(page, "Fit a sensor")
    page.keyboard.press("Enter")
    expect(actions).to_contain_text("Fit a sensor")
    assert stored("notes") == ["", "", ""]
