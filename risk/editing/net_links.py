"""Linking two failure modes: the higher is an effect of the lower, and the lower a cause of it."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.utils.translation import gettext as _
from pydantic import Field

from risk.common.errors import ConflictError, ForbiddenError, InvalidError, NotFoundError
from risk.common.folding import name_key
from risk.common.numbers import figure
from risk.common.shapes import Code, Id, Shape, parse
from risk.common.stated import is_stated
from risk.editing.adding import add_chain
from risk.editing.cells import edit_row
from risk.editing.chain_links import set_effects
from risk.editing.effects import add_effect, edit_effect
from risk.ratings.failure_net import Net
from risk.ratings.falls import Fall, chain_severities, falls_since
from risk.ratings.writing import writing
from risk.studies.access import Right, require
from risk.studies.changes import changing, locked
from risk.studies.models import Member, Study
from risk.worksheet.effects import effects_by_chain, live_effects
from risk.worksheet.links import set_links
from risk.worksheet.models import Effect, FailureMode
from risk.worksheet.net import mode_links, reached_from, require_no_loop
from risk.worksheet.structure import CHAIN, FAILURE_MODE

MOST_FALLS_NAMED = 8


class NewLink(Shape):
    leads_to: Id = Field(description="The higher failure mode")
    effect: Code | None = Field(
        None, description="The lower mode's effect that is the higher one; else found or added"
    )
    chain: Code | None = Field(
        None, description="The higher mode's chain whose cause is the lower; else found or added"
    )


def link_modes(member: Member, lower_id: int, data: Any, *, confirmed: bool = False) -> None:
    """Makes whichever side is missing, for each chain of the lower mode."""
    with _guarding_severity(member, confirmed) as study:
        lower, given = FAILURE_MODE.get(study, lower_id), parse(NewLink, data)
        higher = FAILURE_MODE.referenced(study, given.leads_to, "leads_to")
        require_no_loop({*mode_links(study), (lower.code, higher.code)}, "leads_to")
        if unnamed := next((x for x in (lower, higher) if not is_stated(x.name)), None):
            message = _("Give failure mode %s a name first.") % unnamed.code
            raise InvalidError.of("leads_to", "unnamed", message)
        _make_cause(member, study, lower, higher, given.chain)
        _give_to_chains(member, lower, _make_effect(member, study, lower, higher, given.effect))


def unlink_modes(member: Member, lower_id: int, higher_id: int, *, confirmed: bool = False) -> None:
    """The lower mode loses the effect. The cause keeps its chain, which has ratings of its own."""
    with (
        _guarding_severity(member, confirmed) as study,
        changing(member, Right.CONTRIBUTE) as change,
        writing(change) as writer,
    ):
        lower, higher = (FAILURE_MODE.get(study, pk) for pk in (lower_id, higher_id))
        if (lower.code, higher.code) not in mode_links(study):
            raise NotFoundError.of("", "not_found", _("These failure modes are not linked."))
        for cause in CHAIN.siblings(study, higher).filter(caused_by=lower):
            set_links(change, cause, {"caused_by": None})
        chains, lost = list(CHAIN.siblings(study, lower)), set()
        effects = effects_by_chain(study, [chain.pk for chain in chains])
        for chain in chains:
            if own := [x for x in effects[chain.pk] if x.failure_mode_id == higher.pk]:
                set_effects(writer, chain, [x for x in effects[chain.pk] if x not in own])
                lost.update(own)
        for effect in lost:
            # As a plain effect that no chain has, the writer clears it away.
            if not effect.links.exclude(chain__failure_mode=lower, chain__deletion=None).exists():
                writer.make_mode(effect, None)


def _make_cause(
    member: Member, study: Study, lower: FailureMode, higher: FailureMode, code: str | None
) -> None:
    chains = list(CHAIN.siblings(study, higher))
    own = [chain for chain in chains if chain.caused_by_id == lower.pk]
    free = [chain for chain in chains if chain.caused_by_id is None]
    if code:
        fitting = [chain for chain in own + free if chain.code == code]
        if not fitting:
            message = _("Choose a chain of %s whose cause is no other failure mode.")
            raise InvalidError.of("chain", "unknown_chain", message % higher.code)
    else:
        texts = (name_key(lower.name), "")
        fitting = own + [x for text in texts for x in free if name_key(x.cause) == text]
    if fitting:
        edit_row(member, CHAIN, fitting[0].pk, {"caused_by": lower.pk})
        return
    codes = Net(study, higher.pk).focus.shared_effects
    add_chain(member, {"failure_mode": higher.pk, "caused_by": lower.pk, "effects": codes})


def _make_effect(
    member: Member, study: Study, lower: FailureMode, higher: FailureMode, code: str | None
) -> Effect:
    effects, name = live_effects(study), " ".join(higher.name.split())
    own = effects.filter(links__chain__in=CHAIN.siblings(study, lower)).distinct()
    if code:
        chosen = own.filter(code=code).first()
        if chosen is None or chosen.higher_mode not in (None, higher):
            message = _("Choose an effect of %s that is no other failure mode.")
            raise InvalidError.of("effect", "unknown_effect", message % lower.code)
        return edit_effect(member, chosen.pk, {"failure_mode": higher.pk})
    if linked := own.filter(failure_mode=higher).first():
        return linked
    # A mode may have an effect of its own name, which cannot be that mode as well.
    above = {higher.code, *reached_from(higher.code, mode_links(study))}
    for each in own.filter(failure_mode=None):
        users = each.links.values_list("chain__failure_mode__code", flat=True)
        if name_key(each.text) == name_key(name) and above.isdisjoint(users):
            return edit_effect(member, each.pk, {"failure_mode": higher.pk})
    if shared := effects.filter(failure_mode=higher).first():
        return shared
    is_taken = name_key(name) in map(name_key, effects.values_list("text", flat=True))
    text = f"{name} ({higher.code})" if is_taken else name
    return add_effect(member, {"text": text, "failure_mode": higher.pk})


def _give_to_chains(member: Member, mode: FailureMode, effect: Effect) -> None:
    with changing(member, Right.CONTRIBUTE) as change, writing(change) as writer:
        chains = list(CHAIN.siblings(change.study, mode))
        effects = effects_by_chain(change.study, [chain.pk for chain in chains])
        for chain in chains:
            if all(x.failure_mode_id != effect.failure_mode_id for x in effects[chain.pk]):
                set_effects(writer, chain, [*effects[chain.pk], effect])


@contextmanager
def _guarding_severity(member: Member, confirmed: bool) -> Iterator[Study]:
    """One transaction. It is rolled back if a severity has fallen without a lead's consent."""
    require(member, Right.CONTRIBUTE)
    with locked(member.study_id) as study:
        before = chain_severities(study)
        yield study
        falls = falls_since(study, before)
        if falls and not member.is_lead:
            message = f"{_described(falls)} {_('So only a lead can do this.')}"
            raise ForbiddenError.of("", "forbidden", message)
        if falls and not confirmed:
            raise ConflictError.of("confirm", "lowers_severity", _described(falls))


def _described(falls: list[Fall]) -> str:
    lowered = _("Chain %(code)s would fall from severity %(was)s to %(now)s.")
    lost = _("Chain %(code)s would lose severity %(was)s, and have none.")
    sentences = [
        (lost if now is None else lowered) % {"code": code, "was": figure(was), "now": figure(now)}
        for code, was, now in falls[:MOST_FALLS_NAMED]
    ]
    if len(falls) > MOST_FALLS_NAMED:
        sentences.append(_("In all, %d chains would lose severity.") % len(falls))
    return " ".join(sentences)
