"""One of our exports, merged with what its study has become."""

from typing import Any, Literal

from django.utils.translation import gettext as _

from risk.actions.services import remove_action
from risk.document.merging import PART_OF, Side, Update, merge
from risk.document.snapshots import present_snapshot
from risk.document.states import kind_of, row_id, state_of, stored_keys, things_in
from risk.editing.deletions import delete, restore
from risk.exchange.copied_rows import split_copied_rows
from risk.exchange.exported_states import base_of, note_taken
from risk.exchange.returned.conflicts import described
from risk.exchange.returned.taking import Taking
from risk.exchange.returned.theirs import Theirs, change_id
from risk.exchange.update_options import Conflict, UpdateOptions
from risk.files.recognition.reading import Reading
from risk.files.workbooks.export_mark import ExportMark
from risk.studies.models import Member, Study
from risk.worksheet.structure import CHAIN, FAILURE_MODE, PROCESS

RESTORABLE = {"chain": CHAIN, "mode": FAILURE_MODE, "process": PROCESS}
CODES_NAMED = 20


class Returned:
    """Make it and use it under the study's lock."""

    def __init__(
        self, study: Study, reading: Reading, mark: ExportMark, options: UpdateOptions
    ) -> None:
        self.study, self.reading, self.mark, self.options = study, reading, mark, options
        self.base = base_of(study, mark)
        self.conflicts: dict[str, Conflict] = {}
        ours = state_of(present_snapshot(study), stored_keys(study))
        was = things_in(self.base.state if self.base else ours, "chain")
        split_copied_rows(reading, {each["code"] for each in was.values()})
        self._merge(ours)

    def _merge(self, ours: dict[str, Any]) -> None:
        base = self.base.state if self.base else None
        self.theirs = Theirs(self.reading, self.base, ours, self.mark.only)
        self.merged = merge(base, ours, self.theirs.state, self._side)
        names = (base or {}) | ours
        for each in self.merged.conflicts:
            self.conflicts[each.id] = described(each, self._answer(each), names)

    def _side(self, conflict: Update) -> Side:
        return self._answer(conflict) or "ours"

    def _answer(self, conflict: Update) -> Literal["theirs", "ours", ""]:
        """A row goes or comes back only if that was asked for, and never by a default."""
        options, is_row = self.options, not conflict.field
        chosen = options.choices.get(conflict.id)
        if chosen is None and options.conflicts == "refuse":
            return ""
        if is_row and conflict.ours is None:
            return chosen or "ours" if self._can_come_back(conflict) else "ours"
        if is_row and options.missing == "keep":
            return chosen or "ours"
        return chosen or ("theirs" if options.conflicts == "theirs" else "ours")

    def _can_come_back(self, conflict: Update) -> bool:
        return kind_of(conflict.key) == "action" or self._deletion_of(conflict.key) is not None

    def _deletion_of(self, key: str) -> int | None:
        kind, pk = RESTORABLE.get(kind_of(key)), row_id(key)
        rows = kind.model.objects.filter(study=self.study, pk=pk) if kind and pk else None
        return rows.values_list("deletion", flat=True).first() if rows is not None else None

    def restore_chosen(self, member: Member) -> None:
        """Then the file's edits of those rows are merged like any others."""
        keys = [x.key for x in self.merged.taken if x.is_conflict and not x.field and not x.ours]
        deletions = {pk for key in keys if (pk := self._deletion_of(key))}
        # The later one may hold the step that an earlier one lies in.
        for pk in sorted(deletions, reverse=True):
            restore(member, pk)
        if deletions:
            self.study.refresh_from_db()
            self._merge(state_of(present_snapshot(self.study), stored_keys(self.study)))

    def taking(self) -> Taking:
        doubts, theirs = self.reading.doubts, self.theirs
        doubts[:] = [x for x in doubts if x.blocks or x.cell not in theirs.reader.untouched - {""}]
        doubts += theirs.doubts
        if theirs.overtaken:
            message = _(
                "Changes that an earlier import took have been changed again since (%d). "
                "They stay as they are now."
            )
            doubts.add("", "taken_before", message % theirs.overtaken)
        self._doubt_set_back()
        self._doubt_rows()
        return Taking(theirs, self.merged.taken)

    def _doubt_set_back(self) -> None:
        """A later version that takes an edit back looks just like another colleague's copy."""
        ours, keys = self.theirs.ours, self.theirs.set_back
        if not keys:
            return
        things = (ours[ours[key].get(PART_OF, key)] for key in keys)
        names = list(dict.fromkeys((x.get("code") or x.get("name") or "…")[:60] for x in things))
        message = _(
            "Cells that an earlier import changed are as exported in this file (%(count)d): "
            "%(names)s. The changes stay. If this file means to take them back, do so in the study."
        )
        listed = ", ".join(names[:CODES_NAMED]) + " …" * (len(names) > CODES_NAMED)
        self.reading.doubts.add("", "set_back", message % {"count": len(keys), "names": listed})

    def _doubt_rows(self) -> None:
        doubts, ours, was = self.reading.doubts, self.theirs.ours, self.theirs.was
        rows = {key: record.row for record, key in self.theirs.chains.items()}
        for each in self.merged.conflicts:
            if each.key in rows and each.key not in ours and self.conflicts[each.id].taken:
                message = _("Chain %s was deleted, so this row is left out. Restore it first.")
                cell = self.theirs.reader.cells.address(rows[each.key], "code")
                doubts.add(cell, "left_out", message % was[each.key]["code"])
        kept = [x for x in self.merged.taken if not x.field and x.theirs is None]
        kept = [x for x in kept if not self._is_deleted(x)]
        for kind, message in (
            ("chain", _("Chains that were taken out of the file stay (%(count)d): %(codes)s.")),
            ("action", _("Actions that were taken out of the file stay (%(count)d): %(codes)s.")),
        ):
            chains = [ours[x.ours.get(PART_OF, x.key)] for x in kept if kind_of(x.key) == kind]
            if codes := [each["code"] for each in chains]:
                listed = ", ".join(codes[:CODES_NAMED]) + " …" * (len(codes) > CODES_NAMED)
                doubts.add("", "absent", message % {"count": len(codes), "codes": listed})

    @property
    def missing(self) -> int:
        return sum(not (x.field or x.is_conflict) and x.theirs is None for x in self.merged.taken)

    def _is_deleted(self, update: Update) -> bool:
        return update.is_conflict or self.options.missing == "delete"

    def finish(self, member: Member) -> None:
        """Deletes last, as a new row may have taken the place of a mode's only chain."""
        taken = self.merged.taken
        for each in taken:
            pk = row_id(each.key)
            if pk and not each.field and each.theirs is None and self._is_deleted(each):
                if kind_of(each.key) == "chain":
                    delete(member, CHAIN, pk, confirmed=True)
                else:
                    remove_action(member, pk)
        if self.base:
            ids = {change_id(x.key, x.field, x.theirs) for x in taken if x.field}
            for each in [x for x in taken if not x.field and x.ours is None and x.base]:
                ids |= {change_id(each.key, *said) for said in each.theirs.items()}
            ids |= {x.key for x in taken if not x.field and x.base is None}
            note_taken(self.study, self.mark, self.base, ids)
