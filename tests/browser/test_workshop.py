from playwright.sync_api import expect

from tests.browser.gestures import answer_dialog, create_account, press


def cell_of(page, name):
    return page.get_by_role("region", name=name)


def at_chain(name, *pages):
    for page in pages:
        expect(page.locator("#mode")).to_have_text(name)
        expect(page.locator("#question")).to_be_visible()
        expect(page.locator(".settling")).to_have_count(0)


def test_a_lead_and_three_participants_hold_a_workshop(site, study, visit, new_page):
    site.lead.call("POST", f"{study}rounds/", {"chains": ["3", "1"]})
    lead = visit(site.lead, f"{study}rounds/1/")
    lead.get_by_role("link", name="Run a workshop").click()
    press(lead, "Let newcomers join")
    answer_dialog(lead, "Let newcomers join")
    expect(lead.get_by_text("For one day, anyone with this code")).to_be_visible()
    quality = visit(site.expert, f"{study}rounds/1/workshop/")
    expect(quality.get_by_text("Waiting for the lead")).to_be_visible()
    press(lead, "Start")
    at_chain("Glass chip in the bottle", quality)

    design, phone = new_page(), new_page(phone=True)
    for page, name in ((design, "Design"), (phone, "Operator")):
        create_account(
            page, lead.locator("#join-link").inner_text(), name, "Create account and join"
        )
    at_chain("Glass chip in the bottle", design, phone)
    loads = []
    for page in (lead, quality, design, phone):
        page.on("load", lambda page: loads.append(page.url))

    quality.keyboard.type("10rA cut throat\n27")
    design.keyboard.type("327")
    phone.context.set_offline(True)
    for value in (4, 2, 7):
        phone.locator(f'#pad [value="{value}"]').tap()
    expect(phone.locator("#status")).to_contain_text("3 answers wait on this device")
    expect(lead.locator(".voters .done")).to_have_count(2)
    expect(lead.get_by_text("A cut throat")).to_have_count(0)
    phone.context.set_offline(False)
    expect(lead.locator(".voters .done")).to_have_count(3)

    design.get_by_label("Comment on chain 3").press_sequentially("Is there a sieve")
    press(lead, "Reveal")
    for page in (lead, quality, design, phone):
        expect(page.get_by_role("img", name="Severity: 3, 4, 10")).to_be_visible()
        expect(page.get_by_text("A cut throat").last).to_be_visible()
    design.keyboard.type(" after 2 metres?")
    press(design, "Comment")
    expect(lead.get_by_text("Is there a sieve after 2 metres?")).to_be_visible()

    press(lead, "Vote again")
    at_chain("Glass chip in the bottle", quality, design, phone)
    expect(quality.get_by_text("You said 10 before.")).to_be_visible()
    quality.keyboard.type("ccc")
    design.locator("#question h2").click()
    design.keyboard.type("9cc")
    phone.locator('#pad [value="9"]').tap()
    for _ in range(2):
        phone.locator("#confirm").tap()
    expect(lead.locator(".voters .done")).to_have_count(3)
    press(lead, "Reveal")
    expect(lead.get_by_role("img", name="Severity: 9, 9, 10")).to_be_visible()

    lead.get_by_label("Agreed Severity").select_option("10")
    lead.get_by_label("Reason for Severity").press_sequentially("No sieve")
    quality.get_by_label("Comment on chain 3").fill("There is none")
    press(quality, "Comment")
    expect(lead.get_by_text("There is none")).to_be_visible()
    lead.keyboard.type(", so it reaches the buyer\n")
    expect(phone.get_by_text("No sieve, so it reaches the buyer")).to_be_visible()
    press(lead, "Next chain")
    at_chain("Underfilled bottle", quality, design, phone)
    assert loads == []

    site.lead.call("POST", f"{study}rounds/1/close/")
    expect(phone.get_by_text("The round is closed.")).to_be_visible()
    assert site.lead.rank(study.split("/")[1], "rpn")["rows"][0]["score"] == 10 * 2 * 7


def test_someone_writing_a_reason_is_not_moved_on_until_they_finish(site, study, visit):
    site.lead.call("POST", f"{study}rounds/", {})
    site.lead.call("PUT", f"{study}rounds/1/workshop/", {"chain": "1"})
    page = visit(site.expert, f"{study}rounds/1/workshop/")
    page.keyboard.type("6rHalf a th")
    site.lead.call("PUT", f"{study}rounds/1/workshop/", {"chain": "3"})
    expect(page.get_by_text("The workshop has moved on")).to_be_visible()
    page.keyboard.type("ought\n")
    at_chain("Glass chip in the bottle", page)
    expect(page.locator("#status")).not_to_have_text("Saving…")
    [saved] = site.expert.call("GET", f"{study}rounds/1/judgements/")["results"]
    assert (saved["chain"], saved["value"], saved["reason"]) == ("1", 6, "Half a thought")


def test_a_newcomer_settles_a_dispute_in_the_sample_and_sees_how_sure_the_list_is(site, visit):
    page = visit(site.lead, "")
    press(page, "Open a copy of Brake hoses (invented)")
    page.get_by_role("link", name="Go to the agenda").click()
    expect(page.locator("#convergence")).to_contain_text("The team has come closer")
    disputes = page.locator("#agenda tbody tr").count()
    page.locator("#agenda").get_by_role("link", name="Test water").first.click()
    severity = cell_of(page, "Severity")
    expect(severity).to_contain_text("lose the pedal on a long descent")
    severity.get_by_label("Agreed Severity").select_option("9")
    severity.get_by_label("Reason for Severity").fill("Design has test data")
    severity.get_by_role("button", name="Record").click()
    expect(severity).to_contain_text("Agreed: 9")
    page.get_by_role("link", name="Back to the agenda").click()
    expect(page.locator("#agenda tbody tr")).to_have_count(disputes - 1)
    page.get_by_role("link", name="Priorities").click()
    page.get_by_role("button", name="How sure is this order?").click()
    expect(page.locator("#list .interval")).to_have_count(14)


def test_a_reason_written_before_its_rating_is_not_lost_when_the_lead_moves_on(site, study, visit):
    site.lead.call("POST", f"{study}rounds/", {})
    site.lead.call("PUT", f"{study}rounds/1/workshop/", {"chain": "1"})
    page = visit(site.expert, f"{study}rounds/1/workshop/")
    page.keyboard.type("rReason first")
    site.lead.call("PUT", f"{study}rounds/1/workshop/", {"chain": "3"})
    expect(page.get_by_text("The workshop has moved on")).to_be_visible()
    page.locator('#levels [value="7"]').click(delay=600)
    at_chain("Glass chip in the bottle", page)
    expect(page.locator("#status")).not_to_have_text("Saving…")
    [saved] = site.expert.call("GET", f"{study}rounds/1/judgements/")["results"]
    assert (saved["chain"], saved["value"], saved["reason"]) == ("1", 7, "Reason first")
