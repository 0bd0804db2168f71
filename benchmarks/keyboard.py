"""How long a key takes to show in Chromium, in a worksheet of 1,000 chains and in one of 10."""

import shutil
from collections.abc import Iterator
from statistics import median

from playwright.sync_api import sync_playwright

from benchmarks import invented
from benchmarks.serving import served
from tests.browser.conftest import QUIET
from tests.support.invented import PASSWORD

# From the key going down until the frame after it has been drawn.
WATCH = """() => {
  window.lags = [];
  addEventListener("keydown", ({ timeStamp }) =>
    requestAnimationFrame(() => setTimeout(() => lags.push(performance.now() - timeStamp))), true);
}"""
TYPED = "the fixture drifts when it is cold\n" * 5


def lines() -> Iterator[str]:
    with served() as (installation, _server), sync_playwright() as playwright:
        lead = installation.account("Lead")
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        page = browser.new_page(base_url=installation.url, viewport={"width": 1366, "height": 800})
        page.goto("/sign-in/")
        page.get_by_label("Email").fill(lead.email)
        page.get_by_label("Password").fill(PASSWORD)
        page.get_by_role("button", name="Sign in").click()
        for chains in (10, 1000):
            study = lead.call("POST", "studies/import/", invented.study(chains))["id"]
            page.goto(f"/studies/{study}/worksheet/")
            page.locator('[data-field="cause"]').first.click()
            page.evaluate(WATCH)
            page.keyboard.type(TYPED, delay=60)
            lags = page.evaluate("lags")
            worst = f"worst of {len(lags)} {max(lags):.0f} ms"
            yield f"typing, {chains} chains: key to frame {median(lags):.0f} ms, {worst}"
