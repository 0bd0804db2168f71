"""Where a sheet's table is, and what each of its columns holds."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from risk.common.errors import InvalidError
from risk.common.folding import squashed
from risk.files.recognition.layout.columns import Column, columns_of
from risk.files.recognition.layout.contents_check import (
    leave_out_side_tables,
    leave_out_struck_columns,
    tell_names_from_numbers,
)
from risk.files.recognition.layout.custom_columns import assign_custom, header_naming
from risk.files.recognition.layout.form_columns import (
    assign_results,
    assign_structure,
    doubt_a_partial_form,
    drop_repeats,
    is_standard_form,
    name_abbreviated,
)
from risk.files.recognition.layout.grid import Grid
from risk.files.recognition.layout.header import Header, find_header
from risk.files.recognition.layout.levels import add_levels
from risk.files.recognition.layout.rating_columns import assign_ratings
from risk.files.recognition.layout.symbols import explain_symbols
from risk.files.recognition.layout.text_columns import STRUCTURE, assign_texts
from risk.files.recognition.words.criterion_tags import standard_tag
from risk.files.recognition.words.roles import (
    CLASSIC_KEYS,
    CUSTOM_ROLE,
    MEASURED_ROLES,
    ROLES,
    SINGLE_ROLES,
    Doubts,
    ImportOptions,
)
from risk.files.recognition.words.standard_forms import OWN_HEADINGS, OWN_MARKS
from risk.files.recognition.words.vda_form import FORM_HEADINGS, FORM_MARK
from risk.files.tables.cells import Sheet
from risk.worksheet.column_shapes import ColumnDefinition

VALUE_ROLES = (*CLASSIC_KEYS, *MEASURED_ROLES, "rated")


@dataclass
class Layout:
    grid: Grid
    header: Header
    columns: list[Column]
    # One of our own exports, in which a blank is a blank.
    is_own: bool
    doubts: Doubts = field(default_factory=Doubts)
    # The AIAG & VDA form, on which effects and causes are two lists beside their mode.
    is_form: bool = False
    # The columns whose roles were given, and not guessed.
    mapped: set[Column] = field(default_factory=set)

    def holders(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def holder(self, role: str) -> Column | None:
        return next(iter(self.holders(role)), None)

    @property
    def promise(self) -> int:
        """3 for an FMEA with ratings, 2 for one without, 1 for measurements, else 0."""
        filled = {column.role for column in self.columns if column.sample}
        if self.is_own or ({"S", "O"} <= filled and filled & {"failure_mode", "cause", "effect"}):
            return 3
        if "failure_mode" in filled and self.holders("cause", "effect", *CLASSIC_KEYS):
            return 2
        return int(bool(filled & {"failure_mode", "code"} and filled & set(VALUE_ROLES)))


def layout_of(
    sheet: Sheet,
    options: ImportOptions,
    custom: Sequence[ColumnDefinition] = (),
    sheets: Sequence[Sheet] = (),
) -> Layout | None:
    """`custom` are the custom columns of the study that the sheet goes into.

    `sheets` are those of its workbook, which may explain its headings.
    """
    grid = Grid(sheet)
    header = find_header(grid, options.header_row and options.header_row - 1)
    header = header or header_naming(grid, custom)
    if header is None or not header.headings:
        return None
    columns = columns_of(grid, header)
    titles = {squashed(column.title) for column in columns}
    layout = Layout(grid, header, columns, titles >= OWN_MARKS)
    layout.is_form = layout.is_own and FORM_MARK in titles
    _apply_mapping(columns, options.mapping)
    assign_custom(columns, custom, _own_headings(layout))
    # Whatever their headings speak of, they are no hint at the form.
    columns = [column for column in columns if column.role != CUSTOM_ROLE]
    mapped, taken = {c for c in columns if c.role}, {column.role for column in columns}
    layout.mapped = mapped
    for column in columns:
        role = column.role or _declared_role(column, layout)
        column.role = column.role or ("" if role in SINGLE_ROLES and role in taken else role)
        taken.add(role)
    if not layout.is_own:
        leave_out_struck_columns(columns, grid, header, layout.doubts)
        explain_symbols(columns, grid, header, sheets, layout.doubts)
        leave_out_side_tables(layout.columns, grid, header, layout.doubts)
        name_abbreviated(columns)
        layout.is_form = is_standard_form(columns)
        if layout.is_form:
            assign_structure(columns, layout.doubts)
            assign_ratings(columns, layout.doubts)
            assign_results(columns, mapped)
            assign_texts(columns)
            drop_repeats(columns, mapped)
        else:
            doubt_a_partial_form(columns, layout.doubts)
            tell_names_from_numbers(columns)
            assign_ratings(columns, layout.doubts)
            assign_texts(columns, layout.doubts)
            add_levels(columns, mapped, layout.doubts)
            _assign_measurements(layout, options)
    for column in columns:
        column.role = column.role or "notes"
    return layout


def _apply_mapping(columns: list[Column], mapping: dict[str, str]) -> None:
    for name, role in mapping.items():
        field_name = f"mapping.{name}"
        named = [column for column in columns if column.letter == name] or [
            column
            for column in columns
            if column.title and squashed(column.title) == squashed(name)
        ]
        if len(named) != 1:
            message = _("“%(name)s” names no single column. Use one of the letters %(letters)s.")
            values = {"name": name, "letters": ", ".join(column.letter for column in columns[:60])}
            raise InvalidError.of(field_name, "unknown_column", message % values)
        if role in SINGLE_ROLES and any(c.role == role and c is not named[0] for c in columns):
            message = _("Only one column can be: %s.") % ROLES[role]
            raise InvalidError.of(field_name, "duplicate", message)
        named[0].role = role


def _own_headings(layout: Layout) -> dict[str, str]:
    return FORM_HEADINGS if layout.is_form else OWN_HEADINGS if layout.is_own else {}


def _declared_role(column: Column, layout: Layout) -> str:
    if layout.is_own and column.title.startswith("Export reference "):
        return "ignore"
    if tag := column.tag:
        if tag.values is None:
            return "measured_lower" if tag.riskier == "lower" else "measured"
        return tag.key if tag.key in CLASSIC_KEYS else "rated"
    role = _own_headings(layout).get(squashed(column.title), "")
    if layout.is_form and role in CLASSIC_KEYS:
        # The form's own heading has no tag where the criterion is the form's own.
        column.tag = standard_tag(role)
    return role


def _assign_measurements(layout: Layout, options: ImportOptions) -> None:
    """With no severity and occurrence to multiply, the figures are criteria of their own."""
    if layout.holder("S") and layout.holder("O"):
        return
    figures = [
        column
        for column in layout.columns
        if column.is_numeric
        and column.heading.text
        and not column.concepts & {"other", "rpn", "date"}
        and not _only_numbers_things(column, layout)
        and column.letter not in options.mapping
        and (not column.role or (column.role in ("O", "D") and not layout.holder("S")))
    ]
    for column in figures:
        column.role = "measured"
    if figures:
        message = _("These columns are taken as measured criteria, with higher as riskier.")
        layout.doubts.add(", ".join(column.letter for column in figures[:20]), "measured", message)
        if not layout.holder("failure_mode"):
            named = (c for c in layout.columns if "name" in c.concepts and not c.role)
            if names := next(named, None):
                names.role = "failure_mode"


def _only_numbers_things(column: Column, layout: Layout) -> bool:
    """Such as rows, parts or stations. Higher is no riskier there."""
    if column.concepts & STRUCTURE and column.concepts <= STRUCTURE | {"number"}:
        return not column.concepts.isdisjoint({"number"}) or len(column.title.split()) == 1
    texts = [c.index for c in layout.holders("failure_mode", "cause", "effect")]
    numbers = list(column.numbers.values())
    leads = column.index < min(texts, default=0) and numbers == sorted(numbers)
    return leads or (column.is_serial and (numbers[0] <= 1 or len(numbers) > 4) and not column.role)
