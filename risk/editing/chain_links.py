"""Setting a row's links. A chain's may change its texts, and so its ratings."""

from typing import Any

from django.utils.translation import gettext as _

from risk.common.errors import InvalidError, Problems
from risk.common.folding import name_key
from risk.common.shapes import parse
from risk.controls.characteristics import set_characteristic
from risk.ratings.writing import Writer
from risk.worksheet.links import set_links
from risk.worksheet.models import Chain, Effect
from risk.worksheet.shapes import ChainText
from risk.worksheet.structure import AnyRow, ChainFinder, kind_of
from risk.worksheet.text_lines import joined, lines_in


def set_row_links(writer: Writer, row: AnyRow, given: Any, effect_was: str = "") -> None:
    """`given` is the shape of a new or edited row, whose texts have been written."""
    links = kind_of(row).links_in(given)
    set_links(writer.change, row, links)
    if not isinstance(row, Chain):
        return
    if "characteristic" in links:
        set_characteristic(writer.change, row, links["characteristic"])
    if links.get("caused_by") and row.caused_by and not row.cause.strip():
        writer.edit(row, {"cause": row.caused_by.name})
    if "effects" in links:
        effects = _named(writer, links["effects"])
        if row.effect != effect_was and _keys(effects) != list(lines_in(row.effect)):
            raise InvalidError.of("effects", "invalid", _("Give “effect” or “effects”, not both."))
        set_effects(writer, row, effects)


def set_effects(writer: Writer, chain: Chain, effects: list[Effect]) -> None:
    keys = _keys(effects)
    if len(set(keys)) < len(keys):
        raise InvalidError.of("effects", "duplicate", _("Two of these effects have the same text."))
    if keys != list(lines_in(chain.effect)):
        texts = parse(ChainText, {"effect": joined(effect.text for effect in effects)}).given()
        writer.edit(chain, texts, mends_effects=False)
        writer.change.outdates_rankings = True
    writer.link_effects(chain, effects)


def _keys(effects: list[Effect]) -> list[str]:
    return [name_key(effect.text) for effect in effects]


def _named(writer: Writer, codes: list[str]) -> list[Effect]:
    finder, problems, effects = ChainFinder(writer.study, set(), codes), Problems(), {}
    for position, code in enumerate(codes):
        with problems.at("effects", position):
            effects[code] = finder.effect(code, "")
    problems.raise_any()
    return list(effects.values())
