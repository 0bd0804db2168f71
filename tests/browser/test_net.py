from io import BytesIO

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.browser.gestures import answer_dialog, cell, press, wait_until_saved
from tests.support.nets import build_pump, link


class Pump:
    def __init__(self, site):
        made = site.lead.call("POST", "studies/", {"name": "Hand pump", "kind": "design"})
        self.lead, self.path = site.lead, f"studies/{made['id']}/"
        self.pump, self.piston, self.seal = build_pump(self.send)

    def send(self, method, path, body=None):
        return self.lead.call(method, self.path + path, body)

    def net(self, mode):
        return f"{self.path}failure-modes/{mode}/net/"

    def severities(self):
        return [line["ratings"]["S"]["value"] for line in self.send("GET", "worksheet/")["results"]]


@pytest.fixture
def pump(site):
    return Pump(site)


def test_modes_are_linked_and_unlinked_by_mouse(site, visit, pump):
    page = visit(site.lead, f"{pump.path}worksheet/")
    cell(page, 2, "cause").click()
    page.locator("#row-menu summary").click()
    page.get_by_role("link", name="Failure net").click()
    expect(page.locator(".focus .severity")).to_have_text("S 4")
    press(page, "Link a higher mode")
    page.get_by_role("option", name="FM1 No water comes").click()
    answer_dialog(page, "Link")
    expect(page.locator(".focus .severity")).to_have_text("▲ S 9")
    expect(page.locator(".passes > .node .name")).to_have_text(
        ["FM1 No water comes", "Village has no drinking water"]
    )

    press(page, "Link a lower mode")
    page.get_by_role("option", name="FM1 No water comes").click()
    answer_dialog(page, "Link")
    expect(page.get_by_role("alert")).to_contain_text("would make a loop")
    page.get_by_role("option", name="FM3 Cup seal worn").click()
    page.get_by_label("is this cause of the higher").select_option("2")
    answer_dialog(page, "Link")
    expect(page.locator(".below .mode")).to_contain_text("Is the cause in chain 2: Bore is scored")
    assert pump.severities() == [9, 9, 9, 9]

    press(page, "Unlink FM2 from FM1")
    answer_dialog(page, "Unlink")
    expect(page.get_by_role("alert")).to_contain_text("Chain 4 would fall from severity 9 to 4.")
    assert pump.severities() == [9, 9, 9, 9]
    answer_dialog(page, "Go ahead anyway")
    expect(page.locator(".focus .severity")).to_have_text("S 4")
    assert pump.severities() == [9, 4, 4, 4]


def test_the_net_is_walked_linked_and_unlinked_by_keyboard(site, visit, pump):
    link(pump.send, pump.piston, pump.pump)
    page = visit(site.lead, pump.net(pump.seal))
    keys, focused = page.keyboard, page.locator(":focus")
    page.get_by_role("button", name="Link a higher mode").focus()
    keys.press("Enter")
    expect(page.get_by_label("Search")).to_be_focused()
    keys.type("leaks")
    expect(page.locator("#link-mode")).to_have_value(str(pump.piston))
    keys.press("Enter")
    expect(focused).to_have_text("FM2 Piston leaks")
    assert pump.severities()[3] == 9
    for key, name in (
        ("ArrowLeft", "FM1 No water comes"),
        ("ArrowLeft", "Village has no drinking water"),
        ("ArrowDown", "Handle moves idly"),
        ("ArrowRight", "FM1 No water comes"),
        ("ArrowRight", "FM2 Piston leaks"),
    ):
        keys.press(key)
        expect(focused).to_have_text(name)
    keys.press("Tab")
    keys.press("Enter")
    expect(page.get_by_role("link", name="FM1 No water comes")).to_be_hidden()
    for key in ("Tab", "Enter", "Enter"):
        keys.press(key)
    expect(page.get_by_role("alert")).to_have_text("Chain 4 would lose severity 9, and have none.")
    keys.press("Shift+Tab")
    keys.press("Enter")
    expect(focused).to_have_text("FM3 Cup seal worn")
    assert pump.severities()[3] is None


def test_a_link_with_one_side_is_completed_on_a_phone(site, visit, pump):
    chain = pump.send("GET", "chains/")["results"][2]["id"]
    pump.send("PATCH", f"chains/{chain}/", {"caused_by": pump.seal})
    page = visit(site.lead, pump.net(pump.piston), phone=True)
    expect(page.locator(".half .gap")).to_contain_text("No severity passes")
    press(page, "Complete the link from FM3 to FM2")
    answer_dialog(page, "Link")
    expect(page.locator(".below .mode .severity")).to_have_text("S 4")
    expect(page.locator(".net .half")).to_have_count(0)


def test_the_grid_shows_overrides_and_passes_down_a_severity_from_an_effect(site, visit, pump):
    link(pump.send, pump.piston, pump.pump)
    page = visit(site.lead, f"{pump.path}worksheet/")
    column, help_line = page.locator('[data-criterion="S"]'), page.locator("#cell-help")
    cell(page, 1, "S").click()
    expect(help_line).to_contain_text("effect E1 “Village has no drinking water”. Typing here")
    page.keyboard.press("Delete")
    expect(page.locator("#status")).to_contain_text("This severity is its effect's")
    page.keyboard.type("6\n")
    expect(column).to_have_text(["6", "6", "6", ""])
    expect(page.locator("td.taken")).to_have_count(2)
    expect(help_line).to_contain_text("effect E4 “No water comes”")
    page.keyboard.press("Control+z")
    expect(column).to_have_text(["9", "9", "9", ""])
    expect(page.locator("td.taken")).to_have_count(3)
    wait_until_saved(page)
    assert pump.severities() == [9, 9, 9, None]


def test_a_long_net_prints_as_an_outline_and_whole_even_if_folded(site, visit, pump):
    rows = [{"cause": f"Grain of sand {n}"} for n in range(30)]
    pump.send("POST", "worksheet/rows/", {"rows": rows, "failure_mode": pump.piston})
    link(pump.send, pump.piston, pump.pump)
    page = visit(site.lead, pump.net(pump.pump))
    press(page, "Fold all")
    expect(page.get_by_text("Grain of sand 29")).to_be_hidden()
    [sheet] = PdfReader(BytesIO(page.pdf(prefer_css_page_size=True))).pages
    assert "Grain of sand 29" in sheet.extract_text()
    expect(page.locator(".net.across")).to_be_visible()
