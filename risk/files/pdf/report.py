"""Sets the report's sections into pages."""

import io
from typing import Any

from django.utils.translation import gettext as _
from reportlab.lib.pagesizes import A4, landscape
from reportlab.platypus import SimpleDocTemplate

from risk.files.pdf.sections import Sections, Subject
from risk.files.pdf.typesetting import QUIET, REGULAR, Typesetter, code_of

PDF = "application/pdf"
PAGE, MARGIN, FRAME_PADDING = landscape(A4), 30, 6
MOST_CODES_NAMED = 30


def typeset(subject: Subject) -> tuple[bytes, str]:
    setter, name = (
        Typesetter(PAGE[0] - 2 * (MARGIN + FRAME_PADDING)),
        subject.snapshot.document.name,
    )
    top = [
        setter.paragraph(name, "title"),
        setter.paragraph(f"{_('FMEA report')}. {subject.standing}."),
    ]
    on_every_page = ((name, 90), (subject.snapshot.document.confidentiality, 40))
    footer = " · ".join(
        " ".join(setter.drawable(x).split())[:most] for x, most in on_every_page if x
    )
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
