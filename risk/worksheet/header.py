"""What the fields of a study's header are called, alike in pages and in the report."""

from django.utils.translation import gettext as _

from risk.studies.models import Study
from risk.worksheet.words import is_design


def header_labels(kind: str) -> dict[str, str]:
    """In the order of the standard forms, as far as one column can follow them."""
    location, responsible = _("Location"), _("Responsible")
    if is_design(kind):
        location, responsible = _("Engineering location"), _("Design responsibility")
    elif kind == Study.Kind.PROCESS:
        location, responsible = _("Manufacturing location"), _("Process responsibility")
    return {
        "number": _("FMEA number"),
        "organisation": _("Company or site"),
        "location": location,
        "customer": _("Customer"),
        "product": _("Product or programme"),
        "responsible": responsible,
        "started_on": _("Start date"),
        "revised_on": _("Revision date"),
        "confidentiality": _("Confidentiality level"),
        "team": _("Cross-functional team"),
        "scope": _("Scope"),
        "source": _("Source"),
    }
