from playwright.sync_api import expect

from tests.browser.gestures import answer_dialog, press

QUESTION = "Unsaved changes"


def roles(site, study):
    return {x["name"]: x["role"] for x in site.lead.call("GET", f"{study}members/")["results"]}


def test_one_save_on_team_keeps_two_roles_and_a_weight(site, study, visit):
    page = visit(site.lead, f"{study}team/")
    page.get_by_label("Role: Lead").select_option("viewer")
    page.get_by_label("Weight: Quality expert").fill("2")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("A study needs a lead")
    expect(page.get_by_label("Weight: Quality expert")).to_have_value("2")
    press(page, "Make a link")
    answer_dialog(page, "Keep editing")
    page.get_by_label("Role: Quality expert").select_option("lead")
    press(page, "Save the team")
    expect(page.get_by_text("The team is saved.")).to_be_visible()
    assert roles(site, study) == {"Lead": "viewer", "Quality expert": "lead"}
    assert site.lead.call("GET", f"{study}experts/")["results"][0]["weight"] == 2


def test_sending_one_form_asks_about_what_another_holds(site, study, visit):
    page = visit(site.lead, f"{study}team/")
    discipline = page.get_by_label("Discipline: Lead")
    discipline.fill("Design")
    press(page, "Make a link")
    expect(page.get_by_role("dialog", name=QUESTION)).to_be_visible()
    page.keyboard.press("Enter")
    expect(discipline).to_be_focused()
    expect(discipline).to_have_value("Design")
    assert site.lead.call("GET", f"{study}invitations/")["count"] == 0

    asked_by_browser = []
    page.on("dialog", lambda dialog: (asked_by_browser.append(dialog.type), dialog.accept()))
    page.get_by_role("row", name="Quality expert").get_by_role("button", name="Remove").click()
    answer_dialog(page, "Remove")
    answer_dialog(page, "Discard and go on")
    expect(page.get_by_text("The member is removed.")).to_be_visible()
    assert roles(site, study) == {"Lead": "lead"}
    assert asked_by_browser == []


def test_a_link_and_a_reload_ask_while_a_form_holds_input_and_only_then(site, study, visit):
    chain = site.lead.call("GET", f"{study}chains/")["results"][0]["id"]
    page = visit(site.lead, f"{study}chains/{chain}/")
    comment, link = page.get_by_label("Add a comment"), page.get_by_role("link", name="Its history")
    comment.press_sequentially("Line 2")
    with page.expect_event("dialog") as asked:
        page.evaluate("setTimeout(() => location.reload())")
    assert asked.value.type == "beforeunload"
    asked.value.dismiss()
    link.click()
    answer_dialog(page, "Keep editing")
    expect(comment).to_have_value("Line 2")
    link.click()
    answer_dialog(page, "Discard and go on")
    page.wait_for_url("**/history/?chain=1")

    page.get_by_label("Kind").select_option("comment")
    page.get_by_role("link", name="Clear").click()
    page.wait_for_url(lambda url: "chain=" not in url)

    page.goto(f"/{study}chains/{chain}/")
    comment.fill("Second thoughts")
    comment.fill("")
    link.click()
    page.wait_for_url("**/history/?chain=1")
