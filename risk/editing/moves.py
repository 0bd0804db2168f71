"""Moving a row among its siblings, or to another parent."""

from typing import Any

from django.utils.translation import gettext as _

from risk.common.errors import ConflictError, InvalidError
from risk.common.shapes import parse
from risk.ratings.writing import writing
from risk.studies.access import Right
from risk.studies.changes import changing
from risk.studies.models import Member, Study
from risk.worksheet import shapes
from risk.worksheet.links import drop_stray_characteristics, leave_step, require_free_to_move
from risk.worksheet.models import Chain
from risk.worksheet.rows import check_depth, save_at
from risk.worksheet.structure import CHAIN, PROCESS, AnyRow, Kind, Outline, label_of


def move(member: Member, kind: Kind, row_id: int, data: Any) -> AnyRow:
    with changing(member, Right.CONTRIBUTE) as change:
        study = change.study
        row = kind.get(study, row_id)
        given = parse(shapes.Move, data)
        old_parent = getattr(row, kind.parent_field)
        old_position = list(kind.siblings(study, old_parent)).index(row)
        parent = old_parent
        if "parent" in given.model_fields_set:
            parent = _new_parent(study, kind, row, given.parent)
        siblings = list(kind.siblings(study, parent).exclude(pk=row.pk))
        position = old_position + given.offset if parent == old_parent else len(siblings)
        position = position if given.position is None else given.position
        position = min(max(position, 0), len(siblings))
        if (parent, position) != (old_parent, old_position):
            setattr(row, kind.parent_field, parent)
            save_at(row, siblings, position)
            before = {"parent": old_parent and label_of(old_parent), "position": old_position + 1}
            after = {"parent": parent and label_of(parent), "position": position + 1}
            chain = row if kind is CHAIN else None
            change.record(f"{kind.name}.moved", label_of(row), before, after, chain=chain)
            change.outdates_rankings = parent != old_parent
            if parent != old_parent and (
                kind is not CHAIN or parent.process_id != old_parent.process_id
            ):
                leave_step(change, row)
                drop_stray_characteristics(change)
            if kind is CHAIN and parent != old_parent:
                with writing(change) as writer:
                    left = {"failure_mode": old_parent.code, "name": old_parent.name}
                    writer.note_replaced(Chain.objects.filter(pk=row.pk), left)
                    writer.touch_net()
                row.refresh_from_db(fields=["earlier_texts", "characteristic"])
        return row


def _new_parent(study: Study, kind: Kind, row: Any, parent_id: int | None) -> Any:
    if parent_id is None:
        if kind is not PROCESS:
            raise InvalidError.of(
                "parent", "required", _("A failure mode or a chain cannot be at the top.")
            )
        require_free_to_move(study, row)
        return None
    parent = kind.parent_kind.referenced(study, parent_id, "parent")
    if kind is PROCESS:
        outline = Outline(study)
        below = dict(outline.below(row.pk, depth=1))
        if parent == row or parent in below:
            raise InvalidError.of("parent", "invalid", _("It cannot go inside itself."))
        if parent != row.parent:
            require_free_to_move(study, row)
        check_depth(outline, parent, levels=1 + max(below.values(), default=0))
    elif (
        kind is CHAIN
        and parent != row.failure_mode
        and kind.siblings(study, row.failure_mode).count() == 1
    ):
        message = _("This is its failure mode's only chain. Move the failure mode instead.")
        raise ConflictError.of("parent", "only_chain", message)
    return parent
