from django.db.models import QuerySet
from django.utils.translation import gettext as _

from risk.actions.models import Action
from risk.common.errors import ConflictError, ForbiddenError, found
from risk.defects.models import DefectRecord
from risk.judging.counts import count_on_chains
from risk.ratings.models import AgreedRating, Measurement, StandingValue
from risk.ratings.writing import writing
from risk.studies.access import Right
from risk.studies.changes import Change, changing
from risk.studies.models import Member, Study
from risk.worksheet.models import Chain, Deletion, Process
from risk.worksheet.structure import (
    CHAIN,
    FAILURE_MODE,
    KINDS,
    AnyRow,
    Kind,
    Outline,
    kind_of,
    label_of,
)
from risk.worksheet.words import phrase


def delete(member: Member, kind: Kind, row_id: int, *, confirmed: bool) -> Deletion:
    with changing(member, Right.CONTRIBUTE) as change:
        study = change.study
        row = kind.get(study, row_id)
        if kind is CHAIN and CHAIN.siblings(study, row.failure_mode).count() == 1:
            row = row.failure_mode
        deletion = study.deletions.create(label=_described(study, row), deleted_by=member.user.name)
        _mark(study, row, deletion)
        # A refusal here rolls the marks back.
        _require_consent(member, deletion, confirmed)
        _record(change, deletion, "deleted")
        with writing(change) as writer:
            writer.touch_net()
        return deletion


def restore(member: Member, deletion_id: int) -> None:
    with changing(member, Right.CONTRIBUTE) as change:
        deletion = found(
            change.study.deletions.filter(pk=deletion_id).first(),
            _("There is no such deletion. It may have been undone already."),
        )
        for kind in KINDS.values():
            parent = f"{kind.parent_field}__deletion"
            others = change.study.deletions.exclude(pk=deletion.pk)
            blocking = kind.model.objects.filter(deletion=deletion, **{f"{parent}__in": others})
            if label := blocking.values_list(f"{parent}__label", flat=True).first():
                message = _("This lies inside something else that was deleted. First restore: %s")
                raise ConflictError.of("", "parent_deleted", message % label)
        _record(change, deletion, "restored")
        for kind in KINDS.values():
            kind.model.objects.filter(deletion=deletion).update(deletion=None)
        deletion.delete()
        with writing(change) as writer:
            writer.touch_net()


def _described(study: Study, row: AnyRow) -> str:
    if isinstance(row, Process):
        return (phrase(study.kind, "process_named") % {"name": label_of(row)}).strip()
    names = {FAILURE_MODE: _("Failure mode %s"), CHAIN: _("Chain %s")}
    described = (names[kind_of(row)] % label_of(row)).strip()
    return f"{described} ({row.failure_mode.name[:200]})" if isinstance(row, Chain) else described


def _mark(study: Study, row: AnyRow, deletion: Deletion) -> None:
    type(row).objects.filter(pk=row.pk).update(deletion=deletion)
    if isinstance(row, Process):
        for below, _depth in Outline(study).below(row.pk):
            Process.objects.filter(pk=below.pk).update(deletion=deletion)
    FAILURE_MODE.live(study).filter(process__deletion=deletion).update(deletion=deletion)
    CHAIN.live(study).filter(failure_mode__deletion=deletion).update(deletion=deletion)


def _require_consent(member: Member, deletion: Deletion, confirmed: bool) -> None:
    count = _values_held(member.study, Chain.objects.filter(deletion=deletion))
    if count and not member.is_lead:
        raise ForbiddenError.of(
            "", "forbidden", _("This has been rated, so only a lead can delete it.")
        )
    if count and not confirmed:
        message = _(
            "%(label)s holds judgements or other values (%(count)d). "
            "They will leave the rankings with it. You can undo this."
        )
        values = {"label": deletion.label, "count": count}
        raise ConflictError.of("confirm", "has_judgements", message % values)


def _values_held(study: Study, chains: QuerySet[Chain]) -> int:
    others = (AgreedRating, Measurement, DefectRecord, Action)
    from_effects = StandingValue.objects.filter(chain__in=chains).exclude(taken_from="")
    return (
        count_on_chains(study, chains)
        + from_effects.count()
        + sum(model.objects.filter(chain__in=chains).count() for model in others)
    )


def _record(change: Change, deletion: Deletion, verb: str) -> None:
    for kind in KINDS.values():
        for row in kind.model.objects.filter(deletion=deletion).order_by("pk"):
            chain = row if kind is CHAIN else None
            change.record(f"{kind.name}.{verb}", label_of(row), chain=chain)
            change.outdates_rankings |= chain is not None
