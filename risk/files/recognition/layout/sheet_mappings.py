"""One mapping for several sheets, whose columns may stand in different places."""

from django.utils.translation import gettext as _

from risk.common.errors import InvalidError
from risk.common.folding import squashed
from risk.files.recognition.layout.grid import Grid
from risk.files.recognition.layout.header import find_header
from risk.files.recognition.words.roles import ImportOptions
from risk.files.tables.cells import Sheet, letter


def mappings_for(sheets: list[Sheet], options: ImportOptions) -> list[dict[str, str]]:
    """A letter is the first sheet's, and goes for its heading in all. "Oven!C" is one column."""
    mappings: list[dict[str, str]] = [{} for _sheet in sheets]
    headings = [_headings(sheet, options) for sheet in sheets] if options.mapping else []
    names = [sheet.name for sheet in sheets]
    for name, role in sorted(options.mapping.items(), key=lambda each: "!" in each[0]):
        sheet, _mark, column = name.rpartition("!")
        if sheet in names:
            mappings[names.index(sheet)][column] = role
            continue
        wanted = headings[0].get(name) or squashed(name)
        places = [[x for x, text in each.items() if text == wanted] for each in headings]
        if name.isupper() and (name in headings[0] or not any(places)):
            places = [
                [name] if each.get(name) == wanted or each is headings[0] else x
                for each, x in zip(headings, places, strict=True)
            ]
        if not any(places) or any(len(each) > 1 for each in places):
            message = _("“%s” names no single column in each sheet. Write it as Sheet!C.") % name
            raise InvalidError.of(f"mapping.{name}", "unknown_column", message)
        for mapping, letters in zip(mappings, places, strict=True):
            mapping |= dict.fromkeys(letters, role)
    return mappings


def _headings(sheet: Sheet, options: ImportOptions) -> dict[str, str]:
    header = find_header(Grid(sheet), options.header_row and options.header_row - 1)
    return {letter(n): squashed(x.text) for n, x in header.headings.items()} if header else {}
