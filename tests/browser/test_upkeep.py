from playwright.sync_api import expect

from tests.browser.gestures import answer_dialog, press


def test_actions_are_ticked_and_changed_from_the_keyboard(site, study, visit):
    for code in "123":
        site.lead.call("POST", f"{study}actions/", {"chain": code, "description": f"Fix {code}"})
    page = visit(site.lead, f"{study}actions/")
    expect(page.get_by_role("button", name="Change them")).to_be_hidden()
    page.get_by_label("Tick all on this page").check()
    expect(page.locator("#ticked")).to_have_text("Change 3 ticked actions")
    for key in ("ArrowDown", "ArrowDown", "Space", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("#ticked")).to_have_text("Change 2 ticked actions")
    expect(page.get_by_label("Owner")).to_be_focused()
    for key in ("Q", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(page.get_by_text("2 actions are saved.")).to_be_visible()
    owners = [x["owner_name"] for x in site.lead.call("GET", f"{study}actions/")["results"]]
    assert owners == ["Quality expert", "", "Quality expert"]

    page.get_by_label("Fix 3").check()
    page.get_by_label("Fix 1").click(modifiers=["Shift"])
    expect(page.get_by_label("Tick all on this page")).to_be_checked()


def test_a_study_is_deleted_after_a_question_and_restored(site, study, visit):
    site.lead.call("PATCH", study, {"name": "Capping line"})
    page = visit(site.lead, f"{study}settings/")
    press(page, "Delete the study")
    answer_dialog(page, "Delete the study")
    page.wait_for_url("**/studies/deleted/")
    press(page, "Restore Capping line")
    page.wait_for_url(f"**/{study}")
    assert site.expert.call("GET", study)["name"] == "Capping line"
