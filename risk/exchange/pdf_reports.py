"""The PDF report, on a revision or on the study as it stands."""

from django.http import HttpResponse

from risk.common.attachments import attachment
from risk.document.revision_shapes import Circumstances
from risk.document.snapshots import Snapshot, present_snapshot
from risk.exchange.worksheet_files import ranking_of_record
from risk.files.pdf.report import PDF, typeset
from risk.files.pdf.sections import Subject
from risk.files.pdf.typesetting import ONE_AT_A_TIME
from risk.rankings.current import current_ranking
from risk.revisions.circumstances import circumstances_of
from risk.revisions.models import Revision
from risk.revisions.services import revisions_of
from risk.studies.models import Member
from risk.studies.moments import at_one_moment


def present_report(member: Member, *, of_record: bool = False) -> HttpResponse:
    with at_one_moment(member.study_id) as study:
        snapshot, circumstances = present_snapshot(study), circumstances_of(study)
        compute_ranking = current_ranking(study, of_record=of_record)
        revisions = list(revisions_of(study))
    return _download(
        Subject(snapshot, circumstances, compute_ranking(), None, revisions), study.name
    )


def revision_report(revision: Revision) -> HttpResponse:
    snapshot = Snapshot(revision.document)
    subject = Subject(
        snapshot,
        Circumstances.model_validate(revision.circumstances),
        ranking_of_record(snapshot),
        revision,
        [revision],
    )
    return _download(subject, f"{snapshot.document.name[:60]} revision {revision.number}")


def _download(subject: Subject, name: str) -> HttpResponse:
    with ONE_AT_A_TIME:
        content, missing = typeset(subject)
    response = attachment(content, PDF, name, "pdf")
    if missing:
        response["X-Undrawn-Characters"] = missing
    return response
