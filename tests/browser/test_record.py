from concurrent.futures import ThreadPoolExecutor

from playwright.sync_api import expect

from benchmarks import invented
from tests.browser.gestures import open_tab, press

# By Action Priority the order is 3, 2, 1. By RPN it is 1, 2, 3.
RATINGS = {"1": (3, 7, 10), "2": (8, 4, 5), "3": (10, 2, 7)}


def rate(site, study, ratings):
    rows = [
        {"chain": code, "criterion": key, "value": value}
        for code, values in ratings.items()
        for key, value in zip("SOD", values, strict=True)
    ]
    site.lead.call("PATCH", f"{study}worksheet/", {"ratings": rows})


def test_a_lead_acts_from_the_front_page_and_adopts_a_tried_method(site, study, visit):
    rate(site, study, RATINGS)
    page = visit(site.lead, study)
    expect(page.locator(".fix-first .ap")).to_have_text(["H", "M", "L"])
    page.get_by_role("link", name="Add an action to chain 3").press("Enter")
    page.get_by_label("What is to be done").fill("Guard the neck")
    press(page, "Save")
    expect(page.locator(".fix-first tbody tr").first).to_contain_text("Guard the neck")

    open_tab(page, "Priorities")
    page.get_by_role("button", name="Which chains have the highest RPN?").press("Enter")
    press(page, "Make this the method of record")
    expect(page.locator("#method")).to_contain_text("By Risk priority number")
    open_tab(page, "Overview")
    expect(page.locator(".fix-first .ap")).to_have_text(["L", "M", "H"])


def test_readers_who_come_at_once_get_one_finished_list(site, study):
    rate(site, study, RATINGS)
    with ThreadPoolExecutor(4) as readers:
        lists = list(readers.map(lambda _n: site.expert.call("GET", f"{study}list/"), range(4)))
    assert len({each["id"] for each in lists}) == 1
    assert site.expert.call("GET", f"{study}list/")["status"] == "done"


def test_a_large_studys_front_page_fills_in_by_itself(site, visit):
    study = f"studies/{site.lead.call('POST', 'studies/import/', invented.study(1001))['id']}/"
    rate(site, study, {"1": (10, 10, 10)})
    page = visit(site.lead, study)
    expect(page.locator("#whole-list")).to_contain_text("up to date · all 1001", timeout=60_000)
    expect(page.locator(".fix-first td.figures").first).to_have_text("10 · 10 · 10")
    expect(page.get_by_role("heading", name="Before the audit")).to_be_visible()
