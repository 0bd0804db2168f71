from urllib.parse import urldefrag, urljoin

import pytest

from risk.pages.help.manual import topic_from
from risk.pages.help.targets import TARGETS, help_url
from tests.support.cases import ROOT
from tests.support.markup import Markup


def test_every_help_target_and_every_link_in_the_help_exists(cast):
    waiting, seen, read = ["/help/", *map(help_url, TARGETS)], set(), {}
    while waiting:
        path, anchor = urldefrag(address := waiting.pop())
        if path not in read:
            response = cast.viewer.browser.get(path)
            assert response.status_code == 200, address
            page = read[path] = Markup("" if path.endswith(".png") else response.text)
            assert len(page.ids) == len(set(page.ids)), path
            inside = [x for x in page.elements if any(y["tag"] == "main" for y in x["inside"])]
            assert [x for x in inside if "style" in x] == []
            links = {urljoin(path, x.get("href") or x.get("src") or "") for x in inside}
            waiting += [x for x in links - seen if x.startswith("/")]
            seen |= links
        assert not anchor or anchor in read[path].ids, address
    names = [x.relative_to(ROOT / "docs").with_suffix("") for x in (ROOT / "docs").rglob("*.md")]
    assert {f"/help/{x.as_posix()}/" for x in names} | {"/help/screenshot.png"} <= read.keys()


def test_the_help_control_leads_to_the_pages_own_section(cast):
    (control,) = (x for x in Markup(cast.viewer.page("findings/")).all("a") if x["text"] == "Help")
    assert control["href"] == "/help/actions/#audit"


def test_markup_in_a_doc_stays_text_and_links_and_anchors_are_as_on_github():
    text = "# A\n## Why `rpn-mean`?\n## Why `rpn-mean`?\n<b>x</b> [up](../guide.md#roles) [own](#a)"
    topic = topic_from("methods/rpn", text)
    assert list(topic.sections) == ["why-rpn-mean", "why-rpn-mean-1"]
    assert "&lt;b&gt;x" in topic.html
    links = [x["href"] for x in Markup(topic.html).all("a")]
    assert links == ["/help/guide/#roles", "/help/methods/rpn/#a"]


@pytest.mark.parametrize("path", ["nothing/", "../README/", "guide.png", "../static/icon.png"])
def test_nothing_but_the_docs_is_served(cast, path):
    assert cast.viewer.browser.get(f"/help/{path}").status_code == 404
