"""A conflict in words."""

from typing import Any, Literal

from django.utils.translation import gettext as _

from risk.document.merging import PART_OF, Fields, State, Update
from risk.document.states import AFTER, RATING, kind_of
from risk.exchange.update_options import Conflict
from risk.files.recognition.words.roles import ROLES
from risk.worksheet.custom_cells import CUSTOM

ROLE_OF_FIELD = {"notes": "remarks", "description": "action", "kind": "action_kind"}
ROLE_OF_FIELD |= {"evidence": "taken", "completed_on": "completed", "text": "effect"}
ROLE_OF_FIELD |= {"work_element": "element", "mode": "failure_mode"}
# These follow from other fields.
UNSHOWN = ("effects", "functions", "severity_from", PART_OF)


def described(update: Update, taken: Literal["theirs", "ours", ""], names: State) -> Conflict:
    """`names` has every thing that either side knows."""
    thing, kind = names[update.key], kind_of(update.key)
    chain = names[thing[PART_OF]] if kind == "action" else thing if kind == "chain" else {}
    words = thing.get("description") or thing.get("text") or thing.get("name")
    words = words or (names[thing["mode"]].get("name") if chain is thing else "")
    sides = {"base": update.base, "ours": update.ours, "theirs": update.theirs}
    if update.field:
        sides = {side: _value(update.field, x, names) for side, x in sides.items()}
    else:
        edited = _edited_fields(update)
        sides = {
            side: None
            if fields is None
            else {_label(x, names): _value(x, fields.get(x), names) for x in edited}
            for side, fields in sides.items()
        }
    field = update.field.removeprefix(RATING) or "row"
    return Conflict(
        id=update.id,
        kind=kind,
        subject=f"{(chain or thing).get('code', '')} {(words or '')[:80]}".strip(),
        chain=chain.get("code", ""),
        field=f"{field.removeprefix(AFTER)}_after" if update.field.startswith(AFTER) else field,
        label=_label(update.field, names) if update.field else _("Deleted on one side"),
        taken=taken,
        **sides,
    )


def _edited_fields(update: Update) -> list[str]:
    was: Fields = update.base
    now: Fields = update.theirs if update.ours is None else dict.fromkeys(was) | update.ours
    return [name for name, x in now.items() if x != was.get(name) and name not in UNSHOWN]


def _value(field: str, value: Any, names: State) -> Any:
    if value and field in ("work_element", "mode"):
        return names[value].get("name") if value in names else value.partition(":")[2]
    return value


def _label(field: str, names: State) -> str:
    prefix, _dot, key = field.partition(".")
    if key:
        kind = "column" if f"{prefix}." == CUSTOM else "criterion"
        name = names.get(f"{kind}:{key}", {}).get("name", key)
        return _("%s after action") % name if f"{prefix}." == AFTER else name
    own = {"name": _("Name"), "level": _("Level"), "category": _("4M type")}
    own["expected"] = _("Expected ratings")
    return own.get(field) or str(ROLES.get(ROLE_OF_FIELD.get(field, field), field))
