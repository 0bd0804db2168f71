"""One thing that an auditor would find, and the names of the checks."""

from dataclasses import dataclass

from django.utils.translation import gettext_lazy

from risk.actions.models import Action
from risk.worksheet.models import Chain, Characteristic

TITLES = {
    "no_action": gettext_lazy("High priority with neither an action nor a justification"),
    "unsettled_dispute": gettext_lazy("An unsettled dispute that could change the outcome"),
    "rated_before_edit": gettext_lazy("A rating given before what it rated was changed"),
    "two_severities": gettext_lazy("The same effects with two severities"),
    "severity_lowered": gettext_lazy("Severity lowered with no reason given"),
    "severity_below_effect": gettext_lazy("A severity below its effect's, with no reason given"),
    "effect_without_severity": gettext_lazy("An effect with no severity"),
    "incomplete_chain": gettext_lazy("A chain with no effect or no cause"),
    "function_without_failure": gettext_lazy("A function with no failure mode"),
    "no_detection_control": gettext_lazy("A good detection rating with no detection control"),
    "not_in_control_plan": gettext_lazy("A special characteristic missing from the control plan"),
    "severe_without_class": gettext_lazy("Severity 9 or 10 with no special class"),
    "characteristic_without_control": gettext_lazy("A characteristic with no control"),
    "overdue_action": gettext_lazy("An overdue action"),
    "overdue_review": gettext_lazy("An overdue periodic review"),
}


@dataclass(frozen=True)
class Finding:
    code: str
    message: str
    chain: Chain | None = None
    action: Action | None = None
    # For a finding about one cell: its criterion's key, and the round that its value is from.
    criterion: str | None = None
    round: int | None = None
    # For a finding about an effect: its code. `chain` is then the first that has it.
    effect: str | None = None
    characteristic: Characteristic | None = None

    @property
    def title(self) -> str:
        return str(TITLES[self.code])
