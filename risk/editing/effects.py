"""Adding, editing, merging and removing effects."""

from typing import Any

from django.utils.translation import gettext as _

from risk.common import limits
from risk.common.errors import ConflictError, InvalidError, stale_edit
from risk.common.folding import name_key
from risk.common.numbers import figure
from risk.common.shapes import parse
from risk.editing.chain_links import set_effects
from risk.judging.counts import any_on_effect
from risk.ratings.reading import severities_of
from risk.ratings.writing import Writer, writing
from risk.studies.access import Right, require
from risk.studies.changes import changing
from risk.studies.models import Member, Study
from risk.worksheet.effects import effect_codes, effect_of, effects_by_chain, live_effects
from risk.worksheet.models import Chain, Effect, FailureMode
from risk.worksheet.shapes import EffectEdit, EffectMerge, NewEffect
from risk.worksheet.structure import FAILURE_MODE, SEVERITY


def add_effect(member: Member, data: Any) -> Effect:
    with changing(member, Right.CONTRIBUTE) as change, writing(change) as writer:
        study, given = change.study, parse(NewEffect, data)
        mode = _mode(study, given.failure_mode)
        text = (
            given.text
            or parse(EffectEdit, {"text": " ".join(mode.name.split()) if mode else ""}).text
        )
        _require_new(study, text, given.level, None)
        limits.check_count(live_effects(study).count() + 1, limits.EFFECTS, _("effects"))
        code = effect_codes(study).claim_or_next(given.code)
        effect = study.effects.create(code=code, text=text, level=given.level)
        change.record(
            "effect.added", code, after={"text": text, "level": given.level}, chain=effect
        )
        writer.make_mode(effect, mode)
        return effect


def edit_effect(member: Member, effect_id: int, data: Any) -> Effect:
    with changing(member, Right.CONTRIBUTE) as change:
        study, edit, writer = change.study, parse(EffectEdit, data), Writer(change)
        effect, given = effect_of(study, effect_id), edit.given("base")
        text, level = given.get("text", effect.text), given.get("level", effect.level)
        if effect.text not in (edit.base.given().get("text", effect.text), text):
            raise stale_edit("text", effect.text)
        reword_effect(writer, effect, text, level)
        change.update(effect, {"level": level}, "effect.edited", effect.code, chain=effect)
        mode = _mode(study, given.get("failure_mode"))
        if "failure_mode" in given and mode != effect.failure_mode:
            _require_lead_if_rated(member, effect)
            writer.make_mode(effect, mode)
        writer.save()
        if writer.fallen:
            require(member, Right.LEAD)
        return effect


def reword_effect(writer: Writer, effect: Effect, text: str, level: str) -> None:
    if name_key(text) != name_key(effect.text):
        _require_new(writer.study, text, level, effect)
    writer.reword(effect, text)


def merge_effect(member: Member, effect_id: int, data: Any) -> Effect:
    """Its chains get the other one in its place. Its ratings stay on record, and count no more."""
    with changing(member, Right.CONTRIBUTE) as change:
        study, writer = change.study, Writer(change)
        effect = effect_of(study, effect_id)
        kept = live_effects(study).filter(pk=parse(EffectMerge, data).into).first()
        if kept is None or kept == effect:
            raise InvalidError.of(
                "into", "unknown_effect", _("Choose another effect of the study.")
            )
        _require_lead_if_rated(member, effect)
        _require_nothing_lost(writer, effect, kept)
        chains = list(Chain.objects.filter(effect_links__effect=effect))
        effects = effects_by_chain(study, [chain.pk for chain in chains])
        for chain in chains:
            merged = (kept if each == effect else each for each in effects[chain.pk])
            set_effects(writer, chain, list(dict.fromkeys(merged)))
        level = {"level": kept.level or effect.level}
        change.update(kept, level, "effect.edited", kept.code, chain=kept)
        before, after = {"text": effect.text}, {"text": kept.text, "code": kept.code}
        change.record("effect.merged", effect.code, before, after, chain=effect)
        writer.remove_effect(effect)
        writer.save()
        if writer.fallen:
            message = _("Chain %(code)s would get a lower severity. Rate %(effect)s first.")
            values = {"code": writer.fallen[0], "effect": effect.code}
            raise ConflictError.of("into", "would_lower", message % values)
        return kept


def remove_effect(member: Member, effect_id: int) -> None:
    with changing(member, Right.CONTRIBUTE) as change, writing(change) as writer:
        effect = effect_of(change.study, effect_id)
        if link := effect.links.select_related("chain").order_by("chain").first():
            message = _("Chain %s has this effect. Take it off there, or merge it into another.")
            if link.chain.deletion_id:
                message = _("The deleted chain %s has this effect, and may be restored.")
            raise ConflictError.of("", "effect_in_use", message % link.chain.code)
        _require_lead_if_rated(member, effect)
        change.record("effect.removed", effect.code, {"text": effect.text}, chain=effect)
        writer.remove_effect(effect)


def _mode(study: Study, mode_id: int | None) -> FailureMode | None:
    return FAILURE_MODE.referenced(study, mode_id, "failure_mode") if mode_id else None


def _require_new(study: Study, text: str, level: str, own: Effect | None) -> None:
    """One text may be two effects at two levels, but not in one chain."""
    for other in live_effects(study).exclude(pk=own.pk if own else 0):
        if name_key(other.text) != name_key(text):
            continue
        shares_a_chain = own and other.links.filter(chain__effect_links__effect=own).exists()
        if shares_a_chain or not (level and other.level) or other.level == level:
            message = _("Effect %s says this already. Use that one, or merge the two.")
            raise ConflictError.of("text", "duplicate", message % other.code)


def _require_lead_if_rated(member: Member, effect: Effect) -> None:
    if any_on_effect(effect) or severities_of(member.study, [effect])[effect.pk].value is not None:
        require(member, Right.LEAD)


def _require_nothing_lost(writer: Writer, effect: Effect, kept: Effect) -> None:
    values = {"code": effect.code, "other": kept.code}
    if effect.failure_mode_id not in (None, kept.failure_mode_id):
        message = _("%(code)s is a failure mode, and %(other)s is not that one. Unlink it first.")
        raise ConflictError.of("into", "other_mode", message % values)
    if any_on_effect(effect, still_blind=True):
        message = _("Experts are rating %(code)s in the open round. Reveal it, or close the round.")
        raise ConflictError.of("", "round_open", message % values)
    states = severities_of(writer.study, [effect, kept])
    own, other = states[effect.pk].value, states[kept.pk].value
    if own is not None and (other is None or writer.criteria.is_riskier(SEVERITY, own, other)):
        message = _(
            "%(code)s has severity %(value)s, and its chains would get less from %(other)s. "
            "Merge the other way, or first give both the same severity."
        )
        raise ConflictError.of("into", "would_lower", message % (values | {"value": figure(own)}))
