"""What levels are called. A design FMEA has words of its own for the same keys."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from risk.studies.models import Study


def is_design(kind: str) -> bool:
    return kind in (Study.Kind.DESIGN, Study.Kind.SYSTEM)


def effect_levels(kind: str) -> dict[str, Any]:
    near = (
        (_("Next higher level"), _("Vehicle"))
        if is_design(kind)
        else (_("Your plant"), _("Ship-to plant"))
    )
    return {"plant": near[0], "ship-to": near[1], "end-user": _("End user")}
