"""The XML parts of an .xlsx file, and the links between them.

ElementTree fetches no outside entity, and expat stops those that multiply.
"""

import io
import posixpath
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from risk.files.tables.cells import Place, column_at

WORKBOOK = "xl/workbook.xml"
ADDRESS = re.compile(r"\$?([A-Z]{1,3})\$?([1-9]\d{0,6})")
ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")
CHUNK_BYTES = 1 << 20


class Parts:
    def __init__(self, raw: bytes) -> None:
        self._archive = ZipFile(io.BytesIO(raw))
        self._stored = {x.replace("\\", "/").lower(): x for x in self._archive.namelist()}

    def read(self, path: str) -> bytes:
        return self._archive.read(self._stored[path])

    def tree(self, path: str) -> Element:
        return fromstring(self.read(path)) if path in self._stored else Element("missing")

    def each(self, path: str, name: str) -> Iterator[Element]:
        """One element at a time, so that a large part takes little memory."""
        with self._archive.open(self._stored[path]) as part:
            for _event, element in iterparse(part):
                if element.tag.rpartition("}")[2] == name:
                    yield element
                    element.clear()

    def holds(self, path: str, pattern: re.Pattern[bytes]) -> bool:
        with self._archive.open(self._stored[path]) as part:
            seam = b""
            while chunk := part.read(CHUNK_BYTES):
                if pattern.search(seam + chunk):
                    return True
                seam = chunk[-40:]
        return False

    def linked(self, path: str, kind: str) -> dict[str, str]:
        """The paths of the parts of that kind to which a part links, by the link's id."""
        folder, name = posixpath.split(path)
        found = {}
        for link in self.tree(f"{folder}/_rels/{name}.rels"):
            target = posixpath.join("/", folder, link.get("Target", "").replace("\\", "/"))
            target = posixpath.normpath(target).lstrip("/").lower()
            if link.get("Type", "").endswith(kind) and target in self._stored:
                found[link.get("Id", "")] = target
        return found

    def sheet_paths(self) -> dict[str, str]:
        targets, paths = self.linked(WORKBOOK, ""), {}
        for sheet in self.tree(WORKBOOK).iterfind("{*}sheets/{*}sheet"):
            link = next((value for key, value in sheet.items() if key.endswith("}id")), "")
            paths[sheet.attrib["name"]] = targets.get(link, "")
        return paths


def place_at(address: str) -> Place | None:
    match = ADDRESS.match(address)
    return (int(match[2]) - 1, column_at(match[1])) if match else None


def text_in(element: Element) -> str:
    """Of a run, or of a text that has no runs."""
    return ESCAPE.sub(lambda code: chr(int(code[1], 16)), element.findtext("{*}t", ""))
