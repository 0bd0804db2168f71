"""A study's own criteria."""

from itertools import count
from typing import Any, Literal

from django.db.models import Max
from django.utils.text import slugify
from django.utils.translation import gettext as _
from pydantic import Field

from risk.common import limits
from risk.common.errors import ConflictError, InvalidError, found
from risk.common.shapes import Key, Label, Name, Shape, parse
from risk.defects.models import require_not_summed
from risk.defects.summing import CRITERIA as SUMMED_KEYS
from risk.editing.scales import is_expected
from risk.judging.counts import any_on_criterion
from risk.judging.models import Round
from risk.ratings.models import AgreedRating, Measurement
from risk.ratings.writing import writing
from risk.scales import built_in
from risk.scales.models import Criterion
from risk.scales.services import ensure_scale
from risk.studies.access import Right
from risk.studies.changes import Change, changing
from risk.studies.models import Member, Study
from risk.worksheet.structure import SEVERITY

Direction = Literal["higher", "lower"]
# The worksheet sorts by this name.
RESERVED_KEY = "rpn"


class NewCriterion(Shape):
    name: Name
    key: Key | None = Field(None, description="Made from the name if left out")
    levels: Literal[5, 10] | None = Field(
        None, description="Rated on a scale of this size, or measured if left out"
    )
    unit: Label = ""
    riskier: Direction = "higher"


class CriterionEdit(Shape):
    """Only the fields that are sent change."""

    name: Name = ""
    unit: Label = ""
    riskier: Direction = "higher"


def criterion_of(study: Study, key: str) -> Criterion:
    return found(study.criteria.filter(key=key).first(), _("The study has no such criterion."))


def add_criterion(member: Member, data: Any) -> Criterion:
    with changing(member, Right.LEAD) as change:
        return create_criterion(change, parse(NewCriterion, data))


def create_criterion(change: Change, given: NewCriterion) -> Criterion:
    study = change.study
    taken = dict(study.criteria.values_list("key", "name"))
    limits.check_count(len(taken) + 1, limits.CRITERIA, _("criteria"))
    if given.key in taken or given.key == RESERVED_KEY:
        raise InvalidError.of("key", "duplicate", _("This key is taken."))
    _require_free_name(study, given.name, None)
    key = given.key or _key_for(given, {*taken, RESERVED_KEY, *SUMMED_KEYS})
    scale_key = ""
    if given.levels:
        is_classic = key in built_in.CLASSIC
        scale_key = ensure_scale(
            study,
            built_in.built_in_scale(f"{built_in.CLASSIC[key]}-{given.levels}", study.kind)
            if is_classic
            else built_in.plain_scale(f"own-{key[:30]}-{given.levels}", given.name, given.levels),
        ).key
    last = study.criteria.aggregate(last=Max("position"))["last"]
    criterion = study.criteria.create(
        **given.model_dump(exclude={"key", "levels"}),
        key=key,
        scale_key=scale_key,
        position=0 if last is None else last + 1,
    )
    change.record("criterion.added", given.name, after=given.model_dump() | {"key": key})
    _work_out_anew(change, key)
    return criterion


def edit_criterion(member: Member, key: str, data: Any) -> Criterion:
    with changing(member, Right.LEAD) as change:
        criterion = criterion_of(change.study, key)
        values = parse(CriterionEdit, data).given()
        if values.get("name", criterion.name) != criterion.name:
            _require_free_name(change.study, values["name"], criterion)
        was_riskier = criterion.riskier
        change.outdates_rankings = change.update(
            criterion, values, "criterion.edited", criterion.name
        )
        if criterion.riskier != was_riskier:
            with writing(change) as writer:
                writer.touch()
        return criterion


def remove_criterion(member: Member, key: str) -> None:
    with changing(member, Right.LEAD) as change:
        criterion = criterion_of(change.study, key)
        require_not_summed(change.study, criterion, "")
        if _holds_values(criterion):
            message = _(
                "%(name)s holds values, which would be lost. "
                "To rank without it, give it a weight of 0."
            )
            raise ConflictError.of("", "criterion_in_use", message % {"name": criterion.name})
        before = {"key": key, "unit": criterion.unit, "riskier": criterion.riskier}
        change.record("criterion.removed", criterion.name, before)
        criterion.delete()
        if key == SEVERITY:
            change.study.rounds.update(severity=Round.Severity.BY_CHAIN)
        _work_out_anew(change, key)


def _work_out_anew(change: Change, key: str) -> None:
    """An RPN is of S, O and D, or of S and O where a study has no D."""
    with writing(change) as writer:
        writer.touch(None if key in built_in.CLASSIC else [])


def _key_for(given: NewCriterion, taken: set[str]) -> str:
    classic = {name: key for key, name in built_in.CLASSIC.items()} if given.levels else {}
    stem = classic.get(given.name.lower()) or slugify(given.name)[:30] or "criterion"
    return next(key for n in count(1) if (key := stem if n == 1 else f"{stem}-{n}") not in taken)


def _require_free_name(study: Study, name: str, own: Criterion | None) -> None:
    if any(c.name.casefold() == name.casefold() for c in study.criteria.all() if c != own):
        raise InvalidError.of("name", "duplicate", _("Another criterion has this name."))


def _holds_values(criterion: Criterion) -> bool:
    return (
        any(x.objects.filter(criterion=criterion).exists() for x in (AgreedRating, Measurement))
        or any_on_criterion(criterion)
        or is_expected(criterion.study_id, [criterion.key])
    )
