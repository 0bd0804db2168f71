"""A study's criteria together with their scales, fetched once for a request."""

from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from methods.core import types
from methods.core.inputs import CriterionInput, LevelInput
from risk.common.errors import InvalidError
from risk.common.numbers import plain
from risk.common.remembering import remembered
from risk.scales.definitions import ScaleDefinition, ScaleHistory, Term, histories
from risk.scales.models import Criterion, Scale
from risk.studies.models import Study


@dataclass(frozen=True)
class CriterionFacts:
    """A criterion as a value, the same from the database or from a document."""

    key: str
    name: str
    unit: str
    riskier: str
    scale: ScaleHistory | None

    def frozen(self) -> CriterionInput:
        """In the form that the methods take."""
        terms = self.scale.current.terms if self.scale else []
        levels = [LevelInput(label=t.label, value=t.value, fuzzy=t.fuzzy) for t in terms]
        return CriterionInput(
            key=self.key, name=self.name, unit=self.unit, riskier=self.riskier, levels=levels
        )


class Criteria:
    def __init__(self, study: Study) -> None:
        self.all = list(study.criteria.all())
        self.rated = [criterion for criterion in self.all if criterion.scale_key]
        self.by_key = {criterion.key: criterion for criterion in self.all}
        self.by_id = {criterion.pk: criterion for criterion in self.all}
        self.scales_by_id = {scale.pk: scale for scale in study.scales.order_by("version", "pk")}
        self.current_scales = {scale.key: scale for scale in self.scales_by_id.values()}
        self.histories = histories(scale.definition for scale in self.scales_by_id.values())

    @property
    def facts(self) -> list[CriterionFacts]:
        return [
            CriterionFacts(c.key, c.name, c.unit, c.riskier, self.histories.get(c.scale_key))
            for c in self.all
        ]

    def for_methods(self) -> tuple[types.Criterion, ...]:
        return tuple(types.Criterion.from_json(each.frozen()) for each in self.facts)

    def described(self) -> list[dict[str, Any]]:
        """The rated criteria with their levels, for the pages' scripts."""
        return [
            {
                "key": c.key,
                "name": c.name,
                "version": self.current_scales[c.scale_key].version,
                "levels": described_terms(self.histories[c.scale_key].current),
            }
            for c in self.rated
        ]

    def term(self, scale_id: int, key: str) -> Term:
        return self.scales_by_id[scale_id].definition.term(key)

    def is_riskier(self, key: str, value: float, than: float) -> bool:
        return value > than if self.by_key[key].riskier == "higher" else value < than

    def named(self, key: str, field: str = "criterion") -> Criterion:
        if key not in self.by_key:
            raise unknown_criterion(key, list(self.by_key), field)
        return self.by_key[key]

    def rated_on_scale(self, key: str, field: str = "criterion") -> tuple[Criterion, Scale]:
        criterion = self.named(key, field)
        if not criterion.scale_key:
            raise not_rated(criterion.name, field)
        return criterion, self.current_scales[criterion.scale_key]


def shared_criteria(study: Study) -> Criteria:
    """For a study that has just been read, and whose criteria the caller does not change."""
    return remembered(("criteria", study.pk), study.edition, lambda: Criteria(study))


def unknown_criterion(key: str, keys: list[str], field: str) -> InvalidError:
    message = _("There is no criterion “%(key)s”. The study has %(keys)s.")
    return InvalidError.of(
        field, "unknown_criterion", message % {"key": key, "keys": ", ".join(keys)}
    )


def not_rated(name: str, field: str) -> InvalidError:
    return InvalidError.of(
        field, "not_rated", _("%(name)s is measured, not rated.") % {"name": name}
    )


def described_terms(scale: ScaleDefinition) -> list[dict[str, Any]]:
    """The levels as pages show them."""
    following: list[Term | None] = [*scale.terms[1:], None]
    return [
        {
            "value": plain(term.value),
            "label": term.label,
            "guidance": term.guidance,
            "rate": _failure_rate(term, above if term is scale.terms[0] else None),
        }
        for term, above in zip(scale.terms, following, strict=True)
    ]


def _failure_rate(term: Term, above: Term | None) -> str:
    if term.one_in:
        return _("1 in %(number)s") % {"number": f"{plain(term.one_in):,}"}
    if above and above.one_in:
        return _("under 1 in %(number)s") % {"number": f"{plain(above.one_in):,}"}
    return ""
