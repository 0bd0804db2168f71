"""The contents of several sheets as those of one study, with a top-level process for each."""

from collections import Counter

from django.utils.translation import gettext as _

from risk.common import limits
from risk.files.recognition.contents.records import Contents, ProcessRecord
from risk.files.recognition.words.roles import Doubts
from risk.worksheet.column_shapes import ColumnDefinition, distinct


def joined(parts: dict[str, Contents]) -> Contents:
    """`parts` are by the names of their sheets, and share their criteria."""
    first = next(iter(parts.values()))
    whole = Contents(criteria=first.criteria)
    limits.check_count(
        sum(len(x.chains) for x in parts.values()), limits.CHAINS, _("chains"), "file"
    )
    _keep_codes_apart(parts, whole.doubts)
    for name, part in parts.items():
        whole.processes += _under_its_sheet(part, name)
        whole.chains += part.chains
        whole.effects += part.effects
        whole.doubts += [x.model_copy(update={"cell": f"{name}!{x.cell}"}) for x in part.doubts]
        for letter, column in part.columns.items():
            _add_column(whole.columns, letter if part is first else f"{name}!{letter}", column)
    whole.header = _header(parts)
    return whole


def _under_its_sheet(part: Contents, name: str) -> list[ProcessRecord]:
    tops = [each for each in part.processes if each.parent is None]
    top = next((each for each in tops if not each.name), None) or ProcessRecord("")
    top.name = name.strip()
    for each in tops:
        each.parent = None if each is top else top
    return [top, *(each for each in part.processes if each is not top)]


def _keep_codes_apart(parts: dict[str, Contents], doubts: Doubts) -> None:
    """Each sheet may count from 1."""
    chains = {name: part.chains for name, part in parts.items()}
    modes = {name: list({chain.mode for chain in each}) for name, each in chains.items()}
    is_changed = False
    for coded in (chains, modes):
        uses = Counter(code for each in coded.values() for code in {x.code for x in each} if code)
        if max(uses.values(), default=0) > 1:
            is_changed = True
            for name, records in coded.items():
                for each in records:
                    each.code = each.code and f"{name.strip()}-{each.code}"[-64:]
    if is_changed:
        doubts.add(
            "", "code", _("The sheets use the same codes, so each code gets its sheet's name.")
        )


def _add_column(columns: dict[str, ColumnDefinition], place: str, new: ColumnDefinition) -> None:
    place, old = next(((k, x) for k, x in columns.items() if x.key == new.key), (place, new))
    choices = distinct([*old.choices, *new.choices])
    is_alike = old.kind == new.kind and len(choices) <= limits.CHOICES
    change = {"choices": choices} if is_alike else {"kind": "text", "choices": []}
    columns[place] = old.model_copy(update=change)


def _header(parts: dict[str, Contents]) -> dict[str, str]:
    """What the sheets do not agree on goes into the scope, under their names."""
    headers = [part.header for part in parts.values()]
    said = {field: {x[field] for x in headers if field in x} for each in headers for field in each}
    header = {field: texts.pop() for field, texts in said.items() if len(texts) == 1}
    header["kind"] = headers[0]["kind"]
    own = [
        f"{name}: {text}"
        for name, part in parts.items()
        for field, text in part.header.items()
        if field not in header
    ]
    if own:
        header["scope"] = "\n".join([header.get("scope", ""), *own]).strip()[
            : limits.TEXT_CHARACTERS
        ]
    return header
