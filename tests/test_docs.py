import re

import pytest

from methods.registry import METHODS
from tests.support.cases import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def methods_table():
    return "\n".join(
        f"| `{key}` | {method.use_when} | {method.ordered_by} | "
        f"{', '.join(f'`{parameter.key}`' for parameter in method.takes)} |"
        for key, method in METHODS.items()
    )


def test_the_table_of_methods_is_the_registrys():
    text = (ROOT / "docs/methods.md").read_text(encoding="utf-8")
    assert methods_table() in text, f"Put this in docs/methods.md:\n{methods_table()}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
