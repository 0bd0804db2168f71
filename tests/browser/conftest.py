import os
import shutil
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.invented import PASSWORD, ROWS
from tests.support.stack import served

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
DESKTOP = {"viewport": {"width": 1366, "height": 800}}
PHONE = {"viewport": {"width": 375, "height": 740}, "is_mobile": True, "has_touch": True}
# Playwright can click between a page's first paint and its scripts. This makes it wait for them.
NO_CLICKS_WHILE_LOADING = """{
  const sheet = new CSSStyleSheet();
  sheet.replaceSync("body { pointer-events: none }");
  document.adoptedStyleSheets = [sheet];
  document.addEventListener("DOMContentLoaded", () => (document.adoptedStyleSheets = []));
}"""

expect.set_options(timeout=20_000)


# Not for the whole session: Django refuses to query while Playwright's event loop runs.
@pytest.fixture(scope="package")
def chromium():
    path = os.environ.get("FMEA_TEST_CHROMIUM") or shutil.which("chromium")
    if not path:
        pytest.skip("Chromium is not on PATH. Install it, or set FMEA_TEST_CHROMIUM.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def new_page(chromium):
    """Each page is another person's browser. A script error or a blocked script fails the test."""
    contexts, errors = [], []

    def make(phone=False, waits_for_scripts=True, **options):
        contexts.append(chromium.new_context(**(PHONE if phone else DESKTOP), **options))
        if waits_for_scripts:
            contexts[-1].add_init_script(NO_CLICKS_WHILE_LOADING)
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: errors.append(error.stack))
        page.on("console", lambda m: "Content Security" in m.text and errors.append(m.text))
        return page

    yield make
    for context in contexts:
        context.close()
    assert errors == []


@pytest.fixture(scope="package")
def site(chromium, tmp_path_factory):
    with served(tmp_path_factory.mktemp("site")) as installation:
        lead, expert = (
            installation.account("Lead", "--admin"),
            installation.account("Quality expert"),
        )
        yield SimpleNamespace(url=installation.url, lead=lead, expert=expert, sessions={})
    assert "Traceback" not in installation.log(), installation.log()


@pytest.fixture
def visit(site, new_page):
    def signed_in(account, path, **options):
        page = new_page(
            base_url=site.url, storage_state=site.sessions.get(account.email), **options
        )
        if account.email not in site.sessions:
            page.goto("/sign-in/")
            page.get_by_label("Email").fill(account.email)
            page.get_by_label("Password").fill(PASSWORD)
            page.get_by_role("button", name="Sign in").click()
            page.wait_for_url("/")
            site.sessions[account.email] = page.context.storage_state()
        page.goto(f"/{path}")
        return page

    return signed_in


@pytest.fixture
def study(site):
    """The path of a new study with the three invented chains, for pages and API alike."""
    made = site.lead.call("POST", "studies/", {"name": "Bottling line (invented data)"})
    path = f"studies/{made['id']}/"
    member = {"email": site.expert.email, "role": "expert", "discipline": "Quality"}
    site.lead.call("POST", f"{path}members/", member)
    site.lead.call("POST", f"{path}worksheet/rows/", {"rows": ROWS})
    return path
