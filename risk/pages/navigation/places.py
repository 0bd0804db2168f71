"""The pages that the side bar and the jump dialog offer."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from django.utils.translation import gettext_lazy as _

from risk.studies.access import Right

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


@dataclass(frozen=True)
class Place:
    label: "StrOrPromise"
    route: str
    # The other routes on which it is the current one.
    covers: str = ""
    # The field of `StudyFacts` without which it takes no room in the side bar.
    needs: str = ""
    # The field of `OpenCounts` that is shown beside it.
    count: str = ""
    right: Right = Right.READ

    def is_at(self, route: str | None) -> bool:
        return route in (self.route, *self.covers.split())


SITE = [
    Place(_("My studies"), "home", "new-study import preview import-job deleted-studies"),
    Place(_("My actions"), "my-actions"),
    Place(_("Across studies"), "overview"),
    Place(_("Account"), "account", "password"),
]
ADMINISTRATION = [Place(_("Users"), "users", "user")]
FURTHER_ON_SITE = [
    Place(_("New study"), "new-study"),
    Place(_("Import a study"), "import"),
    Place(_("Deleted studies"), "deleted-studies"),
    Place(_("Change the password"), "password"),
    Place(_("Help"), "help"),
]
DETAILS = Place(_("Details"), "study-settings", right=Right.LEAD)
SET_UP = [
    DETAILS,
    Place(_("Criteria"), "criteria"),
    Place(_("Scales"), "scales", "edit-scale"),
    Place(_("Defects"), "defects", "defect-period"),
    Place(_("Columns"), "columns"),
]
GROUPS: "dict[StrOrPromise, list[Place]]" = {
    "": [Place(_("Overview"), "study", "copy")],
    _("Analyse"): [
        Place(_("Worksheet"), "worksheet", "deleted import-into chain", count="to_review"),
        Place(_("Structure"), "tree"),
        Place(_("Effects"), "effects", "effect", needs="has_effects"),
        Place(_("Failure net"), "main-net", "net", needs="has_net"),
    ],
    _("Decide"): [
        Place(
            _("Rounds"),
            "rounds",
            "round score prioritise order interact workshop projector offline",
            count="answers_left",
        ),
        Place(_("Agenda"), "agenda", "agreement", needs="has_rounds", count="disputes"),
        Place(_("Priorities"), "list", "rankings ranking new-comparison comparison"),
    ],
    _("Improve"): [
        Place(
            _("Actions"),
            "actions",
            "new-action action outcomes achieved adopt-action",
            count="late_actions",
        ),
        Place(
            _("Control plan"),
            "control-plan",
            "control-details process-flow characteristic new-characteristic",
        ),
    ],
    _("Release"): [
        Place(_("Audit"), "audit", "justify explain-severity", count="findings"),
        Place(_("Revisions"), "revisions", "freeze revision revision-changes", count="approvals"),
        Place(_("History"), "history"),
    ],
    _("Study"): [Place(_("Team"), "team", "invite add-member")],
}
# Those that only the jump dialog lists, by the place that they belong to.
FURTHER: "dict[StrOrPromise, list[Place]]" = {
    _("Worksheet"): [
        Place(_("Import a spreadsheet"), "import-into", right=Right.LEAD),
        Place(_("Deleted rows"), "deleted"),
    ],
    _("Priorities"): [
        Place(_("Rankings by other methods"), "rankings"),
        Place(_("Compare methods"), "new-comparison", right=Right.LEAD),
    ],
    _("Actions"): [Place(_("Before and after"), "outcomes")],
    _("Control plan"): [Place(_("Process flow"), "process-flow")],
    _("Revisions"): [Place(_("Freeze a revision"), "freeze", right=Right.LEAD)],
    _("Overview"): [Place(_("Copy the study"), "copy")],
}
