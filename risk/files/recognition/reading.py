"""From a file to what it says, with every doubt. Nothing here writes to the database."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath

from django.utils.translation import gettext as _

from risk.common import limits
from risk.common.errors import MOST_PROBLEMS, InvalidError, Problem
from risk.files.defect_log import is_defect_log
from risk.files.recognition.contents.chains import ChainReader
from risk.files.recognition.contents.comments import keep_comments
from risk.files.recognition.contents.custom_values import read_custom
from risk.files.recognition.contents.form_chains import FormReader
from risk.files.recognition.contents.joined_sheets import joined
from risk.files.recognition.contents.new_columns import NewColumns
from risk.files.recognition.contents.records import ChainRecord, Contents
from risk.files.recognition.contents.references import references_in
from risk.files.recognition.contents.review import review
from risk.files.recognition.contents.rows import Row, rows_of
from risk.files.recognition.contents.struck import without_struck_phrases
from risk.files.recognition.contents.title_block import header_fields
from risk.files.recognition.layout.header import heading_score
from risk.files.recognition.layout.layout import Layout, layout_of
from risk.files.recognition.layout.sheet_choice import EVERY_SHEET, choose_sheets
from risk.files.recognition.layout.sheet_mappings import mappings_for
from risk.files.recognition.scales.criteria import CriteriaReader, Words
from risk.files.recognition.scales.own_scales import with_own_scales
from risk.files.recognition.scales.placing import place_values
from risk.files.recognition.scales.shared_criteria import share_criteria
from risk.files.recognition.scales.stated_priorities import check_priorities
from risk.files.recognition.words.roles import Doubt, Doubts, ImportOptions
from risk.files.tables.cells import Sheet, column_at
from risk.files.tables.decoding import NAMES
from risk.files.tables.files import TableFile, read_table_file
from risk.scales.criteria import CriterionFacts
from risk.worksheet.codes import Codes
from risk.worksheet.column_shapes import ColumnDefinition

SCORING_SHEET_MARK = "Team FMEA scoring sheet"


@dataclass
class Reading:
    file: TableFile
    sheet: Sheet
    layout: Layout | None = None
    contents: Contents = field(default_factory=Contents)
    words: dict[str, Words] = field(default_factory=dict)
    # With `sheet=*`, one for each sheet. The fields above then describe the first.
    parts: list["Reading"] = field(default_factory=list)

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
    doubts, sheets = Doubts(), [without_struck_phrases(each) for each in file.sheets]
    is_every = options.sheet == EVERY_SHEET
    if is_every and known is not None:
        message = _("All sheets at once make a new study. Into a study, import one at a time.")
        raise InvalidError.of("sheet", "invalid", message)
    chosen = choose_sheets(replace(file, sheets=sheets), options, doubts)
    is_every = is_every and bool(chosen[0].name)
    as_saved = {id(each): saved for each, saved in zip(sheets, file.sheets, strict=True)}
    mappings = mappings_for(chosen, options) if is_every else [options.mapping]
    # A legend holds for all the sheets if it stands on the first, or on one that is no FMEA.
    further = {id(each) for each in chosen[1:]}
    parts = []
    for sheet, mapping in zip(chosen, mappings, strict=True):
        around = [each for each in sheets if each is sheet or id(each) not in further]
        own = options.model_copy(update={"mapping": mapping})
        parts.append(_SheetReader(file, as_saved[id(sheet)], sheet, around, own, known, custom))
    if file.encoding_is_guess:
        message = _("The file does not say its encoding. It was read as %s: check the accents.")
        doubts.add("", "encoding", message % NAMES.get(file.encoding, file.encoding))
    reading = _finished(parts, doubts, is_every=is_every)
    contents = reading.contents
    stem = PurePath(file_name).stem.replace("\x00", "").strip()[:200]
    name = options.name or contents.header.get("name", "").strip() or stem or _("Imported FMEA")
    contents.header["name"] = name
    for process in contents.processes:
        if known is None and not process.name and not (reading.layout and reading.layout.is_own):
            process.name = name
    codes = Codes(chain.code for chain in contents.chains if chain.code)
    for chain in contents.chains if known is None else []:
        chain.code = chain.code or codes.next_free()
    return reading


def _finished(parts: list["_SheetReader"], doubts: Doubts, *, is_every: bool) -> Reading:
    tables = [each for each in parts if each.criteria]
    chains = [chain for each in tables for chain in each.reading.contents.chains]
    for each in tables:
        each.find_criteria(chains)
    if len(tables) > 1:
        share_criteria([each.reading.contents for each in tables])
    for each in tables:
        each.finish()
    first = parts[0].reading
    if not is_every or (first.layout and first.layout.is_own):
        first.contents.doubts = Doubts(sorted([*doubts, *first.doubts], key=_reading_order))
        return first
    readings = [each.reading for each in parts]
    for reading in readings:
        reading.doubts.sort(key=_reading_order)
    contents = joined({each.sheet.name: each.contents for each in readings})
    contents.doubts = Doubts(sorted([*doubts, *contents.doubts], key=lambda x: not x.blocks))
    words = {key: Words() for each in readings for key in each.words}
    for key, said in (item for each in readings for item in each.words.items()):
        words[key].written |= said.written
        words[key].numbers |= said.numbers
    return replace(first, contents=contents, words=words, parts=readings)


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


class _SheetReader:
    """In three steps, since the scales of a study are told from the chains of all its sheets."""

    def __init__(
        self,
        file: TableFile,
        as_saved: Sheet,
        sheet: Sheet,
        sheets: list[Sheet],
        options: ImportOptions,
        known: list[CriterionFacts] | None,
        custom: Sequence[ColumnDefinition],
    ) -> None:
        self.sheets, self.options, self.known, self.custom = sheets, options, known, custom
        self.reading = Reading(file, as_saved, layout_of(sheet, options, custom, sheets))
        self.rows: list[Row] = []
        self.criteria: CriteriaReader | None = None
        if obstacle := _obstacle(self.reading):
            self.reading.doubts.add("", "no_table", obstacle, blocks=True)
        else:
            self._read_chains()

    @property
    def layout(self) -> Layout:
        assert self.reading.layout is not None
        return self.reading.layout

    def _read_chains(self) -> None:
        layout, options, doubts = self.layout, self.options, Doubts(self.layout.doubts)
        rows = self.rows = rows_of(layout, doubts, is_text_file=bool(self.reading.file.encoding))
        criteria = CriteriaReader(layout, rows, self.sheets, options, self.known, doubts)
        numbers = {key: each.numbers for key, each in criteria.words.items()}
        sign = -1 if criteria.is_mirrored else 1
        header = header_fields(layout, options.dates, doubts)
        reader = (FormReader if layout.is_form else ChainReader)(
            layout, rows, options, criteria.keys, numbers, sign, is_update=self.known is not None
        )
        if isinstance(reader, FormReader):
            references = references_in(self.sheets if layout.is_own else [])
            contents = reader.read_form(references, header["kind"])
        else:
            contents = reader.read()
        self.reading.contents, self.reading.words, self.criteria = (
            contents,
            criteria.words,
            criteria,
        )
        contents.doubts += doubts
        contents.header, criteria.doubts = header, contents.doubts

    def find_criteria(self, chains: list[ChainRecord]) -> None:
        assert self.criteria is not None
        contents = self.reading.contents
        contents.criteria = self.criteria.criteria(chains, contents.header["kind"])
        if self.layout.is_own and self.known is None:
            contents.criteria = with_own_scales(contents.criteria, self.sheets, contents.doubts)

    def finish(self) -> None:
        contents, layout, custom = self.reading.contents, self.layout, self.custom
        place_values(contents)
        check_priorities(contents)
        names = [x.name for x in custom] + [
            x.name for x in (*contents.criteria, *(self.known or ()))
        ]
        new = NewColumns(names, (each.key for each in custom), self.sheets, contents.doubts)
        read_custom(contents, layout, self.rows, new, self.options.dates)
        keep_comments(contents, layout, self.rows)
        _check_codes(contents, layout, generate=self.known is None)
        review(contents, layout, self.options, is_new=self.known is None)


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


def _reading_order(doubt: Doubt) -> tuple[bool, int, int]:
    match = re.fullmatch(r"([A-Z]+)(\d+)", doubt.cell)
    return not doubt.blocks, int(match[2]) if match else 0, column_at(match[1]) if match else 0
