"""The worksheet as a workbook or as CSV: as it stands or in a revision, whole or one process."""

from dataclasses import dataclass, replace

from django.utils import timezone
from django.utils.translation import gettext as _

from risk.common.errors import found
from risk.document.revision_shapes import Circumstances
from risk.document.snapshots import Snapshot
from risk.files.workbooks.places import Place, places_in
from risk.files.workbooks.title_block import TitleBlock
from risk.rankings.current import CurrentRanking, origin_of
from risk.revisions.models import Revision
from risk.studies.models import Study
from risk.worksheet.structure import PROCESS, Outline


@dataclass(frozen=True)
class Part:
    """One process of the study as it stands."""

    code: str
    names: list[str]

    @classmethod
    def of(cls, study: Study, process_id: int) -> "Part":
        process, outline = PROCESS.get(study, process_id), Outline(study)
        names, above = [process.name], process.parent_id
        while above:
            names, above = [outline.by_id[above].name, *names], outline.by_id[above].parent_id
        return cls(f"P{outline.numbers()[process.pk]}", names)

    def place_in(self, snapshot: Snapshot) -> Place:
        """A revision knows no ids, so there it is the process of the same name and parents."""
        named = [each for each in places_in(snapshot) if each.names == self.names]
        named.sort(key=lambda each: each.code != self.code)
        return found(next(iter(named), None), _("The revision has no process of this name."))


@dataclass(frozen=True)
class Contents:
    snapshot: Snapshot
    title: TitleBlock
    file_name: str
    # The code of one process's place.
    only: str = ""

    def narrowed_to(self, part: Part | None) -> "Contents":
        if part is None:
            return self
        place = part.place_in(self.snapshot)
        remark = f"This is one process of the study, {' › '.join(place.names)[:400]}."
        title = replace(self.title, remarks=(*self.title.remarks, remark))
        name = f"{self.file_name[:45]} {place.process.name[:30]}"
        return Contents(self.snapshot, title, name, place.code)


def revision_contents(revision: Revision) -> Contents:
    snapshot, day = Snapshot(revision.document), timezone.localdate(revision.frozen_at)
    document = snapshot.document
    team = [each.name for each in Circumstances.model_validate(revision.circumstances).team]
    remarks = [f"Revision {revision.number}, frozen by {revision.frozen_by} on {day}."]
    if approvals := [f"{x.name} ({x.decision})" for x in revision.approvals.all()]:
        remarks[0] += f" Approvers are {', '.join(approvals)}."
    remarks += [document.withheld.note] if document.withheld else []
    title = TitleBlock(document, team, None, (*remarks, *revision.warnings))
    return Contents(snapshot, title, f"{document.name[:30]} revision {revision.number}")


def ranking_of_record(snapshot: Snapshot) -> CurrentRanking | None:
    for each in snapshot.document.rankings[:1]:
        if each.result:
            origin = origin_of(each.requested_by, each.created_at)
            return CurrentRanking(each.method, origin, each.result.model_dump(exclude_unset=True))
    return None
