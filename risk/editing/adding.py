"""Adding a chain, and duplicating rows. A chain may get a severity with its effects."""

from typing import Any

from risk.common.shapes import parse
from risk.controls import characteristics
from risk.editing.chain_links import set_row_links
from risk.editing.text_cells import TextCells
from risk.ratings.writing import Writer, writing
from risk.studies.access import Right
from risk.studies.changes import changing
from risk.studies.models import Member
from risk.worksheet import shapes
from risk.worksheet.effects import effects_by_chain
from risk.worksheet.models import Chain, Characteristic, FailureMode, Function, Process
from risk.worksheet.rows import check_size, insert, record_added
from risk.worksheet.structure import CHAIN, FAILURE_MODE, PROCESS, AnyRow, Kind, kind_of

# It was written about the original's ratings, and so were its earlier texts.
NOT_COPIED = ("id", "justification", "earlier_texts")


def add_chain(member: Member, data: Any) -> Chain:
    with changing(member, Right.CONTRIBUTE) as change, writing(change) as writer:
        given = parse(shapes.NewChain, data)
        study = change.study
        chain = Chain(
            study=study,
            failure_mode=FAILURE_MODE.referenced(study, given.failure_mode, "failure_mode"),
            code=CHAIN.codes(study).claim_or_next(given.code),
            **CHAIN.texts(given),
        )
        insert(change, chain, given.after)
        TextCells(writer).fill_custom(chain, given.custom)
        writer.link_effects(chain)
        set_row_links(writer, chain, given)
        check_size(study)
        return chain


def duplicate(member: Member, kind: Kind, row_id: int) -> AnyRow:
    """Copies it with all that lies below it. Ratings were given to the original alone."""
    with changing(member, Right.CONTRIBUTE) as change, writing(change) as writer:
        original, copier = kind.get(change.study, row_id), _Copier(writer)
        copy = copier.copy_of(original, getattr(original, kind.parent_field))
        insert(change, copy, original.pk)
        copier.fill(original, copy)
        copier.link()
        characteristics.check_count(change.study)
        check_size(change.study)
        return copy


class _Copier:
    def __init__(self, writer: Writer) -> None:
        self.writer, self.study = writer, writer.study
        self.codes = {kind: kind.codes(self.study) for kind in (FAILURE_MODE, CHAIN)}
        self.copies: dict[Any, Any] = {}

    def copy_of(self, original: AnyRow, parent: Any) -> AnyRow:
        kind = kind_of(original)
        names = [x.attname for x in kind.model._meta.concrete_fields if x.name not in NOT_COPIED]
        copy = kind.model(**{name: getattr(original, name) for name in names})
        setattr(copy, kind.parent_field, parent)
        if kind in self.codes:
            copy.code = self.codes[kind].next_free()
        return copy

    def fill(self, original: AnyRow, copy: AnyRow) -> None:
        self.copies[original] = copy
        if isinstance(original, Process):
            Function.objects.filter(process=copy.pk).delete()
            for each in original.functions.all():
                fields = {name: getattr(each, name) for name in ("position", "text", "requirement")}
                self.copies[each] = Function.objects.create(process_id=copy.pk, **fields)
            for characteristic in original.characteristics.all():
                facts = characteristics.facts_of(characteristic)
                made = Characteristic.objects.create(process_id=copy.pk, **facts)
                characteristics.record_added(self.writer.change, made)
                self.copies[characteristic] = made
        for kind in (FAILURE_MODE, CHAIN, PROCESS):
            if kind.parent_kind is kind_of(original):
                for child in kind.siblings(self.study, original):
                    child_copy = self.copy_of(child, copy)
                    child_copy.save()
                    record_added(self.writer.change, child_copy)
                    self.fill(child, child_copy)

    def link(self) -> None:
        """What pointed to something that was copied too now points to its copy."""
        effects = effects_by_chain(self.study, [x.pk for x in self.copies if isinstance(x, Chain)])
        for original, copy in self.copies.items():
            if isinstance(copy, Chain):
                self.writer.link_effects(copy, effects[original.pk])
            if isinstance(copy, Chain | FailureMode):
                names = kind_of(copy).links.model_fields.keys() - {"effects"}
                moved = {x: self.copies[y] for x in names if (y := getattr(copy, x)) in self.copies}
                for name, target in moved.items():
                    setattr(copy, name, target)
                copy.save(update_fields=list(moved))
