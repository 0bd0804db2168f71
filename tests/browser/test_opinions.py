import pytest
from playwright.sync_api import expect

from tests.browser.gestures import answer_dialog, cell, open_tab, paste, press, wait_until_saved
from tests.support.invented import DEFECTS_CSV


def list_for(page, title):
    return page.get_by_role("region", name=title)


def compare(section, *words):
    for select, word in zip(section.locator("select:visible").all(), words, strict=True):
        select.select_option(label=word)


def drag(section, item, onto):
    handles = [section.get_by_label(f"Move {each} with the arrow keys") for each in (item, onto)]
    handles[0].drag_to(handles[1], target_position={"x": 5, "y": 1})


@pytest.fixture
def ordering_page(site, study, visit):
    site.lead.call("POST", f"{study}rounds/", {"asks": ["orderings"]})
    return visit(site.expert, f"{study}rounds/1/rate/")


@pytest.fixture
def stored(site, study):
    def orderings():
        rows = site.expert.call("GET", f"{study}rounds/1/orderings/")["results"]
        return [[(each["item"], each["term"]) for each in row["items"]] for row in rows]

    return orderings


def test_orderings_and_interactions_entered_by_hand_reach_a_fuzzy_gtma_ranking(site, study, visit):
    lead = visit(site.lead, f"{study}rounds/")
    lead.get_by_label("Ratings").uncheck()
    for ask in (
        "An order of a shortlist",
        "An order of the criteria",
        "How the criteria influence",
    ):
        lead.get_by_label(ask).check()
    lead.get_by_text("Pick a shortlist").click()
    for cause in ("Nozzle partly blocked", "Capping head"):
        lead.get_by_label(cause).check()
    press(lead, "Open the round")

    expert = visit(site.expert, study)
    expert.get_by_role("link", name="Rate now").click()
    drag(list_for(expert, "Severity,"), "3", "1")
    compare(list_for(expert, "Severity,"), "Weak")
    compare(list_for(expert, "Occurrence,"), "Equal")
    list_for(expert, "Detection,").get_by_label("Move 3 with the arrow keys").press("ArrowUp")
    compare(list_for(expert, "Detection,"), "Equal")
    compare(list_for(expert, "The criteria"), "Equal", "Equal")
    expect(expert.locator("#status")).to_have_text("All answered · saved")
    expert.get_by_role("link", name="Go on to the next part").click()
    expert.get_by_label("Occurrence on Detection").select_option(label="1 Equal")
    expert.get_by_label("Detection on Occurrence").select_option(label="2 Weak")
    press(expert, "No influence for the rest")
    expect(expert.locator("#status")).to_have_text("All answered · saved")
    expect(expert.locator("#graph .arrow")).to_have_count(2)

    expect(lead.get_by_text("✓ Finished")).to_be_visible()
    press(lead, "Close the round")
    answer_dialog(lead, "Close the round")
    expect(lead.locator("#method")).to_contain_text("By Fuzzy TOPSIS")
    lead.get_by_role("link", name="All methods and their settings").click()
    expect(lead.get_by_label("Fuzzy TOPSIS Suggested")).to_be_checked()
    lead.get_by_role("radio", name="Fuzzy graph permanent").check()
    press(lead, "Rank the chains")
    # By hand. Severity: 1 and (⅓, ½, 1), over their crisp sum 14/9. The weights are ⅓, and the
    # other priorities ½. So the permanent is S/3 × (1/36 + 1 × (1, 2, 3)).
    expect(lead.locator("#list .score strong")).to_have_text(["0.4345", "0.2652"])
    expect(lead.locator("#list tbody tr")).to_contain_text(["Glass chip", "Underfilled"])
    expect(lead.locator("#list .spread")).to_have_count(2)
    lead.get_by_text("Why here?").first.click()
    expect(lead.get_by_text("It is riskier than most on Severity.")).to_be_visible()


def test_a_faulty_ordering_is_explained_in_place_and_kept_as_a_draft(ordering_page, stored):
    severity = list_for(ordering_page, "Severity,")
    expect(severity).to_contain_text("2 comparisons are still to choose")
    compare(severity, "Strong", "Weak")
    ordering_page.reload()
    expect(severity.locator("li").last).to_contain_text("at least as far: “Strong” or stronger")
    assert stored() == []
    severity.get_by_label("Move 3 up").click()
    expect(ordering_page.locator("#status")).to_have_text("2 left · saved")
    assert stored() == [[("1", "equal"), ("3", "weak"), ("2", "strong")]]


def test_a_new_first_is_not_saved_with_the_words_that_were_meant_for_the_old(ordering_page, stored):
    severity = list_for(ordering_page, "Severity,")
    compare(severity, "Weak", "Strong")
    expect(ordering_page.locator("#status")).to_have_text("2 left · saved")
    severity.get_by_label("Move 2 up").click()
    expect(severity).to_contain_text("There is a new first")
    expect(severity).to_contain_text("your last complete ordering counts")
    severity.locator("select:visible").first.select_option(label="Weak")
    expect(ordering_page.locator("#status")).to_contain_text("not saved")
    assert stored() == [[("1", "equal"), ("2", "weak"), ("3", "strong")]]
    severity.get_by_label("Move 2 down").click()
    expect(ordering_page.locator("#status")).to_have_text("2 left · saved")


def test_priorities_are_typed_and_read_as_certainly_and_possibly(site, study, visit):
    ratings = [
        {"chain": chain, "criterion": key, "value": value}
        for chain, value in (("1", 4), ("2", 4), ("3", 8))
        for key in "SOD"
    ]
    site.lead.call("PATCH", f"{study}worksheet/", {"ratings": ratings})
    lead = visit(site.lead, f"{study}rankings/")
    lead.get_by_role("link", name="Ask for priorities").click()
    press(lead, "Open the round")
    expert = visit(site.expert, f"{study}rounds/1/rate/")
    expert.keyboard.type("hlhl")
    expect(expert.locator("#status")).to_have_text("All answered · saved")
    site.lead.call("POST", f"{study}rounds/1/close/")
    open_tab(lead, "Priorities")
    lead.get_by_role("link", name="All methods and their settings").click()
    lead.get_by_label("Rough sets").check()
    press(lead, "Rank the chains")
    rows = lead.locator("#list tbody tr")
    expect(rows).to_contain_text(["Certainly high", "Possibly high", "Possibly high"])


def test_a_criterion_is_added_measured_and_compared(site, study, visit):
    page = visit(site.lead, f"{study}criteria/")
    page.get_by_label("Name", exact=True).fill("Downtime")
    page.get_by_label("Unit, if measured").fill("h")
    press(page, "Add criterion")
    page.get_by_role("link", name="Measurements").click()
    cell(page, 1, "downtime").click()
    paste(page, "1.125\n40\n2,5\n")
    wait_until_saved(page)
    expect(page.locator("[data-criterion]")).to_have_text(["1.125", "40", "2.5"])
    for key in "SOD":
        site.lead.call("DELETE", f"{study}criteria/{key}/")
    open_tab(page, "Priorities")
    page.get_by_role("link", name="Compare methods").click()
    press(page, "Compare")
    expect(page.locator("#ranks tbody tr")).to_contain_text(["Chain 2", "Chain 3", "Chain 1"])
    expect(page.locator(".bump polyline")).to_have_count(3)
    expect(page.locator("#spearman tbody td")).to_have_text(["1.00"] * 36)


def test_a_defect_log_is_uploaded_summed_and_set_against_the_ratings(site, study, visit):
    rating = {"chain": "1", "criterion": "O", "value": 2}
    site.lead.call("PATCH", f"{study}worksheet/", {"ratings": [rating]})
    page = visit(site.lead, f"{study}defects/")
    file = {"name": "log.csv", "mimeType": "text/csv", "buffer": DEFECTS_CSV.encode()}
    page.get_by_label("CSV file").set_input_files(file)
    press(page, "Upload")
    page.get_by_label("Last day").fill("2026-03-31")
    press(page, "Sum the log")
    expect(page.get_by_text("Ratings that the measurements contradict")).to_be_visible()
    page.get_by_role("link", name="See the measurements").click()
    expect(page.locator('[data-criterion="rate"]')).to_have_text(["2", "", ""])


def test_a_choice_made_before_the_script_has_loaded_is_saved(site, study, visit):
    site.lead.call("POST", f"{study}rounds/", {"asks": ["interactions"]})
    page, held = visit(site.expert, study), []
    page.route("**/interactions.js", lambda route: held.append(route))
    page.goto(f"/{study}rounds/1/interact/", wait_until="commit")
    page.get_by_label("Severity on Detection").select_option(label="2 Weak")
    while not held:
        page.wait_for_timeout(50)
    held[0].continue_()
    expect(page.locator("#graph .arrow")).to_have_count(1)
