"""The PDF report, on a revision or on the study as it stands."""

import io
from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _
from reportlab.lib.pagesizes import A4, landscape
from reportlab.platypus import SimpleDocTemplate

from risk.common.attachments import attachment
from risk.exchange.exporting import export_state
from risk.rankings.current import CurrentRanking, current_ranking
from risk.reports.sections import Sections, Subject
from risk.reports.typesetting import ONE_AT_A_TIME, QUIET, REGULAR, Typesetter, code_of
from risk.revisions.circumstances import circumstances_of
from risk.revisions.models import Revision
from risk.revisions.services import revisions_of
from risk.revisions.shapes import Circumstances
from risk.revisions.snapshots import Snapshot
from risk.studies.models import Member
from risk.studies.moments import at_one_moment

PDF = "application/pdf"
PAGE, MARGIN, FRAME_PADDING = landscape(A4), 30, 6
MOST_CODES_NAMED = 30


def present_report(member: Member) -> HttpResponse:
    with at_one_moment(member.study_id) as study:
        document, circumstances = export_state(study, None), circumstances_of(study)
        compute_ranking, revisions = current_ranking(study), list(revisions_of(study))
    snapshot = Snapshot(document)
    del document  # The snapshot has its own copy, and a study can be large.
    return _download(
        Subject(snapshot, circumstances, compute_ranking(), None, revisions), study.name
    )


def revision_report(revision: Revision) -> HttpResponse:
    snapshot, ranking = Snapshot(revision.document), None
    for each in snapshot.document.rankings[:1]:
        if each.result:
            origin = _("%(who)s asked for it on %(day)s.") % {
                "who": each.requested_by,
                "day": each.created_at.date(),
            }
            ranking = CurrentRanking(each.method, origin, each.result.model_dump())
    subject = Subject(
        snapshot,
        Circumstances.model_validate(revision.circumstances),
        ranking,
        revision,
        [revision],
    )
    return _download(subject, f"{snapshot.document.name[:60]} revision {revision.number}")


def _download(subject: Subject, name: str) -> HttpResponse:
    with ONE_AT_A_TIME:
        content, missing = _typeset(subject)
    response = attachment(content, PDF, name, "pdf")
    if missing:
        response["X-Undrawn-Characters"] = missing
    return response


def _typeset(subject: Subject) -> tuple[bytes, str]:
    setter, name = (
        Typesetter(PAGE[0] - 2 * (MARGIN + FRAME_PADDING)),
        subject.snapshot.document.name,
    )
    top = [
        setter.paragraph(name, "title"),
        setter.paragraph(f"{_('FMEA report')}. {subject.standing}."),
    ]
    footer = " ".join(setter.drawable(name).split())[:90]
    body = Sections(subject, setter).body()
    missing = ", ".join(map(code_of, sorted(setter.missing)[:MOST_CODES_NAMED]))
    if missing:
        message = _(
            "The font cannot draw %(count)d of this study's characters (%(codes)s). Each is "
            "printed as its Unicode number in square brackets. The Excel export has the text."
        )
        codes = missing + ", …" * (len(setter.missing) > MOST_CODES_NAMED)
        top.append(
            setter.paragraph(message % {"count": len(setter.missing), "codes": codes}, "warning")
        )

    def decorate(canvas: Any, document: Any) -> None:
        canvas.setFont(REGULAR, 7.5)
        canvas.setFillColor(QUIET)
        canvas.drawString(MARGIN + FRAME_PADDING, 18, footer)
        place = _("%(standing)s · page %(page)d") % {
            "standing": subject.standing,
            "page": document.page,
        }
        canvas.drawRightString(PAGE[0] - MARGIN - FRAME_PADDING, 18, place)

    file = io.BytesIO()
    margins = {f"{side}Margin": MARGIN for side in ("left", "right", "top", "bottom")}
    # Invariant, so that a decided revision gives the same bytes each time.
    template = SimpleDocTemplate(
        file, pagesize=PAGE, title=name, invariant=subject.revision is not None, **margins
    )
    template.build([*top, *body], onFirstPage=decorate, onLaterPages=decorate)
    return file.getvalue(), missing
