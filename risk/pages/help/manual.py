"""The pages under docs/, as HTML. Their words have no other home."""

import posixpath
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from urllib.parse import urlsplit

from django.conf import settings
from django.urls import reverse
from django.utils.safestring import SafeString, mark_safe
from markdown_it import MarkdownIt
from markdown_it.token import Token

MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")


@dataclass(frozen=True)
class Topic:
    name: str
    title: str
    # The headings below the title, by their anchors.
    sections: dict[str, str]
    html: SafeString

    @property
    def url(self) -> str:
        return reverse("help-topic", args=[self.name])


@cache
def manual() -> dict[str, Topic]:
    """By name, such as "methods/rpn"."""
    return {name: topic_from(name, x.read_text("utf-8")) for name, x in files("md").items()}


def files(suffix: str) -> dict[str, Path]:
    folder = settings.BASE_DIR / "docs"
    paths = sorted(folder.rglob(f"*.{suffix}"))
    return {path.relative_to(folder).with_suffix("").as_posix(): path for path in paths}


def topic_from(name: str, text: str) -> Topic:
    tokens, headings = MARKDOWN.parse(text), dict[str, str]()
    for position, token in enumerate(tokens):
        if token.type == "heading_open":
            heading = "".join(x.content for x in tokens[position + 1].children or [])
            anchor = _anchor(heading, headings)
            token.attrs["id"], headings[anchor] = anchor, heading
        # A column's alignment comes as a style, which the content security policy forbids.
        if token.attrs.pop("style", "") == "text-align:right":
            token.attrs["class"] = "number"
        for child in token.children or []:
            _point_inside(child, name)
    html = MARKDOWN.renderer.render(tokens, MARKDOWN.options, {})
    # What may scroll sideways must be reachable by keyboard. Text cannot hold these: it is escaped.
    html = html.replace("<table>", '<div class="scroll" tabindex="0"><table>')
    html = html.replace("</table>", "</table></div>").replace("<pre>", '<pre tabindex="0">')
    title = headings.pop(next(iter(headings))) if headings else name
    return Topic(name, title, headings, mark_safe(html))


def _anchor(heading: str, taken: dict[str, str]) -> str:
    """As GitHub makes it, so that one link works there and here."""
    first = re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")
    anchor, count = first, 0
    while anchor in taken:
        count += 1
        anchor = f"{first}-{count}"
    return anchor


def _point_inside(token: Token, topic: str) -> None:
    key = {"link_open": "href", "image": "src"}.get(token.type)
    if key is None or (link := urlsplit(str(token.attrs[key]))).scheme:
        return
    path = posixpath.normpath(posixpath.join(posixpath.dirname(topic), link.path))
    name, suffix = posixpath.splitext(path) if link.path else (topic, ".md")
    url = reverse("help-picture" if suffix == ".png" else "help-topic", args=[name])
    token.attrs[key] = f"{url}#{link.fragment}" if link.fragment else url
