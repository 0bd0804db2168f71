from playwright.sync_api import expect

from tests.browser.gestures import answer_dialog, cell, open_tab, press, wait_until_saved
from tests.browser.test_every_page import violations
from tests.support.invented import ACTION


def place(page, name):
    return page.get_by_role("navigation", name="Study").get_by_role("link", name=name, exact=True)


def test_ctrl_k_jumps_from_the_grid_to_a_chain_and_on_to_a_page(site, study, visit):
    page = visit(site.lead, f"{study}worksheet/")
    cell(page, "1", "cause").click()
    page.keyboard.press("Control+k")
    page.keyboard.type("underfilled")
    options = page.get_by_role("group", name="Chains").get_by_role("option")
    expect(options.first).to_have_attribute("aria-selected", "true")
    assert violations(page) == []
    page.keyboard.press("Escape")
    expect(cell(page, "1", "cause")).to_be_focused()
    expect(cell(page, "1", "cause")).to_have_text("Nozzle partly blocked")

    page.keyboard.press("Control+k")
    page.keyboard.type("underfilled")
    expect(options.first).to_have_attribute("aria-selected", "true")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator('tr[data-code="2"] :focus')).to_be_visible()

    # With no wait for the list: Enter must mean the match of the whole text.
    page.keyboard.press("Control+k")
    page.keyboard.type("history\n")
    page.wait_for_url(f"**/{study}history/")


def test_help_opens_at_the_pages_section_and_keeps_what_was_typed(site, study, visit):
    page = visit(site.lead, f"{study}findings/")
    page.get_by_label("Note").fill("Half a thought")
    page.keyboard.press("F1")
    panel = page.get_by_role("dialog", name="Help")
    expect(panel.get_by_role("heading", name="Audit")).to_be_in_viewport()
    assert violations(page) == []
    panel.get_by_role("link", name="All topics").click()
    panel.get_by_role("link", name="Hiding names").click()
    expect(panel.get_by_role("heading", name="Hiding names", level=2)).to_be_focused()
    press(panel, "Back")
    expect(panel.get_by_role("heading", name="For programmers")).to_be_attached()
    page.keyboard.press("Escape")
    expect(page.get_by_label("Note")).to_be_focused()
    expect(page.get_by_label("Note")).to_have_value("Half a thought")


def test_a_jump_asks_before_it_leaves_unsaved_input(site, study, visit):
    page = visit(site.lead, f"{study}findings/")
    page.get_by_label("Note").fill("Half a thought")
    page.keyboard.press("Control+k")
    page.keyboard.type("history\n")
    answer_dialog(page, "Keep editing")
    expect(page.get_by_label("Note")).to_have_value("Half a thought")


def test_search_and_help_say_so_when_the_server_is_gone(site, study, visit):
    page = visit(site.lead, f"{study}team/")
    page.context.set_offline(True)
    for key in ("Control+k", "F1"):
        page.keyboard.press(key)
        expect(page.get_by_role("dialog")).to_contain_text("The server cannot be reached.")
        page.keyboard.press("Escape")


def test_the_counts_follow_answers_without_a_reload(site, study, visit):
    site.lead.call("POST", f"{study}actions/", ACTION | {"owner": None, "due": "2020-01-01"})
    site.lead.call("POST", f"{study}rounds/", {})
    page = visit(site.expert, f"{study}rounds/1/rate/")
    expect(place(page, "Actions")).to_have_accessible_description("1 action is late")
    expect(place(page, "Rounds")).to_contain_text("9 left")
    page.keyboard.press("5")  # One severity serves chains 1 and 2, which share their effect.
    wait_until_saved(page)
    expect(place(page, "Rounds")).to_contain_text("7 left")


def test_on_a_phone_the_side_bar_is_behind_a_button(site, study, visit):
    page = visit(site.expert, f"{study}history/", phone=True)
    expect(place(page, "Team")).to_be_hidden()
    press(page, "Menu")
    assert violations(page) == []
    page.keyboard.press("Escape")
    open_tab(page, "Team")
    expect(page.get_by_role("heading", level=1)).to_have_text("Team")
