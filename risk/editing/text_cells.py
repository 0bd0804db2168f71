"""The text cells that a grid can name: what each holds now, and how it is written."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property, partial

from django.utils.translation import gettext as _

from risk.common.errors import InvalidError
from risk.common.shapes import parse
from risk.controls import characteristics, plan
from risk.controls.shapes import LABELS, CharacteristicEdit, CharacteristicText
from risk.editing.effects import reword_effect
from risk.editing.shapes import TextCell
from risk.ratings.writing import Writer
from risk.worksheet.custom_cells import CUSTOM, checked_value, write_custom
from risk.worksheet.effects import live_effects
from risk.worksheet.models import Chain, CustomColumn
from risk.worksheet.shapes import EffectEdit
from risk.worksheet.structure import CHAIN, KINDS, AnyRow, label_of

# A ranking shows these texts beside its scores.
SHOWN_IN_RANKINGS = {"name", "effect", "cause"}


@dataclass(frozen=True)
class StoredText:
    # What the history files it under.
    subject: str
    chain: Chain | None
    field: str
    text: str
    write: Callable[[str], None]
    # Checks a text, and gives it as it would be stored.
    clean: Callable[[str], str] = str


class TextCells:
    def __init__(self, writer: Writer) -> None:
        self.writer, self.change, self.study = writer, writer.change, writer.study

    @cached_property
    def columns(self) -> dict[str, CustomColumn]:
        """The custom ones, by the field that names each."""
        return {CUSTOM + column.key: column for column in self.study.custom_columns.all()}

    def named(self, cell: TextCell) -> StoredText:
        if cell.kind not in KINDS:
            finders = {
                "effect": self._of_effect,
                "characteristic": self._of_characteristic,
                "plan_line": self._of_plan_line,
            }
            return finders[cell.kind](cell.id, cell.field)
        kind = KINDS[cell.kind]
        if cell.field not in kind.text_fields:
            _check_field(cell.field, [*kind.text_fields, *(self.columns if kind is CHAIN else ())])
        return self.of_row(kind.referenced(self.study, cell.id, "id"), cell.field)

    def of_row(self, row: AnyRow, field: str) -> StoredText:
        chain = row if isinstance(row, Chain) else None
        if chain and field.startswith(CUSTOM):
            _check_field(field, self.columns, field)
            column = self.columns[field]
            text = chain.custom.get(column.key, "")
            write_it = partial(write_custom, self.change, chain, column)
            return StoredText(
                chain.code, chain, field, text, write_it, partial(checked_value, column)
            )

        def write(text: str) -> None:
            if self.writer.edit(row, {field: text}):
                self.change.outdates_rankings |= field in SHOWN_IN_RANKINGS

        return StoredText(label_of(row), chain, field, getattr(row, field), write)

    def fill_custom(self, chain: Chain, custom: dict[str, str]) -> None:
        """Of a chain that is being added."""
        for key, text in custom.items():
            field = CUSTOM + key
            _check_field(field, self.columns, field)
            value = checked_value(self.columns[field], text, field)
            write_custom(self.change, chain, self.columns[field], value)

    def _of_effect(self, effect_id: int, field: str) -> StoredText:
        _check_field(field, ["text"])
        if (effect := live_effects(self.study).filter(pk=effect_id).first()) is None:
            raise InvalidError.of("id", "unknown_effect", CHAIN.missing())

        def write(text: str) -> None:
            reword_effect(self.writer, effect, text, effect.level)
            self.change.outdates_rankings = True

        def clean(text: str) -> str:
            return parse(EffectEdit, {"text": text}).text

        return StoredText(effect.code, None, field, effect.text, write, clean)

    def _of_characteristic(self, characteristic_id: int, field: str) -> StoredText:
        _check_field(field, CharacteristicText.model_fields)
        stored = characteristics.live_characteristics(self.study).filter(pk=characteristic_id)
        if (each := stored.first()) is None:
            raise InvalidError.of("id", "unknown_characteristic", CHAIN.missing())

        def edit(text: str) -> CharacteristicEdit:
            return parse(CharacteristicEdit, {field: text})

        return StoredText(
            each.name[:200],
            None,
            field,
            getattr(each, field),
            lambda text: characteristics.change_characteristic(self.change, each, edit(text)),
            lambda text: getattr(edit(text), field),
        )

    def _of_plan_line(self, chain_id: int, field: str) -> StoredText:
        _check_field(field, LABELS)
        chain = CHAIN.referenced(self.study, chain_id, "id")
        details = plan.own_details(chain)

        def write(text: str) -> None:
            plan.write_details(self.change, details, {field: text})

        return StoredText(chain.code, chain, field, getattr(details, field), write)


def _check_field(field: str, choices: Collection[str], error_field: str = "field") -> None:
    if field not in choices:
        message = _("Choose from: %s.") % ", ".join(choices)
        raise InvalidError.of(
            error_field, "unknown_field", message if choices else _("There is no such column.")
        )
