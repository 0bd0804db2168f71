"""The sheet of scales in our own workbooks, out and in."""

from risk.files.recognition.scales.own_scales import HEADINGS
from risk.files.workbooks.workbook import Book
from risk.scales.criteria import CriterionFacts


def add_scales_sheet(book: Book, criteria: list[CriterionFacts]) -> None:
    page = book.add_sheet("Scales", list(HEADINGS.values()))
    page.add_headings(list(HEADINGS))
    for each, scale in [(x, x.scale.current) for x in criteria if x.scale]:
        for term in scale.terms:
            about = [each.name, term.value, term.label, term.guidance, term.one_in]
            page.add_row([*about, *term.fuzzy, each.key, term.key, scale.key, scale.name])
