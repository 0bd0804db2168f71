"""How long a key and a colleague's edit take to show in Chromium, at 10 and 1,000 chains."""

import shutil
from collections.abc import Iterator
from statistics import median
from time import perf_counter
from typing import Any

from playwright.sync_api import Page, sync_playwright

from benchmarks import invented
from benchmarks.serving import served
from tests.browser.conftest import DESKTOP, QUIET
from tests.support.invented import PASSWORD

# From the key going down until the frame after it has been drawn.
WATCH = """() => {
  window.lags = [];
  addEventListener("keydown", ({ timeStamp }) =>
    requestAnimationFrame(() => setTimeout(() => lags.push(performance.now() - timeStamp))), true);
}"""
SHOWS = "text => document.querySelector('[data-field=notes]').textContent === text"
TYPED = "the fixture drifts when it is cold\n" * 5


def lines() -> Iterator[str]:
    with served() as (installation, _server), sync_playwright() as playwright:
        lead = installation.account("Lead")
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        page = browser.new_page(base_url=installation.url, bypass_csp=True, **DESKTOP)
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
            waits = [_until_seen(page, lead, study, n) for n in range(10)]
            worst = f"worst of {len(waits)} {max(waits):.2f} s"
            yield f"a colleague's edit, {chains} chains: seen in {median(waits):.2f} s, {worst}"


def _until_seen(page: Page, colleague: Any, study: int, number: int) -> float:
    """From just before it is sent. The pause varies, to meet each phase of the polling."""
    row = page.locator("tr[data-chain]").first
    page.wait_for_timeout(1000 + 70 * number)
    path, start = f"studies/{study}/chains/{row.get_attribute('data-chain')}/", perf_counter()
    colleague.call("PATCH", path, {"notes": f"Note {number}"})
    page.wait_for_function(SHOWS, arg=f"Note {number}")
    return perf_counter() - start
