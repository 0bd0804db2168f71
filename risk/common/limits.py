"""Past one of these, the answer is a refusal that names it."""

from django.utils.translation import gettext as _

from risk.common.errors import InvalidError

MEGABYTE = 1024 * 1024
DOCUMENT_BYTES = 200 * MEGABYTE
REQUEST_BYTES = 20 * MEGABYTE
SPREADSHEET_BYTES = 20 * MEGABYTE
UNPACKED_BYTES = 200 * MEGABYTE
# Rows times columns, from A1 to the last cell that holds something.
SHEET_CELLS = 5_000_000
CHAINS = 50_000
PROCESSES = 50_000
EFFECTS = 200_000
EXPERTS = 200
CRITERIA = 20
CUSTOM_COLUMNS = 20
CHOICES = 100
COLUMN_NAME_CHARACTERS = 100
JUDGEMENTS = 1_000_000
ACTIONS = 200_000
DEFECTS = 500_000
ORDERING_ITEMS = 50
SCALE_LEVELS = 100
TEXT_CHARACTERS = 10_000
JSON_DEPTH = 32
# Each level takes two of JSON's, and an export must import again.
PROCESS_DEPTH = 10


def check_count(count: int, limit: int, things: str, field: str = "") -> None:
    if count > limit:
        message = _("A study holds at most %(limit)s %(things)s, and this would make %(count)s.")
        values = {"limit": f"{limit:,}", "things": things, "count": f"{count:,}"}
        raise InvalidError.of(field, "limit", message % values)
