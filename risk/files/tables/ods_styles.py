"""Which styles of an OpenDocument file strike their text through."""

from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

OFFICE, TABLE, TEXT, STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "text", "style")
)
MOST_ANCESTORS = 20


class StruckStyles:
    def __init__(self, archive: ZipFile) -> None:
        self.has_any = False
        self._stated: dict[str, bool] = {}
        self._parents: dict[str, str] = {}
        if "styles.xml" in archive.namelist():
            with archive.open("styles.xml") as named:
                for _event, element in iterparse(named):
                    if element.tag == f"{STYLE}style":
                        self.add(element)

    def add(self, style: Element) -> None:
        name = style.get(f"{STYLE}name", "")
        self._parents[name] = style.get(f"{STYLE}parent-style-name", "")
        self._stated.pop(name, None)
        for properties in style.iterfind(f"{STYLE}text-properties"):
            # LibreOffice writes only the type for a phrase that came from Excel.
            line = {properties.get(f"{STYLE}text-line-through-{x}") for x in ("style", "type")}
            if line != {None}:
                self._stated[name] = "none" not in line
                self.has_any |= self._stated[name]

    def strikes(self, name: str, *, otherwise: bool) -> bool:
        for _ancestor in range(MOST_ANCESTORS):
            if not name or name in self._stated:
                break
            name = self._parents.get(name, "")
        return self._stated.get(name, otherwise)
