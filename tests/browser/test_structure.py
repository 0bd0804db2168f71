from playwright.sync_api import expect

from tests.browser.gestures import answer_dialog, cell, open_tab, press, wait_until_saved


def on_line(page, text, button):
    """Presses a button on the first line that holds the text."""
    line = page.locator(".line", has_text=text).first
    if not line.get_by_role("button", name=button, exact=True).is_visible():
        line.get_by_text("More").click()
    line.get_by_role("button", name=button, exact=True).click()


def save(page, **fields):
    for name, value in fields.items():
        control = page.get_by_role("dialog").locator(f"[name={name}]")
        if control.evaluate("control => control.tagName") == "SELECT":
            control.select_option(label=value)
        else:
            control.fill(value)
    answer_dialog(page, "Save")


def test_an_expert_builds_levels_functions_and_causes(site, study, visit):
    page = visit(site.expert, f"{study}worksheet/")
    open_tab(page, "Structure")
    on_line(page, "Filling", "Edit")
    save(page, level="Step")
    expect(page.locator(".step h2")).to_contain_text("Step")
    on_line(page, "Filling", "+ Work element")
    save(page, name="Dosing valve", category="Machine")
    on_line(page, "Dosing valve", "+ Function")
    save(page, text="Open for two seconds")
    expect(page.locator(".function")).to_have_count(1)
    on_line(page, "Filling", "+ Function")
    save(page, text="Fill the bottle", requirement="500 ml")
    expect(page.locator(".function")).to_have_count(2)
    on_line(page, "Underfilled bottle", "Edit")
    save(page, function="Fill the bottle")
    expect(page.locator(".function .failure")).to_contain_text("Underfilled bottle")
    on_line(page, "Underfilled bottle", "+ Cause")
    save(page, cause="Closes early", element="Machine · Dosing valve: Open for two seconds")
    expect(page.locator(".element")).to_have_text("Machine · Dosing valve: Open for two seconds")
    added = site.lead.call("GET", f"{study}chains/")["results"][2]
    assert (added["cause"], added["effects"]) == ("Closes early", ["E1"])

    on_line(page, "Fill the bottle", "Delete")
    answer_dialog(page, "Delete")
    expect(page.get_by_role("alert")).to_contain_text("names it. Change that first.")
    answer_dialog(page, "Cancel")
    on_line(page, "Dosing valve", "Delete")
    answer_dialog(page, "Delete")
    expect(page.locator(".element")).to_have_count(0)
    press(page, "Undo")
    expect(page.locator(".element")).to_have_count(1)
    on_line(page, "Capping", "Move up")
    expect(page.locator(".fold")).to_have_text(["Capping", "Filling", "Dosing valve"])
    on_line(page, "Capping", "Move to…")
    page.locator("#move-parent").select_option(label="Filling")
    answer_dialog(page, "Move")
    expect(page.locator(".step .branch .fold")).to_have_text(["Dosing valve", "Capping"])


def test_a_stale_edit_is_refused_and_keeps_what_was_typed(site, study, visit):
    page = visit(site.expert, f"{study}tree/")
    path = f"{study}processes/{site.lead.call('GET', f'{study}processes/')['results'][0]['id']}/"
    site.lead.call("PATCH", path, {"name": "Dosing", "level": "step"})
    on_line(page, "Filling", "Edit")
    save(page, name="Hot filling")
    expect(page.get_by_role("alert")).to_contain_text("It now reads: Dosing")
    assert site.lead.call("GET", path)["name"] == "Dosing"
    answer_dialog(page, "Save")
    wait_until_saved(page)
    stored = site.lead.call("GET", path)
    assert (stored["name"], stored["level"]) == ("Hot filling", "step")


def test_a_causes_work_element_is_chosen_in_the_grid_and_can_be_undone(site, study, visit):
    step = site.lead.call("GET", f"{study}processes/")["results"][0]["id"]
    facts = {"parent": step, "name": "Operator", "level": "work-element", "category": "man"}
    site.lead.call("POST", f"{study}processes/", facts)
    page = visit(site.expert, f"{study}worksheet/")
    tags = page.locator(".grid .element")
    tags.first.click()
    page.get_by_role("option", name="Man · Operator").click()
    answer_dialog(page, "Save")
    expect(tags).to_have_text(["Man · Operator", "+ Work element"])
    wait_until_saved(page)
    for key in ("ArrowDown", "F4", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    expect(tags).to_have_text(["Man · Operator", "Man · Operator"])
    wait_until_saved(page)
    page.keyboard.press("Control+z")
    expect(tags).to_have_text(["Man · Operator", "+ Work element"])
    cell(page, 1, "cause").click(position={"x": 5, "y": 5})
    page.keyboard.type("Valve left shut\n")
    expect(cell(page, 1, "cause")).to_have_attribute("data-save", "saved")
    chains = site.lead.call("GET", f"{study}chains/")["results"]
    assert chains[0]["cause"] == "Valve left shut"
    assert [bool(chain["work_element"]) for chain in chains] == [True, False, False]
