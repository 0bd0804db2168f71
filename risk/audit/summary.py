"""The audit's findings in short."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from django.db.models import F
from django.utils.translation import ngettext

from risk.audit.finding import TITLES
from risk.audit.findings import answered_chains, findings_of, is_high
from risk.ratings.reading import risks_of
from risk.studies.editions import cached_by_edition
from risk.studies.models import Study


@dataclass(frozen=True)
class FindingCount:
    code: str
    title: str
    count: int

    @property
    def words(self) -> str:
        """What follows the count."""
        n = self.count
        return {
            "no_action": ngettext(
                "high priority with no action", "high priorities with no action", n
            ),
            "unsettled_dispute": ngettext("unsettled dispute", "unsettled disputes", n),
            "rated_before_edit": ngettext("rating to review", "ratings to review", n),
            "two_severities": ngettext(
                "effect with two severities", "effects with two severities", n
            ),
            "incomplete_chain": ngettext(
                "chain with no effect or cause", "chains with no effect or cause", n
            ),
            "overdue_action": ngettext("late action", "late actions", n),
        }.get(self.code, f"× {self.title}")


def finding_counts(study: Study) -> list[FindingCount]:
    """Of the checks that find something, in the audit's order."""
    counts = cached_by_edition(
        study, "finding-counts", lambda: Counter(each.code for each in findings_of(study))
    )
    return [FindingCount(x, str(title), counts[x]) for x, title in TITLES.items() if counts[x]]


def unanswered_high_risks(study: Study) -> list[int]:
    """The ids of the high risks with neither an action nor a justification, highest RPN first."""
    risks = risks_of(study).order_by(F("rpn").desc(nulls_last=True), "chain")
    rows: Any = risks.values_list("chain", "priority", "high_severity", named=True)
    answered = answered_chains(study)
    return [row.chain for row in rows if is_high(row) and row.chain not in answered]
