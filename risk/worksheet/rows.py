"""Adding rows, and placing them among their siblings."""

from typing import Any

from django.utils.translation import gettext as _

from risk.common import limits
from risk.common.errors import InvalidError
from risk.common.shapes import parse
from risk.studies.access import Right
from risk.studies.changes import Change, changing
from risk.studies.models import Member, Study
from risk.worksheet import shapes
from risk.worksheet.functions import follow_texts
from risk.worksheet.links import set_links
from risk.worksheet.models import Chain, FailureMode, Process
from risk.worksheet.structure import (
    CHAIN,
    FAILURE_MODE,
    PROCESS,
    AnyRow,
    Outline,
    kind_of,
    label_of,
)
from risk.worksheet.words import phrase


def add_process(member: Member, data: Any) -> Process:
    with changing(member, Right.CONTRIBUTE) as change:
        given = parse(shapes.NewProcess, data)
        study = change.study
        parent = PROCESS.referenced(study, given.parent, "parent") if given.parent else None
        check_depth(Outline(study), parent, levels=1)
        process = Process(study=study, parent=parent, **PROCESS.texts(given))
        insert(change, process, given.after)
        set_links(change, process, PROCESS.links_in(given))
        check_size(study)
        return process


def add_failure_mode(member: Member, data: Any) -> FailureMode:
    """It comes with its first chain, since a failure mode always has one."""
    with changing(member, Right.CONTRIBUTE) as change:
        given = parse(shapes.NewFailureMode, data)
        study = change.study
        mode = FailureMode(
            study=study,
            process=PROCESS.referenced(study, given.process, "process"),
            code=FAILURE_MODE.codes(study).claim_or_next(given.code),
            name=given.name,
        )
        insert(change, mode, given.after)
        set_links(change, mode, FAILURE_MODE.links_in(given))
        first = Chain(study=study, failure_mode=mode, code=CHAIN.codes(study).next_free())
        insert(change, first, None)
        check_size(study)
        return mode


def record_added(change: Change, row: AnyRow) -> None:
    kind = kind_of(row)
    texts = {field: text for field, text in kind.texts(row).items() if text}
    chain = row if isinstance(row, Chain) else None
    change.record(f"{kind.name}.added", label_of(row), after=texts, chain=chain)
    change.outdates_rankings |= chain is not None
    if isinstance(row, Process) and (row.function or row.requirement):
        follow_texts(row)


def check_size(study: Study) -> None:
    # Deleted rows count, because an export carries them and must import again.
    limits.check_count(study.chains.count(), limits.CHAINS, _("chains"))
    limits.check_count(study.processes.count(), limits.PROCESSES, phrase(study.kind, "processes"))


def insert(change: Change, row: AnyRow, after: int | None) -> None:
    kind = kind_of(row)
    siblings = list(kind.siblings(change.study, getattr(row, kind.parent_field)))
    ids = [sibling.pk for sibling in siblings]
    if after is not None and after not in ids:
        raise InvalidError.of("after", f"unknown_{kind.name}", kind.missing())
    save_at(row, siblings, len(ids) if after is None else ids.index(after) + 1)
    record_added(change, row)


def save_at(row: AnyRow, siblings: list[Any], position: int) -> None:
    row.position = position
    row.save()
    shifted = []
    for index, sibling in enumerate(siblings):
        wanted = index + (index >= position)
        if sibling.position != wanted:
            sibling.position = wanted
            shifted.append(sibling)
    kind_of(row).model.objects.bulk_update(shifted, ["position"], batch_size=200)


def check_depth(outline: Outline, parent: Process | None, levels: int) -> None:
    if parent and outline.depths[parent.pk] + 1 + levels > limits.PROCESS_DEPTH:
        message = phrase(outline.study.kind, "too_deep") % {"depth": limits.PROCESS_DEPTH}
        raise InvalidError.of("parent", "limit", message)
