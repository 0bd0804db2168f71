from playwright.sync_api import expect

from tests.browser.gestures import answer_dialog, create_account, open_tab, paste, press
from tests.support.stack import served

FROM_EXCEL = (
    "Process step\tFailure mode\tEffect\tCause\r\n"
    "Filling\tUnderfilled bottle\tShort measure\tNozzle blocked\r\n"
    "\t\tShort measure\tPressure drops\r\n"
    'Capping\tGlass chip\t"Injury\nRecall"\tHead hits the neck\r\n'
    "Labelling\tCrooked label\tLooks cheap\tWorn roller\r\n"
)


def invite(lead, expert, discipline):
    open_tab(lead, "Team")
    lead.locator("#id_discipline").fill(discipline)
    press(lead, "Make a link")
    link = lead.get_by_label("Invitation link").input_value()
    create_account(expert, link, discipline, "Create account and join")
    expect(expert.get_by_text("your role: expert")).to_be_visible()


def start_rating(expert, url):
    expert.goto(url)
    expect(expert.get_by_text("you have 12 answers left")).to_be_visible()
    expert.get_by_role("link", name="Rate now").click()
    expect(expert.locator("#left")).to_have_text("12 of 12 left")


def test_a_lead_and_three_experts_get_from_an_empty_database_to_a_prioritised_list(
    new_page, tmp_path
):
    with served(tmp_path) as installation:
        lead = new_page()
        create_account(lead, installation.setup_link, "Lead", "Create account")
        lead.get_by_role("link", name="New study").click()
        lead.get_by_label("Name").fill("Bottling line")
        press(lead, "Create study")
        lead.get_by_role("link", name="Open the worksheet").click()
        lead.wait_for_load_state()
        paste(lead, FROM_EXCEL)
        answer_dialog(lead, "Add 4 rows")
        expect(lead.locator("tr[data-chain]")).to_have_count(4)

        quality, maintenance, production = new_page(), new_page(), new_page(phone=True)
        invite(lead, quality, "Quality")
        invite(lead, maintenance, "Maintenance")
        invite(lead, production, "Production")
        open_tab(lead, "Rounds")
        lead.get_by_label("For each chain on its own").check()
        press(lead, "Open the round")

        # Chain 2 shares its effect with chain 1, so its severity is not asked again.
        start_rating(quality, installation.url)
        quality.keyboard.type("543" + "63" + "1027" + "2?3")
        start_rating(maintenance, installation.url)
        maintenance.keyboard.type("642" + "5-72" + "338" + "2?3")
        start_rating(production, installation.url)
        for value in (4, 5, 3, 8, 3, 3, 2, 7, 1, None, 2):
            chosen = f'#pad button[value="{value}"]' if value else "#cannot"
            production.locator(chosen).tap()
        for expert in (quality, maintenance, production):
            expect(expert.get_by_text("You have finished")).to_be_visible()

        expect(lead.get_by_text("✓ Finished")).to_have_count(3)
        lead.reload()
        expect(lead.locator("td[data-label]")).to_have_count(0)
        press(lead, "Close the round")
        answer_dialog(lead, "Close the round")
        expect(lead.locator("#agenda")).to_contain_text("Glass chip")
        open_tab(lead, "Priorities")

        # Medians by hand. Chain 2: 5 × 6 × 3. Chain 1: 5 × 4 × 3. Chain 3: 3 × 2 × 7.
        expect(lead.locator("#list .score")).to_have_text(["90", "60", "42"])
        rows = lead.locator("#list tbody tr")
        expect(rows).to_contain_text(["Pressure drops", "Nozzle blocked", "Head hits the neck"])
        # One expert's 10 is outvoted by two 3s, and must still be seen.
        expect(rows.filter(has_text="High severity")).to_contain_text("Glass chip")
        expect(lead.get_by_text("No occurrence rating: nobody could judge it")).to_be_visible()
        expect(lead.locator(".pareto .bar")).to_have_count(3)
        expect(lead.locator(".matrix .filled")).to_have_count(3)
    assert "Traceback" not in installation.log()
