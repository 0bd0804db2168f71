"""An expert's own answers in an open round."""

from collections.abc import Hashable
from typing import Any

from django.db.models import QuerySet, prefetch_related_objects
from django.utils.translation import gettext as _

from risk.common import limits
from risk.common.errors import ConflictError, InvalidError, Problems
from risk.common.remembering import remembered
from risk.common.shapes import parse
from risk.judging.models import Ask, Judgement, Rating, Round, about
from risk.judging.rounds import (
    RoundChains,
    blind_chains,
    of_latest_ballot,
    open_round_of,
    require_asked,
)
from risk.judging.shapes import OwnJudgement, OwnJudgements
from risk.scales.criteria import Criteria, shared_criteria
from risk.scales.definitions import CANNOT_JUDGE
from risk.scales.models import Criterion
from risk.studies.access import Right
from risk.studies.changes import Change, changing
from risk.studies.models import Expert, Member, Study
from risk.studies.team import voice_of
from risk.worksheet.models import Chain, Subject, SubjectIds
from risk.worksheet.structure import SEVERITY, codes_in, named


def visible_judgements(member: Member, judged: Round) -> QuerySet[Judgement]:
    return (
        judged.judgements.visible_to(member)
        .filter(chain__deletion=None)
        .exclude(effect__removed=True)
    )


def effect_group(chain: Chain) -> Hashable:
    """Equal for chains of one failure mode that list the same effects. Blanks match nothing."""
    effects = frozenset(" ".join(line.casefold().split()) for line in chain.effect.splitlines())
    return (chain.failure_mode_id, effects - {""}) if effects - {""} else chain.pk


def save_judgements(member: Member, number: int, data: Any) -> list[Judgement]:
    """All or none. Returns the answers that now stand for the cells that were sent."""
    with changing(member, Right.CONTRIBUTE) as change:
        judged = _shared_round(change.study, number)
        require_asked(judged, Ask.RATINGS)
        criteria, change.only_blind_ratings = shared_criteria(change.study), True
        entries = parse(OwnJudgements, data).root
        chains = _shared_chains(change.study, judged, *codes_in(entries))
        if not (wanted := _check(member, chains, criteria, entries)):
            return []
        expert = _shared_voices(change.study).get(member.user_id) or voice_of(member)
        return _write(change, expert, judged, criteria, wanted)


def _shared_round(study: Study, number: int) -> Round:
    """A whole room takes turns at the study's lock, so each query under it counts."""

    def with_ballots() -> Round:
        judged = open_round_of(study, number)
        prefetch_related_objects([judged], "ballots")
        return judged

    return remembered(("round", study.pk), (study.edition, number), with_ballots)


def _shared_chains(study: Study, judged: Round, codes: set[str], effects: set[str]) -> RoundChains:
    if len(codes) > 1 or effects:
        return RoundChains(judged, codes, effects)
    version = (study.edition, judged.pk, *codes)
    return remembered(("chain", study.pk), version, lambda: RoundChains(judged, codes))


def _shared_voices(study: Study) -> dict[int | None, Expert]:
    return remembered(
        ("voices", study.pk), study.edition, lambda: {x.user_id: x for x in study.experts.all()}
    )


def save_answers_of(
    change: Change, member: Member, expert: Expert, judged: Round, entries: list[OwnJudgement]
) -> None:
    """For answers that a lead may have handed in on an expert's behalf."""
    criteria, recorded = Criteria(change.study), len(change.entries)
    chains = RoundChains(judged, *codes_in(entries))
    _write(change, expert, judged, criteria, _check(member, chains, criteria, entries))
    if expert.user_id != member.user_id:
        # A blind entry is for its actor's eyes, and it shows the expert's earlier answer.
        for entry in change.entries[recorded:]:
            entry.actor = expert.user
            entry.actor_name = f"{expert.name[:90]}, handed in by {member.user.name[:90]}"


def _check(
    member: Member, chains: RoundChains, criteria: Criteria, entries: list[OwnJudgement]
) -> list[tuple[Judgement, OwnJudgement]]:
    """An unsaved judgement for each cell that is meant, with the entry that asks for it."""
    judged, problems = chains.round, Problems()
    wanted: dict[tuple[SubjectIds, int], tuple[Judgement, OwnJudgement]] = {}
    for row, entry in enumerate(entries):
        with problems.at(row):
            chain = chains.rated_in(entry)
            criterion, scale = criteria.rated_on_scale(entry.criterion)
            if entry.scale_version and criteria.histories[scale.key].changed_since(
                entry.scale_version
            ):
                message = _("The scale has been changed. Reload it, read it, and answer again.")
                raise ConflictError.of("scale_version", "scale_changed", message)
            span = None if entry.clear else scale.definition.span_of(entry.value)
            chains.require_blind(chain, entry.ballot)
            if "base" in entry.model_fields_set:
                own = of_latest_ballot(judged.judgements.given_by(member).filter(about([chain])))
                stored = own.filter(criterion=criterion).values_list("low", "high").first()
                if stored not in (span, scale.definition.span_of(entry.base, "base")):
                    message = _("You have changed this answer somewhere else. Reload to see it.")
                    raise ConflictError.of("value", "stale_edit", message)
            for each in _sharing_effect(judged, chain, criterion) if entry.same_effect else [chain]:
                new = Judgement(round=judged, criterion=criterion, scale=scale)
                new.subject = each
                new.ballot, new.reason = chains.ballot(each).number, entry.reason
                new.low, new.high = span or CANNOT_JUDGE
                seen = entry.text_version if each == chain else None
                new.text_version = (
                    each.text_version if seen is None else min(seen, each.text_version)
                )
                if _said(*wanted.setdefault((each.ids, criterion.pk), (new, entry))) != _said(
                    new, entry
                ):
                    message = _("%(subject)s gets two different answers for %(name)s.")
                    values = {"subject": named(each), "name": criterion.name}
                    raise InvalidError.of("chain", "duplicate", message % values)
    problems.raise_any()
    return list(wanted.values())


def _said(new: Judgement, entry: OwnJudgement) -> Hashable:
    return new.low, new.high, entry.clear, entry.given().get("reason")


def _sharing_effect(judged: Round, chain: Subject, criterion: Criterion) -> list[Subject]:
    if not isinstance(chain, Chain):
        return [chain]
    if criterion.key != SEVERITY:
        raise InvalidError.of("same_effect", "invalid", _("Only severity follows the effect."))
    siblings = blind_chains(judged).filter(failure_mode=chain.failure_mode_id).order_by("position")
    return [each for each in siblings if effect_group(each) == effect_group(chain)]


def _write(
    change: Change,
    expert: Expert,
    judged: Round,
    criteria: Criteria,
    wanted: list[tuple[Judgement, OwnJudgement]],
) -> list[Judgement]:
    own = judged.judgements.filter(about({new.subject for new, _entry in wanted}), expert=expert)
    stored = {(each.ids, each.criterion_id, each.ballot): each for each in own}
    standing, added, withdrawn = [], [], 0
    for new, entry in wanted:
        old = stored.get((new.ids, new.criterion_id, new.ballot))
        new.expert = expert
        if old and "reason" not in entry.model_fields_set:
            new.reason = old.reason
        before = rating_in_history(old, criteria) if old else {}
        after = {} if entry.clear else rating_in_history(new, criteria)
        standing += [new] if after else []
        if old is None:
            added += [new] if after else []
        elif entry.clear:
            withdrawn += old.delete()[0]
        else:
            new.pk = old.pk
            if after != before or new.text_version > old.text_version:
                new.save()
        if after != before:
            action = "judgement.saved" if after else "judgement.withdrawn"
            before, after = (
                {**side, "round": judged.number} if side else side for side in (before, after)
            )
            change.record_cell(action, new.subject, new.criterion, before, after, blind_in=judged)
    if len(added) != withdrawn:
        change.judgements_added += len(added) - withdrawn
        count = change.study.judgement_count + change.judgements_added
        limits.check_count(count, limits.JUDGEMENTS, _("judgements"))
    Judgement.objects.bulk_create(added, batch_size=1000)
    return standing


def rating_in_history(rating: Rating, criteria: Criteria) -> dict[str, Any]:
    scale = criteria.scales_by_id[rating.scale_id]
    described = {
        "value": scale.definition.value_of(rating.low, rating.high),
        "reason": rating.reason,
    }
    described |= {"accepted": True} if getattr(rating, "accepted", False) else {}
    return described | ({"scale_version": scale.version} if scale.version > 1 else {})
