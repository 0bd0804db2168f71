"""Which sheets of a workbook hold an FMEA, by what lies under their headings."""

from dataclasses import replace

from django.utils.translation import gettext as _

from risk.common.folding import squashed
from risk.files.recognition.layout.layout import Layout, layout_of
from risk.files.recognition.words.roles import Doubts, ImportOptions
from risk.files.recognition.words.vocabulary import words
from risk.files.tables.cells import Sheet
from risk.files.tables.files import TableFile, too_far_out

MOST_SHEETS_TRIED = 50
EVERY_SHEET = "*"
ROWS_TRIED = 600
ROWS_OF_A_SAMPLE = 2


def choose_sheets(file: TableFile, options: ImportOptions, doubts: Doubts) -> list[Sheet]:
    is_every = options.sheet == EVERY_SHEET
    sheets = file.candidates("" if is_every else options.sheet)
    for each in file.sheets if is_every or not options.sheet else []:
        if each.stray:
            doubts.add("", "limit", f"{too_far_out(each)} {_('That sheet was not read.')}")
    if len(sheets) > MOST_SHEETS_TRIED:
        message = _("Only the first %d sheets were looked at.") % MOST_SHEETS_TRIED
        doubts.add("", "limit", message)
    layouts = _tables_in(sheets[:MOST_SHEETS_TRIED]) if len(sheets) > 1 else []
    if not layouts:
        return sheets[:1]
    names = [each.grid.sheet.name for each in layouts]
    taken = names[:1]
    if is_every and not layouts[0].is_own:
        real = [x for x in layouts if x.promise >= min(2, layouts[0].promise) and not x.is_own]
        taken = [
            x.grid.sheet.name for x in real if not (x.grid.sheet.hidden or _is_example(x))
        ] or taken
        if others := [each.name for each in sheets if each.name not in taken]:
            message = _(
                "These sheets are hidden, are examples or hold no FMEA, and are not read: %s."
            )
            doubts.add("", "other_sheets", message % ", ".join(others))
    elif len(layouts) > 1 and not layouts[0].is_own:
        message = _("Only the sheet “%(name)s” is read. These hold tables too: %(others)s.")
        doubts.add("", "other_sheets", message % {"name": names[0], "others": ", ".join(names[1:])})
    return [each for each in sheets if each.name in taken][: len(taken)]


def _tables_in(sheets: list[Sheet]) -> list[Layout]:
    """The likeliest first. Each has only the top of its sheet."""
    tops = [replace(each, rows=each.rows[:ROWS_TRIED]) for each in sheets]
    tried = (layout_of(each, ImportOptions()) for each in tops)
    layouts = [each for each in tried if each and each.promise]
    real = [x for x in layouts if x.promise > 1 and not (x.grid.sheet.hidden or _is_example(x))]
    most = max(map(_length, real), default=0)

    def unlikeliness(layout: Layout) -> tuple[bool | int, ...]:
        length, is_shown = _length(layout), _is_example(layout)
        is_slight = length < most if is_shown else length <= min(ROWS_OF_A_SAMPLE, most / 3)
        is_slight = is_slight and not layout.is_own
        return layout.promise < 2, is_slight, -layout.promise, layout.grid.sheet.hidden, is_shown

    return sorted(layouts, key=unlikeliness)


def _is_example(layout: Layout) -> bool:
    """By its name, or by a title such as "How to fill in" over a row or two."""
    said, marks = [layout.grid.sheet.name], words("example") | words("guide")
    if any(word in squashed(said[0]) for word in marks if not _may_name_a_part(word, said[0])):
        return True
    above = (
        x for row in range(layout.header.first_row) for x in layout.grid.own_texts(row).values()
    )
    is_short = _length(layout) <= ROWS_OF_A_SAMPLE
    return is_short and any(squashed(text[:40]).startswith(tuple(marks)) for text in above)


def _may_name_a_part(word: str, name: str) -> bool:
    """As in "Guide rail" and "Demoulding"."""
    return (
        word in words("guide")
        and word.isascii()
        and not (
            squashed(name).endswith(word) or (word == "howto" and squashed(name).startswith(word))
        )
    )


def _length(layout: Layout) -> int:
    columns = layout.holders("failure_mode", "cause", "effect", "code")
    return max((len(column.sample) for column in columns), default=0)
