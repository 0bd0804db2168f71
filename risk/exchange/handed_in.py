"""Any file that a user hands in: a study document, or a spreadsheet for a new or old study."""

import io
from collections.abc import Callable
from dataclasses import dataclass
from typing import IO, Any

from django.db import transaction
from django.utils.translation import gettext as _

from risk.common import limits
from risk.common.errors import InvalidError
from risk.common.shapes import parse
from risk.common.users import User
from risk.document.reading import check_document, read_document
from risk.exchange.copied_rows import split_copied_rows
from risk.exchange.custom_updates import definitions_in
from risk.exchange.import_reports import ImportReport, in_history, report_of
from risk.exchange.saved_mappings import save_mapping
from risk.exchange.update_options import UpdateOptions
from risk.exchange.updating import import_into, preview_into
from risk.exchange.whole_study import import_document
from risk.files.recognition.as_document import as_document
from risk.files.recognition.reading import Reading, read_worksheet
from risk.files.recognition.words.roles import ImportOptions
from risk.files.tables.decoding import marked_encoding
from risk.files.tables.files import limited_bytes
from risk.scales.criteria import Criteria
from risk.studies.access import Right, require
from risk.studies.models import Member

Progress = Callable[[int, str], object]


@dataclass(frozen=True)
class HandedIn:
    name: str
    content: bytes
    is_document: bool

    @classmethod
    def read(cls, stream: IO[bytes], name: str) -> "HandedIn":
        start = stream.read(4096)
        stream.seek(0)
        text = start.decode(marked_encoding(start) or "latin-1", "ignore").lstrip("\ufeff \t\r\n")
        name = name.replace("\x00", "")[-255:]
        is_archive = start.startswith((b"PK", b"\xd0\xcf"))
        if text.startswith("{") or (name.lower().endswith(".json") and not is_archive):
            return cls(name, stream.read(limits.DOCUMENT_BYTES + 1), True)
        return cls(name, limited_bytes(stream), False)

    def document(self) -> Any:
        return read_document(io.BytesIO(self.content))


def preview_file(
    file: HandedIn,
    options: Any,
    member: Member | None = None,
    on_read: Callable[[Reading], None] = lambda reading: None,
) -> ImportReport:
    """What an import would do. `member` leads the study that the file is for, if it exists."""
    given = _options(file, options, member)
    if file.is_document:
        checked = check_document(file.document())
        return ImportReport(name=checked.document.name, chains=len(checked.chains))
    reading = _read(file, given, member)
    on_read(reading)
    if any(doubt.blocks for doubt in reading.doubts):
        return report_of(reading)
    if member:
        return preview_into(member, reading, file.name, given)
    check_document(as_document(reading.contents))
    return report_of(reading)


def import_file(
    user: User,
    file: HandedIn,
    options: Any,
    member: Member | None = None,
    progress: Progress = lambda percent, stage: None,
    on_done: Callable[[Member, ImportReport | None], None] = lambda lead, report: None,
) -> tuple[Member, ImportReport | None]:
    """`on_done` runs in the transaction that writes, so a job cannot import twice."""
    given = _options(file, options, member)
    progress(10, _("Reading the file"))
    if file.is_document:
        data, reading = file.document(), None
    else:
        reading = _read(file, given, member)
        reading.require_answers()
        data = None if member else as_document(reading.contents)
    progress(40, _("Checking and writing the chains"))
    report: ImportReport | None
    with transaction.atomic():
        if member and reading:
            lead, report = member, import_into(member, reading, file.name, given)
        else:
            report = report_of(reading) if reading else None
            lead = import_document(user, data, in_history(reading, file.name) if reading else None)
        if reading:
            save_mapping(user, reading, given.mapping)
        on_done(lead, report)
    return lead, report


def _read(file: HandedIn, options: ImportOptions, member: Member | None) -> Reading:
    known = Criteria(member.study).facts if member else None
    custom = definitions_in(member.study) if member else []
    reading = read_worksheet(file.content, file.name, options, known, custom)
    if member is None:
        split_copied_rows(reading)
    return reading


def _options(file: HandedIn, options: Any, member: Member | None) -> ImportOptions:
    if member:
        require(member, Right.LEAD)
    if member and file.is_document:
        message = _("A study document becomes a study of its own. Here, choose a spreadsheet.")
        raise InvalidError.of("file", "wrong_kind", message)
    return parse(UpdateOptions if member else ImportOptions, options)
