"""Two people in one worksheet."""

import pytest
from playwright.sync_api import expect

from tests.browser.gestures import answer_dialog, cell, wait_until_saved
from tests.browser.grid_gestures import type_cells


@pytest.fixture
def page(site, study, visit):
    return visit(site.lead, f"{study}worksheet/")


@pytest.fixture
def other(site, study, visit):
    return visit(site.expert, f"{study}worksheet/")


def chains(site, study):
    return site.lead.call("GET", f"{study}chains/")["results"]


def test_each_sees_the_others_edits_and_keeps_their_cursor_and_their_text(site, study, page, other):
    cell(page, 3, "cause").click()
    page.keyboard.type("Neck is thin")
    page.keyboard.press("Home")
    expect(other.get_by_role("img", name="Lead")).to_be_visible()
    expect(other.locator('tr[data-code="3"] .code')).to_have_attribute("data-visitor", "L")

    cell(other, 1, "cause").click()
    other.keyboard.type("Nozzle worn")
    other.keyboard.press("Control+Enter")
    other.keyboard.type("Foam on the floor\n")
    expect(cell(page, 1, "cause")).to_have_text("Nozzle worn")
    expect(cell(page, 4, "effect")).to_have_text("Foam on the floor")
    expect(page.locator("tr[data-chain] .code")).to_have_text(["1", "4", "2", "3"])
    expect(page.locator("[data-chip=all]")).to_have_text("4")

    expect(cell(page, 3, "cause").locator("textarea")).to_be_focused()
    page.keyboard.type("The ")
    page.keyboard.press("Tab")
    expect(cell(other, 3, "cause")).to_have_text("The Neck is thin")
    assert [x["cause"] for x in chains(site, study)][::3] == ["Nozzle worn", "The Neck is thin"]
    other.goto("/")
    expect(page.locator("#people")).to_be_hidden(timeout=40_000)


def test_a_mode_renamed_in_another_of_its_rows_still_clashes(page, other):
    cell(page, 2, "name").click()
    page.keyboard.type("Mine")
    cell(other, 1, "name").click()
    type_cells(other, "Theirs\tSeen\n")
    expect(cell(page, 1, "effect")).to_have_text("Seen")
    page.keyboard.press("Enter")
    expect(page.get_by_role("dialog").locator(".notice")).to_have_text("Theirs")


def test_what_came_while_i_was_typing_shows_once_i_give_up(page, other):
    cell(page, 1, "notes").click()
    page.keyboard.type("Never mind")
    cell(other, 1, "notes").click()
    other.keyboard.type("Theirs\nSeen\n")
    expect(cell(page, 2, "notes")).to_have_text("Seen")
    page.keyboard.press("Escape")
    expect(cell(page, 1, "notes")).to_have_text("Theirs")


def test_my_undo_does_not_take_back_a_colleagues_later_edit_unasked(site, study, page, other):
    for editor, watcher, text in ((page, other, "Mine"), (other, page, "Theirs")):
        cell(editor, 1, "notes").click()
        editor.keyboard.type(f"{text}\n")
        expect(cell(watcher, 1, "notes")).to_have_text(text)
    page.keyboard.press("Control+z")
    answer_dialog(page, "Keep theirs")
    wait_until_saved(page)
    assert chains(site, study)[0]["notes"] == "Theirs"


def test_a_row_that_is_deleted_under_my_typing_keeps_my_text_on_the_screen(site, study, page):
    cell(page, 2, "notes").click()
    page.keyboard.type("Half a thought")
    site.expert.call("DELETE", f"{study}chains/{chains(site, study)[1]['id']}/")
    expect(page.locator("tr.gone textarea")).to_have_value("Half a thought")
    page.keyboard.press("Enter")
    expect(page.locator("#status")).to_contain_text("Someone may have deleted it")
    expect(cell(page, 2, "notes")).to_have_text("Half a thought")


def test_rows_added_above_do_not_move_mine_on_the_screen(site, study, page):
    rows = [{"process": "Capping", "failure_mode": f"Mode {n}"} for n in range(60)]
    site.lead.call("POST", f"{study}worksheet/rows/", {"rows": rows})
    cell(page, 40, "cause").click()
    top = cell(page, 40, "cause").bounding_box()["y"]
    site.expert.call(
        "POST",
        f"{study}worksheet/rows/",
        {"rows": [{"process": "Filling", "failure_mode": "Foam"}]},
    )
    expect(cell(page, 64, "name")).to_have_text("Foam")
    expect(cell(page, 40, "cause")).to_be_focused()
    assert cell(page, 40, "cause").bounding_box()["y"] == pytest.approx(top, abs=1.5)
