"""Each way to install, into a clean environment outside the checkout."""

import json
import os
import re
import subprocess
import sys

import pytest

from tests.support.cases import ROOT
from tests.support.running import NO_PROXY, Installation
from tests.support.sheets import xlsx

pytestmark = pytest.mark.skipif(
    os.environ.get("CI") != "true", reason="Downloads packages: set CI=true"
)
HELP = "from risk.pages.help.manual import manual; print(manual()['methods/rough-sets'].title)"


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_installed_command_serves_styled_pages_and_ranks(tmp_path, source):
    subprocess.run([sys.executable, "-m", "venv", tmp_path / "venv"], check=True)
    pip, package = [tmp_path / "venv/bin/pip", "--quiet"], f"git+{ROOT.as_uri()}"
    if source == "wheel":
        subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", tmp_path, ROOT], check=True)
        (package,) = tmp_path.glob("*.whl")
    pins = ["--constraint", ROOT / "requirements.txt"]
    subprocess.run([*pip, "install", "--no-compile", *pins, package], check=True)
    installation = Installation(tmp_path)
    installation.program = [tmp_path / "venv/bin/team-fmea"]
    installation.environment.pop("PYTHONPATH", None)

    (sample,) = tmp_path.glob("venv/lib/*/site-packages/risk/exchange/cases/radiator.json")
    (tmp_path / "a.xlsx").write_bytes(xlsx([["Failure", "S", "O", "D"], ["Crack", 8, 2, 7]]))
    for file in (sample, tmp_path / "a.xlsx"):
        assert (
            json.loads(installation.run("rank", file, "--format", "json").stdout)["rows"][0][
                "score"
            ]
            == 112
        )
    with installation.serving():
        page = NO_PROXY.open(installation.setup_link).read().decode()
        style = NO_PROXY.open(installation.url + re.search(r'stylesheet" href="([^"]+)', page)[1])
        assert (style.headers.get_content_type(), b"--accent" in style.read()) == ("text/css", True)
        shown = installation.run("shell", "-c", HELP)
        assert "Rough sets" in shown.stdout, shown.stderr
        lead = installation.account("Lead")
        assert (
            lead.rank(lead.call("POST", "samples/radiator/")["id"], "rpn")["rows"][0]["score"]
            == 112
        )
