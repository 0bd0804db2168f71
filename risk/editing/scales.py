"""Editing a scale, which must not change what ratings on it say."""

from collections.abc import Iterable
from typing import Any

from django.utils.translation import gettext as _
from pydantic import Field

from risk.actions.models import Action
from risk.common.errors import ConflictError
from risk.common.shapes import Name, Ordinal, parse
from risk.judging.counts import any_on_scales
from risk.ratings.models import AgreedRating
from risk.scales.definitions import ScaleDefinition, Terms
from risk.scales.models import Criterion, Scale
from risk.scales.services import current_scale, store_scale
from risk.studies.access import Right
from risk.studies.changes import changing
from risk.studies.models import Member


class ScaleEdit(Terms):
    name: Name
    base_version: Ordinal = Field(description="The version that this edit started from")
    same_meaning: bool = Field(False, description="Only corrects wording; no meaning changes")


def is_in_use(scale: Scale) -> bool:
    """Asks only whether anyone has answered. Which levels are in use would break blindness."""
    versions = Scale.objects.filter(study_id=scale.study_id, key=scale.key)
    keys = Criterion.objects.filter(study_id=scale.study_id, scale_key=scale.key).values_list(
        "key", flat=True
    )
    return (
        any_on_scales(versions)
        or AgreedRating.objects.filter(scale__in=versions).exists()
        or is_expected(scale.study_id, keys)
    )


def is_expected(study_id: int, keys: Iterable[str]) -> bool:
    """Whether an action expects a rating on one of these criteria."""
    wanted = set(keys)
    expectations = Action.objects.filter(chain__study=study_id).values_list("expected", flat=True)
    return any(wanted & expected.keys() for expected in expectations)


def edit_scale(member: Member, key: str, data: Any) -> Scale:
    with changing(member, Right.LEAD) as change:
        old = current_scale(change.study, key)
        edit = parse(ScaleEdit, data)
        if edit.base_version != old.version:
            message = _("Someone changed this scale while you were editing. It is now version %d.")
            raise ConflictError.of("base_version", "stale_edit", message % old.version)
        if edit.terms == old.definition.terms and edit.name == old.name:
            return old
        new = ScaleDefinition(key=key, version=old.version + 1, **edit.given("base_version"))
        if new.numbers != old.definition.numbers and is_in_use(old):
            message = _(
                "Ratings have been given on this scale, so its levels and numbers are fixed: "
                "changing them would change what those ratings say. The words can still change."
            )
            raise ConflictError.of("terms", "scale_in_use", message)
        before, after = _differences(old.definition, new)
        change.record("scale.edited", new.name, before, after)
        change.outdates_rankings = not new.same_meaning
        return store_scale(change.study, new)


def _differences(old: ScaleDefinition, new: ScaleDefinition) -> tuple[dict, dict]:
    before, after = (
        scale.model_dump(include={"name", "version"})
        | {
            f"level {term.key} {field}": value
            for term in scale.terms
            for field, value in term.model_dump(exclude={"key"}, exclude_none=True).items()
        }
        for scale in (old, new)
    )
    return (
        {key: value for key, value in before.items() if after.get(key) != value},
        {key: value for key, value in after.items() if before.get(key) != value}
        | {"same_meaning": new.same_meaning},
    )
