"""The columns of the AIAG & VDA workbook, in a study's words and as wide as the paper allows."""

from dataclasses import replace

from risk.document.snapshots import Snapshot
from risk.files.recognition.words.criterion_tags import standard_tag, tag_in, tagged
from risk.files.recognition.words.roles import AFTER_ROLES, CLASSIC_KEYS
from risk.files.recognition.words.standard_forms import FormColumn
from risk.files.recognition.words.vda_form import COLUMNS, IN_A_DESIGN, REFERENCES_BAND
from risk.files.workbooks.custom_columns import custom_form_columns
from risk.files.workbooks.vda_rows import FormRow
from risk.files.workbooks.workbook import COLUMN_PADDING, DENSE_WIDTH
from risk.files.workbooks.worksheet_table import OPTIONAL_ROLES, classic_keys
from risk.worksheet.custom_cells import CUSTOM
from risk.worksheet.words import is_design

FURTHER_BAND = "FURTHER CRITERIA"
# A column that holds no text has its heading upright, and leaves its room to the others.
EMPTY_WIDTH, NARROWEST_TEXT, WIDEST_TEXT = 5.5, 9, 30
CUSTOM_WIDTH = 11
# Their longest date or word sets their width.
FIXED = ("due", "status", "completed")


def form_columns(snapshot: Snapshot, rows: list[FormRow]) -> tuple[list[FormColumn], int]:
    """And how many of them are printed."""
    used = {role for row in rows for role, x in row.cells.items() if x is not None and x != ""}
    columns = [_widened(each, rows) for each in _standard(snapshot, used)]
    references = [each for each in columns if each.group == REFERENCES_BAND]
    standard = [
        each if each.role in used or not rows else replace(each, width=min(each.width, EMPTY_WIDTH))
        for each in columns
        if each not in references
    ]
    classic = classic_keys(snapshot)
    further = [
        FormColumn(f"={key}", tagged(each), 3.5 if each.scale else 6.4, FURTHER_BAND)
        for key, each in snapshot.checked.criteria.items()
        if key not in classic
    ]
    if sum(each.width for each in further) < len(FURTHER_BAND):
        further = [replace(each, group="") for each in further]
    custom = [
        replace(each, group=each.group.upper(), width=min(each.width, CUSTOM_WIDTH))
        for each in custom_form_columns(snapshot.document.columns)
    ]
    # What would squeeze the texts is not printed. Further criteria still are, with the ranking.
    added = [*further, *custom]
    for count in (len(added), len(further), 0):
        printed = _fitted([*standard, *added[:count]])
        if not any(x.width < NARROWEST_TEXT - 1 for x in printed if x.role in _texts(standard)):
            break
    return [*printed, *added[count:], *references], len(printed)


def _standard(snapshot: Snapshot, used: set[str]) -> list[FormColumn]:
    design, classic, columns = is_design(snapshot.document.kind), classic_keys(snapshot), []
    optional = (*OPTIONAL_ROLES, *["special_characteristic"] * design)
    for column in COLUMNS:
        key = AFTER_ROLES.get(column.role, column.role)
        if (key in optional and key not in used) or (key in CLASSIC_KEYS and key not in classic):
            continue
        heading = IN_A_DESIGN.get(column.role, column.heading) if design else column.heading
        if column.role in classic:
            own = tagged(snapshot.checked.criteria[key])
            heading = heading if tag_in(own) == standard_tag(key) else own
        columns.append(replace(column, heading=heading))
    return columns


def _widened(column: FormColumn, rows: list[FormRow]) -> FormColumn:
    """These mostly hold two letters, and sometimes a word."""
    if column.role not in ("code", "special_characteristic"):
        return column
    longest = max((len(row.cells.get(column.role, "")) for row in rows), default=0)
    return replace(column, width=min(max(column.width, longest + 1), 8))


def _texts(columns: list[FormColumn]) -> set[str]:
    wide = {each.role for each in columns if each.width > NARROWEST_TEXT}
    return {role for role in wide if role not in FIXED and not role.startswith(CUSTOM)}


def _fitted(columns: list[FormColumn]) -> list[FormColumn]:
    texts = _texts(columns)
    fixed = sum(x.width for x in columns if x.role not in texts) + COLUMN_PADDING * len(columns)
    share = (DENSE_WIDTH - fixed) / (sum(x.width for x in columns if x.role in texts) or 1)
    return [
        replace(x, width=min(x.width * share, WIDEST_TEXT)) if x.role in texts else x
        for x in columns
    ]
