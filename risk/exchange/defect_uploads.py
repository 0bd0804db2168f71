"""An uploaded table becomes records in the defect log."""

from typing import IO, Any

from risk.common.shapes import parse
from risk.defects.services import post_defects
from risk.files.defect_log import faults_by_line, log_records, log_rows
from risk.files.tables.files import TableOptions
from risk.studies.access import Right, require
from risk.studies.models import Member


def upload_defects(member: Member, file: IO[bytes], options: Any) -> dict[str, int]:
    require(member, Right.LEAD)
    given = parse(TableOptions, options)
    rows = log_rows(file, given)
    with faults_by_line(list(rows)):
        return post_defects(member, log_records(list(rows.values()), given))
