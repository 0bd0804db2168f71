"""A sheet's custom columns, into a study."""

from risk.exchange.matching_forms import Pairs
from risk.files.recognition.contents.records import Contents
from risk.studies.changes import Change
from risk.studies.models import Study
from risk.worksheet.column_shapes import ColumnDefinition, NewColumn
from risk.worksheet.custom_cells import checked_value, write_cells
from risk.worksheet.custom_columns import create_column


def definitions_in(study: Study) -> list[ColumnDefinition]:
    stored = study.custom_columns.values(*ColumnDefinition.model_fields)
    return [ColumnDefinition.model_validate(each) for each in stored]


def update_custom(change: Change, contents: Contents, pairs: Pairs) -> None:
    stored = {each.key: each for each in change.study.custom_columns.all()}
    for each in contents.columns.values():
        if each.key not in stored:
            new = NewColumn(name=each.name, kind=each.kind, choices=each.choices)
            stored[each.key] = create_column(change, new, each.key)
    # A column may have been changed while the file was read.
    cells = (
        (chain, key, checked_value(stored[key], text, "file"))
        for record, chain in pairs
        for key, text in record.custom.items()
    )
    write_cells(change, cells)
