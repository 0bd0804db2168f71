from playwright.sync_api import expect

from tests.support.invented import PASSWORD


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def answer_dialog(page, name):
    page.get_by_role("dialog").get_by_role("button", name=name, exact=True).click()


def open_tab(page, name):
    page.wait_for_load_state()
    if page.get_by_role("button", name="Menu", exact=True).is_visible():
        press(page, "Menu")
    page.get_by_role("navigation", name="Study").get_by_role("link", name=name).click()
    page.wait_for_load_state()


def cell(page, code, column):
    return page.locator(
        f'tr[data-code="{code}"] :is([data-field="{column}"], [data-criterion="{column}"])'
    )


def paste(page, text):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.keyboard.press("Control+v")


def wait_until_saved(page):
    expect(page.locator("#status")).to_have_class("saved")


def create_account(page, link, name, button):
    page.goto(link)
    page.get_by_label("Name").fill(name)
    page.get_by_label("Email").fill(f"{name.lower()}@example.test")
    page.get_by_label("Password").fill(PASSWORD)
    press(page, button)


def uploaded(page, content, name="invented.csv"):
    """Chooses a file on an import page, and gives the path of its preview."""
    buffer = content.encode() if isinstance(content, str) else content
    page.get_by_label("File").set_input_files(
        {"name": name, "mimeType": "text/plain", "buffer": buffer}
    )
    press(page, "Continue")
    page.wait_for_url("**/uploads/*/")
    return page.url.split("/", 3)[3]
