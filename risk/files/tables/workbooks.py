"""Tells what kind of workbook a file is, refuses what cannot be read, and unpacks the rest."""

import io
import os
import pickle
import subprocess
import sys
import zlib
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from django.utils.translation import gettext as _

from risk.common import limits
from risk.common.errors import InvalidError
from risk.files.tables.cells import Sheet

ZIP, COMPOUND = b"PK", b"\xd0\xcf\x11\xe0"
SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06", COMPOUND)
MOST_SECONDS = 60


def refusal(code: str, message: str) -> InvalidError:
    return InvalidError.of("file", code, message)


def wrong_kind(what: str) -> InvalidError:
    message = _("This is %s. Save the table as .xlsx, .xls, .ods or CSV, and try again.")
    return refusal("wrong_kind", message % what)


def read_workbook(raw: bytes) -> list[Sheet]:
    kind = _kind_of_archive(raw) if raw.startswith(ZIP) else _kind_of_compound_file(raw)
    command = [sys.executable, "-m", "risk.files.tables.unpacking", kind, str(limits.SHEET_CELLS)]
    try:
        done = subprocess.run(
            command,
            input=raw,
            capture_output=True,
            timeout=MOST_SECONDS,
            cwd=Path(__file__).parents[3],
            # Collecting a backtrace can hang a process that has run out of memory.
            env=os.environ | {"RUST_BACKTRACE": "0"},
        )
    except subprocess.TimeoutExpired:
        raise _too_much() from None
    if done.returncode == 0:
        sheets: list[Sheet] = pickle.loads(done.stdout)
        return sheets
    if b"is encrypted" in done.stderr:
        raise _protected()
    raise _too_much() if b"memory" in done.stderr.lower() else _damaged()


def _kind_of_archive(raw: bytes) -> str:
    try:
        archive = ZipFile(io.BytesIO(raw))
        # zipfile unpacks no more than the size that is declared.
        if sum(each.file_size for each in archive.infolist()) > limits.UNPACKED_BYTES:
            message = _("This file unpacks to more than the limit of %d MB.")
            raise refusal("limit", message % (limits.UNPACKED_BYTES // limits.MEGABYTE))
        if any(each.flag_bits & 1 for each in archive.infolist()):
            raise _protected()
        names = {name.replace("\\", "/").lower() for name in archive.namelist()}
        if "xl/workbook.xml" in names:
            _verify(archive)
            return "xlsx"
        if "mimetype" in names and b"spreadsheet" in archive.read("mimetype"):
            manifest = "meta-inf/manifest.xml" in names and archive.read("META-INF/manifest.xml")
            if manifest and b"encryption-data" in manifest:
                raise _protected()
            return "ods"
    except (BadZipFile, zlib.error, KeyError, ValueError, EOFError, NotImplementedError, OSError):
        raise _damaged() from None
    if "xl/workbook.bin" in names:
        raise wrong_kind(_("a binary workbook (.xlsb)"))
    if "word/document.xml" in names:
        raise wrong_kind(_("a Word document"))
    raise wrong_kind(_("an archive or a document that holds no workbook"))


def _verify(archive: ZipFile) -> None:
    """A part that is longer than it says fails its checksum here, before calamine trusts it."""
    if archive.testzip():
        raise _damaged()


def _kind_of_compound_file(raw: bytes) -> str:
    if "EncryptedPackage".encode("utf-16-le") in raw:
        raise _protected()
    if not any(name.encode("utf-16-le") in raw for name in ("Workbook", "Book", "WORKBOOK")):
        is_word = "WordDocument".encode("utf-16-le") in raw
        raise wrong_kind(_("a Word document")) if is_word else _damaged()
    return "xls"


def _protected() -> InvalidError:
    message = _("This file is protected by a password. Save a copy without one, and use that.")
    return refusal("protected", message)


def _damaged() -> InvalidError:
    message = _("This workbook is damaged or incomplete. Open it, save it again, and use the copy.")
    return refusal("damaged", message)


def _too_much() -> InvalidError:
    message = _(
        "Reading this workbook would pass the limit on time or memory. "
        "Copy the one table into a new workbook, or save it as CSV."
    )
    return refusal("limit", message)
