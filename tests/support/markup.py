"""What a page offers, read from its HTML."""

from html.parser import HTMLParser


class Markup(HTMLParser):
    """Each element is the dict of its attributes, with its `tag`, `text` and `inside`."""

    VOID = ("meta", "link", "img", "input", "br", "hr", "col")

    def __init__(self, html):
        super().__init__()
        self.elements, self.open = [], []
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.elements.append(dict(attrs) | {"tag": tag, "text": "", "inside": list(self.open)})
        if tag not in self.VOID:
            self.open.append(self.elements[-1])

    def handle_endtag(self, tag):
        if self.open and self.open[-1]["tag"] == tag:
            self.open.pop()

    def handle_data(self, data):
        for element in self.open[-3:]:
            element["text"] += data

    def all(self, tag, within=None):
        """`within` is the label of an element around them."""
        return [
            x
            for x in self.elements
            if x["tag"] == tag
            and (within is None or any(y.get("aria-label") == within for y in x["inside"]))
        ]

    @property
    def ids(self):
        return [x["id"] for x in self.elements if "id" in x]
