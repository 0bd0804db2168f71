"""An uploaded table becomes records in the defect log."""

from dataclasses import asdict
from typing import IO, Any

from risk.common.shapes import parse
from risk.defects.services import post_defects
from risk.files.defect_log import LeftOut, faults_by_line, log_records, log_rows
from risk.files.recognition.words.vocabulary import words
from risk.files.tables.files import TableOptions
from risk.studies.access import Right, require
from risk.studies.models import Member

MOST_NAMED = 1000


def upload_defects(member: Member, file: IO[bytes], options: Any) -> dict[str, Any]:
    require(member, Right.LEAD)
    given = parse(TableOptions, options)
    left_out: list[LeftOut] = []
    rows = log_rows(file, given, left_out, words("total"))
    with faults_by_line(list(rows)):
        counts = post_defects(member, log_records(list(rows.values()), given))
    named = [asdict(each) for each in left_out[:MOST_NAMED]]
    return {**counts, "left_out": named, "left_out_count": len(left_out)}
