"""What a returned file says of one chain and its actions, in the fields of a state."""

import math
from typing import Any

from django.utils.translation import gettext as _

from risk.common.folding import name_key
from risk.document.merging import Fields
from risk.document.states import AFTER, RATING
from risk.exchange.copied_rows import Cells
from risk.files.recognition.as_document import action_fields
from risk.files.recognition.contents.chains import TEXT_FIELDS
from risk.files.recognition.contents.records import (
    ActionRecord,
    ChainRecord,
    Contents,
    Written,
    middle,
)
from risk.files.recognition.words.roles import AFTER_ROLES, CLASSIC_KEYS, Doubts
from risk.files.tables.cells import address, letter
from risk.worksheet.custom_cells import CUSTOM

# The columns of which a file needs one to say anything of an action's field.
ACTION_COLUMNS = {
    "description": ("action", "prevention_action", "detection_action"),
    "kind": ("action_kind", "prevention_action"),
    "owner": ("owner",),
    "due": ("due", "owner"),
    "status": ("status",),
    "evidence": ("taken",),
    "completed_on": ("completed", "taken"),
    "expected": (*AFTER_ROLES, "expected"),
}


class TheirChains:
    def __init__(self, contents: Contents, cells: Cells, doubts: Doubts) -> None:
        self.contents, self.cells, self.doubts = contents, cells, doubts
        roles = cells.columns
        self.texts = [name for role, name in TEXT_FIELDS.items() if role in roles]
        self.action_fields = [x for x, own in ACTION_COLUMNS.items() if roles.keys() & {*own}]
        if "prevention_action" in roles:
            # On this form a day has a column of its own.
            lacking = {"due": "due" not in roles, "completed_on": "completed" not in roles}
            self.action_fields = [x for x in self.action_fields if not lacking.get(x)]
        # The cells that are as we wrote them. What the reader doubts in those is nobody's edit.
        self.untouched: set[str] = set()

    def fields(self, record: ChainRecord, was: Fields, own: Fields) -> Fields:
        fields, noted = dict[str, Any](), list[str]()
        pairs = (RATING, record.written, record.values)
        for prefix, cells, values in (pairs, (AFTER, record.written_achieved, record.achieved)):
            for key, written in cells.items():
                old = was.get(prefix + key)
                # A further criterion has one column, with the value that stands.
                old = old if key in CLASSIC_KEYS else was.get(AFTER + key, old)
                if is_written(old, written):
                    self.untouched.add(written.cell)
                    noted.append(f" ({written.cell}): {written.text}")
                    fields[prefix + key] = was.get(prefix + key)
                elif key in values:
                    now = own.get(prefix + key)
                    fields[prefix + key] = now if is_written(now, written) else values[key]
        for column, by_row in record.custom_cells.items():
            for row, text in by_row.items():
                if self._is_custom_as_exported(column, text, was):
                    self.untouched.add(address(row, column))
                    noted.append(f": {text}")
        texts = {name: record.texts.get(name, "") for name in self.texts}
        if noted and "notes" in texts:
            typed = self.cells.text(record.row, "remarks").splitlines()
            lines = texts["notes"].split("\n")
            kept = [x for x in lines if x.rstrip("\r") in typed or not x.endswith(tuple(noted))]
            texts["notes"] = "\n".join(kept)
        texts |= {CUSTOM + key: text for key, text in record.custom.items()}
        for name, text in texts.items():
            if text or record.is_literal:
                fields[name] = as_text(text, was.get(name), own.get(name))
        return fields

    def _is_custom_as_exported(self, column: int, text: str, was: Fields) -> bool:
        definition = self.contents.columns.get(letter(column))
        return definition is not None and was.get(CUSTOM + definition.key) == text

    def doubt_blanks(self, record: ChainRecord, was: Fields) -> None:
        for key in CLASSIC_KEYS:
            if RATING + key in was and key in self.cells.columns and key not in record.written:
                message = _("A blank takes no rating away. Clear it in the worksheet.")
                self.doubts.add(self.cells.address(record.row, key), "blank", message)

    def action(self, read: ActionRecord, was: Fields, own: Fields, *, is_literal: bool) -> Fields:
        fields = action_fields(read)
        for name in ("due", "completed_on"):
            fields[name] = fields[name] and fields[name].isoformat()
        for name in ("description", "owner", "evidence"):
            fields[name] = as_text(fields[name], was.get(name), own.get(name))
        if not was:
            return {name: value for name, value in fields.items() if value}
        return {x: fields[x] or None for x in self.action_fields if fields[x] or is_literal}


def paired_actions(
    actions: list[ActionRecord], had: dict[str, Fields]
) -> list[tuple[ActionRecord, str | None]]:
    """By their texts. If as many are missing as are new, they were reworded."""
    left, keys = dict(had), list[str | None]()
    for read in actions:
        same = [k for k, x in left.items() if is_described(x, read.description)]
        keys.append(min(same, key=lambda k: left[k]["kind"] != read.kind, default=None))
        left.pop(keys[-1] or "", None)
    if keys.count(None) == len(left):
        reworded = iter(left)
        keys = [key or next(reworded) for key in keys]
    return list(zip(actions, keys, strict=True))


def is_described(action: Fields, description: str) -> bool:
    return name_key(action.get("description", "")) == name_key(description)


def as_text(text: str, *known: str | None) -> str | None:
    """A spreadsheet program may change line ends and outer spaces, and that is no edit."""
    if (text or None) == known[0]:
        return known[0]
    text = text.replace("\r\n", "\n")
    return next((x for x in known if (x or "").strip() == text.strip()), text or None)


def is_written(value: Any, written: Written) -> bool:
    """A pooled value comes back with as many digits as a spreadsheet program keeps."""
    if value is None or written.number is None:
        return False
    digits = len(written.text.replace(",", ".").partition(".")[2])
    cut = 10.0**-digits / 2 if digits > 5 else 0
    return math.isclose(middle(value), written.number, rel_tol=1e-12, abs_tol=cut)
