"""From a file to what it says, with every doubt. Nothing here writes to the database."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import PurePath
from statistics import mean

from django.utils.translation import gettext as _

from risk.common import limits
from risk.common.errors import MOST_PROBLEMS, InvalidError, Problem
from risk.common.folding import squashed
from risk.files.defect_log import is_defect_log
from risk.files.recognition.contents.chains import ChainReader
from risk.files.recognition.contents.custom_values import read_custom
from risk.files.recognition.contents.form_chains import FormReader
from risk.files.recognition.contents.new_columns import NewColumns
from risk.files.recognition.contents.records import Contents
from risk.files.recognition.contents.references import references_in
from risk.files.recognition.contents.rows import rows_of
from risk.files.recognition.contents.title_block import header_fields
from risk.files.recognition.layout.header import heading_score
from risk.files.recognition.layout.layout import Layout, layout_of
from risk.files.recognition.scales.criteria import CriteriaReader, Words
from risk.files.recognition.scales.own_scales import with_own_scales
from risk.files.recognition.scales.placing import place_values
from risk.files.recognition.scales.stated_priorities import check_priorities
from risk.files.recognition.words.roles import Doubt, Doubts, ImportOptions
from risk.files.recognition.words.vocabulary import words
from risk.files.tables.cells import Sheet, column_at
from risk.files.tables.decoding import NAMES
from risk.files.tables.files import TableFile, read_table_file, too_far_out
from risk.scales.criteria import CriterionFacts
from risk.worksheet.codes import Codes
from risk.worksheet.column_shapes import ColumnDefinition

MOST_SHEETS_TRIED = 50
SCORING_SHEET_MARK = "Team FMEA scoring sheet"


@dataclass
class Reading:
    file: TableFile
    sheet: Sheet
    layout: Layout | None = None
    contents: Contents = field(default_factory=Contents)
    words: dict[str, Words] = field(default_factory=dict)

    @property
    def doubts(self) -> Doubts:
        return self.contents.doubts

    def require_answers(self) -> None:
        if questions := [doubt for doubt in self.doubts if doubt.blocks]:
            listed = questions[:MOST_PROBLEMS]
            raise InvalidError([Problem(x.cell or "file", x.code, x.text) for x in listed])


def read_worksheet(
    raw: bytes,
    file_name: str,
    options: ImportOptions,
    known: list[CriterionFacts] | None = None,
    custom: Sequence[ColumnDefinition] = (),
) -> Reading:
    """`known` and `custom` have the criteria and columns of the study that it goes into, if any."""
    file = read_table_file(raw, options, heading_score)
    doubts = Doubts()
    sheet = _choose_sheet(file, options, doubts)
    reading = Reading(file, sheet, layout_of(sheet, options, custom))
    if file.encoding_is_guess:
        message = _("The file does not say its encoding. It was read as %s: check the accents.")
        doubts.add("", "encoding", message % NAMES.get(file.encoding, file.encoding))
    if obstacle := _obstacle(reading):
        doubts.add("", "no_table", obstacle, blocks=True)
    else:
        _read_table(reading, options, known, custom, doubts)
    contents = reading.contents
    stem = PurePath(file_name).stem.replace("\x00", "").strip()[:200]
    name = options.name or contents.header.get("name", "").strip() or stem or _("Imported FMEA")
    contents.header["name"] = name
    for process in contents.processes:
        if known is None and not process.name and not (reading.layout and reading.layout.is_own):
            process.name = name
    contents.doubts = Doubts(sorted([*doubts, *contents.doubts], key=_reading_order))
    return reading


def _choose_sheet(file: TableFile, options: ImportOptions, doubts: Doubts) -> Sheet:
    sheets = file.candidates(options.sheet)[:MOST_SHEETS_TRIED]
    if len(sheets) > 1:
        unaided = ImportOptions()
        layouts = [x for each in sheets if (x := layout_of(_top_of(each), unaided)) and x.promise]
        layouts.sort(key=lambda x: (-x.promise, x.grid.sheet.hidden, _is_example(x.grid.sheet)))
        names = [each.grid.sheet.name for each in layouts]
        sheets = [next((each for each in sheets if [each.name] == names[:1]), sheets[0])]
        if len(layouts) > 1 and not layouts[0].is_own:
            message = _("Only the sheet “%(name)s” is read. These hold tables too: %(others)s.")
            doubts.add(
                "", "other_sheets", message % {"name": names[0], "others": ", ".join(names[1:])}
            )
    for each in [] if options.sheet else file.sheets:
        if each.stray:
            doubts.add("", "limit", f"{too_far_out(each)} {_('That sheet was not read.')}")
    return sheets[0]


def _top_of(sheet: Sheet) -> Sheet:
    return Sheet(sheet.name, sheet.rows[:600], sheet.merges, sheet.hidden)


def _is_example(sheet: Sheet) -> bool:
    return any(word in squashed(sheet.name) for word in words("example"))


def _obstacle(reading: Reading) -> str:
    layout = reading.layout
    if reading.sheet.cell(0, 0) == SCORING_SHEET_MARK:
        return _("This is an expert's scoring sheet. Upload it on the page of its round.")
    if layout is None:
        return _(
            "No row of headings was found, such as Failure mode, Cause, Severity and Occurrence. "
            "Say which row holds the headings, and what each column holds."
        )
    if not layout.holder("S") and is_defect_log([column.title for column in layout.columns]):
        return _("This is a defect log. Upload it in its study, under Defects.")
    if not layout.holders("failure_mode", "cause", "effect", "code"):
        message = _("No column of failure modes was found among: %s. Say what each column holds.")
        return message % ", ".join(x.title[:30] for x in layout.columns[:15] if x.title)
    return ""


def _read_table(
    reading: Reading,
    options: ImportOptions,
    known: list[CriterionFacts] | None,
    custom: Sequence[ColumnDefinition],
    doubts: Doubts,
) -> None:
    layout, sheets = reading.layout, reading.file.sheets
    assert layout is not None
    doubts += layout.doubts
    rows = rows_of(layout, doubts, is_text_file=bool(reading.file.encoding))
    criteria = CriteriaReader(layout, rows, sheets, options, known, doubts)
    numbers = {key: each.numbers for key, each in criteria.words.items()}
    sign = -1 if criteria.is_mirrored else 1
    header = header_fields(layout, options.dates, doubts)
    reader = (FormReader if layout.is_form else ChainReader)(
        layout, rows, options, criteria.keys, numbers, sign, is_update=known is not None
    )
    if isinstance(reader, FormReader):
        contents = reader.read_form(references_in(sheets if layout.is_own else []), header["kind"])
    else:
        contents = reader.read()
    reading.contents, reading.words = contents, criteria.words
    contents.doubts += doubts
    doubts.clear()
    contents.header = header
    contents.criteria = criteria.criteria(contents.chains, contents.header["kind"])
    if layout.is_own and known is None:
        contents.criteria = with_own_scales(contents.criteria, sheets, doubts)
    if not any(doubt.blocks and doubt.code == "words" for doubt in doubts):
        place_values(contents)
        check_priorities(contents)
    names = [x.name for x in custom] + [x.name for x in (*contents.criteria, *(known or ()))]
    new = NewColumns(names, (each.key for each in custom), sheets, doubts)
    read_custom(contents, layout, rows, new, options.dates)
    _check_codes(contents, layout, generate=known is None)
    _review(contents, layout, options, doubts, is_new=known is None)


def _check_codes(contents: Contents, layout: Layout, *, generate: bool) -> None:
    column, seen = layout.holder("code"), set()
    long_rows = {_reading_order(x)[1] - 1 for x in contents.doubts if x.code == "limit"}
    for chain in contents.chains:
        code, cell = chain.code.strip(), f"{column.letter if column else 'A'}{chain.row + 1}"
        chain.code = code
        if code in seen or len(code) > 64 or not code.isprintable():
            message = _("The code “%s” is repeated, or is not one short line.") % code[:60]
            if generate:
                message += " " + _("The chain gets a new one.")
            contents.doubts.add(cell, "code", message, blocks=not generate)
            chain.add_text("notes", _("Code in the sheet: %s") % code)
            chain.code = ""
        seen |= {chain.code} - {""}
        if len(chain.mode.code) > 64 or not chain.mode.code.isprintable():
            chain.mode.code = ""
        is_named, texts = chain.row in long_rows, [*chain.texts.values(), *chain.custom.values()]
        if not is_named and max(map(len, texts), default=0) > limits.TEXT_CHARACTERS:
            message = _("The texts that this row adds up to pass the limit of %s characters.")
            contents.doubts.add(cell, "limit", message % f"{limits.TEXT_CHARACTERS:,}", blocks=True)
    codes = Codes(chain.code for chain in contents.chains if chain.code)
    for chain in contents.chains if generate else []:
        chain.code = chain.code or codes.next_free()


def _review(
    contents: Contents, layout: Layout, options: ImportOptions, doubts: Doubts, *, is_new: bool
) -> None:
    """What can be said only of the sheet as a whole."""
    chains = contents.chains
    if layout.is_own:
        return
    has_severity = bool(layout.holder("S")) or any("S" in chain.written for chain in chains)
    if not chains:
        doubts.add("", "empty", _("There is no failure chain under the headings."), blocks=True)
    elif is_new and not any(chain.values for chain in chains):
        doubts.add("", "unrated", _("No ratings were found. The chains come in unrated."))
    elif is_new and has_severity != bool(layout.holder("O")):
        message = _("Only one of severity and occurrence was found. Say which column is the other.")
        doubts.add("", "mapping", message)
    if chains and is_new and not layout.holders("failure_mode", "mode_code", "code"):
        message = _("No column of failure modes was found. If there is one, say which it is.")
        doubts.add("", "mapping", message)
    rises = [
        action.written[key].ends[0] - chain.written[key].ends[0]
        for chain in chains
        for action in chain.actions
        for key in action.expected.keys() & chain.values.keys()
    ]
    if rises:
        message = _(
            "The ratings after action are kept as what the actions are expected to achieve. "
            "Rankings use the first ratings, unless you say that these were achieved."
        )
        doubts.add(
            ", ".join(c.letter for c in layout.columns if c.role[1:] == "_after"), "after", message
        )
    is_rising = all(each.riskier == "higher" for each in contents.criteria)
    if len(rises) > 2 and mean(rises) > 0 and is_rising and not options.worst:
        message = _("The ratings rise after action. If 1 is the worst rating here, say so.")
        doubts.add("", "direction", message)


def _reading_order(doubt: Doubt) -> tuple[bool, int, int]:
    match = re.fullmatch(r"([A-Z]+)(\d+)", doubt.cell)
    return not doubt.blocks, int(match[2]) if match else 0, column_at(match[1]) if match else 0
