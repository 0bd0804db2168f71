"""An expert's own orderings and interactions. Both stay blind until the round closes."""

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _

from risk.common.errors import InvalidError, Problems, Seen
from risk.common.shapes import parse
from risk.judging import shapes
from risk.judging.models import Ask, Round
from risk.judging.rounds import chains_in, open_round_of, require_asked
from risk.scales.built_in import COMPARISON
from risk.scales.criteria import Criteria
from risk.scales.definitions import ScaleDefinition
from risk.studies.access import Right
from risk.studies.changes import Change, changing
from risk.studies.models import Member
from risk.studies.team import voice_of


def ordering_terms(scale: ScaleDefinition, items: Sequence[shapes.OrderedItem]) -> list[str]:
    """The terms' keys. Each says how far the first item outweighs this one, so none may fall."""
    keys: list[str] = []
    for k, entry in enumerate(items):
        field = f"items.{k}.term"
        key = scale.span_of(entry.term, field)[0]
        if not keys and scale.positions[key] > 0:
            message = _("The first item is compared with itself, so its term is “%s”.")
            raise InvalidError.of(field, "inconsistent", message % scale.terms[0].key)
        if keys and scale.positions[key] < scale.positions[keys[-1]]:
            message = _(
                "%(item)s comes after %(above)s, so the first cannot outweigh it by less. "
                "Choose a stronger word, or move it up."
            )
            values = {"item": entry.item, "above": items[k - 1].item}
            raise InvalidError.of(field, "inconsistent", message % values)
        keys.append(key)
    return keys


def require_two_criteria(source: str, target: str) -> None:
    if source == target:
        raise InvalidError.of("to", "invalid", _("A criterion cannot influence itself."))


def save_orderings(member: Member, number: int, data: Any) -> None:
    with changing(member, Right.CONTRIBUTE) as change:
        judged, criteria = open_round_of(change.study, number), Criteria(change.study)
        problems, seen = Problems(), Seen()
        for row, entry in enumerate(parse(shapes.OwnOrderings, data).root):
            with problems.at(row):
                require_asked(judged, Ask.WEIGHTS if entry.criterion is None else Ask.ORDERINGS)
                seen.once(entry.criterion, "criterion")
                criterion = criteria.rated_on_scale(entry.criterion)[0] if entry.criterion else None
                values = None
                if entry.items is not None:
                    chains = chains_in(judged).values_list("code", flat=True)
                    _require_all(entry.items, list(chains if criterion else criteria.by_key))
                    keys = ordering_terms(criteria.histories[COMPARISON].current, entry.items)
                    pairs = zip(entry.items, keys, strict=True)
                    values = {"items": [{"item": each.item, "term": key} for each, key in pairs]}
                subject = criterion.name if criterion else _("The criteria")
                place = {"criterion": criterion}
                _store(change, member, judged, "ordering", subject, place, values, criteria)
        problems.raise_any()


def save_interactions(member: Member, number: int, data: Any) -> None:
    with changing(member, Right.CONTRIBUTE) as change:
        judged, criteria = open_round_of(change.study, number), Criteria(change.study)
        require_asked(judged, Ask.INTERACTIONS)
        scale = criteria.histories[COMPARISON].current
        problems, seen = Problems(), Seen()
        for row, entry in enumerate(parse(shapes.OwnInteractions, data).root):
            with problems.at(row):
                source, target = (
                    criteria.named(entry.source, "from"),
                    criteria.named(entry.target, "to"),
                )
                require_two_criteria(source.key, target.key)
                seen.once((source.key, target.key), "to")
                values = None if entry.clear else {"term": scale.span_of(entry.term, "term")[0]}
                place, subject = (
                    {"source": source, "target": target},
                    f"{source.name} → {target.name}",
                )
                _store(change, member, judged, "interaction", subject, place, values, criteria)
        problems.raise_any()


def _require_all(items: list[shapes.OrderedItem], wanted: list[str]) -> None:
    seen = Seen()
    for k, entry in enumerate(items):
        seen.once(entry.item, f"items.{k}.item")
        if entry.item not in wanted:
            message = _("“%(item)s” is not among those to be ordered.") % {"item": entry.item}
            raise InvalidError.of(f"items.{k}.item", "not_in_round", message)
    given = {entry.item for entry in items}
    if lacking := [item for item in wanted if item not in given]:
        message = _("The ordering must also hold: %s.") % ", ".join(lacking[:50])
        raise InvalidError.of("items", "incomplete", message)


def _store(
    change: Change,
    member: Member,
    judged: Round,
    kind: str,
    subject: str,
    place: dict[str, Any],
    values: dict[str, Any] | None,
    criteria: Criteria,
) -> None:
    """`values` of None withdraws the answer."""
    answers = getattr(judged, f"{kind}s")
    place = place | {"expert": voice_of(member)}
    field = "items" if kind == "ordering" else "term"
    before = answers.filter(**place).values(field).first()
    if before == values:
        return
    answers.filter(**place).delete()
    if values:
        answers.create(**place, **values, scale=criteria.current_scales[COMPARISON])
    action = f"{kind}.{'saved' if values else 'withdrawn'}"
    change.record(action, subject, _in_history(before), _in_history(values), blind_in=judged)


def _in_history(values: dict[str, Any] | None) -> dict[str, Any]:
    if values and "items" in values:
        return {"order": [f"{each['item']} ({each['term']})" for each in values["items"]]}
    return {"term": values["term"] or "none"} if values else {}
