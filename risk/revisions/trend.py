"""Whether the risk is going down: before action, at the last revision, now, and as planned."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from django.core.cache import cache
from django.utils.translation import gettext as _

from risk.actions.outcomes import by_chain, planned_actions
from risk.actions.promises import still_to_achieve
from risk.common.queries import at_least
from risk.document.snapshots import Snapshot
from risk.judging.models import Round
from risk.ratings.reading import before_and_now, risks_of
from risk.ratings.values import Values
from risk.revisions.models import Revision
from risk.scales.criteria import Criteria
from risk.studies.editions import cached_by_edition
from risk.studies.models import Study
from risk.worksheet.structure import CHAIN

# A chain's Action Priority and RPN.
Risk = tuple[str | None, float | None]


@dataclass(frozen=True)
class RiskTotal:
    key: str
    label: str
    chains: int
    # Those that have an RPN. The others count in none of the figures below.
    rated: int
    high: int
    medium: int
    low: int
    total_rpn: float

    @property
    def without_priority(self) -> int:
        return self.chains - self.high - self.medium - self.low


def trend_of(study: Study) -> list[RiskTotal]:
    """Empty while no chain has an RPN."""
    return cached_by_edition(study, "trend", lambda: _totals(study))


def _totals(study: Study) -> list[RiskTotal]:
    now: dict[int, Risk] = dict.fromkeys(
        CHAIN.live(study).values_list("pk", flat=True), (None, None)
    )
    for pk, priority, rpn in risks_of(study).values_list("chain", "priority", "rpn"):
        now[pk] = priority or None, rpn
    if all(rpn is None for _priority, rpn in now.values()):
        return []
    before, planned = _before_and_planned(study)
    totals = []
    if now | before != now:
        totals.append(_total("before", _("Before actions"), (now | before).values()))
    if revision := study.revisions.defer("document").order_by("-number").first():
        totals.append(_at_revision(revision))
    totals.append(_total("now", _("Now"), now.values()))
    if planned:
        totals.append(_total("planned", _("If actions work"), (now | planned).values()))
    return totals


def _before_and_planned(study: Study) -> tuple[dict[int, Risk], dict[int, Risk]]:
    actions, chains = by_chain(planned_actions(study)), CHAIN.live(study)
    if not study.rounds.filter(kind=Round.Kind.AFTER_ACTION).exists():
        chains = at_least(chains, "pk", actions)
    listed = list(chains.select_related("failure_mode__process"))
    before, planned = {}, {}
    for first, now in zip(*before_and_now(study, Criteria(study), listed), strict=True):
        before[now.chain.pk] = _risk(first)
        if hoped := still_to_achieve(actions.get(now.chain.pk, []), first, now):
            planned[now.chain.pk] = _risk(now.with_ratings(hoped))
    return before, planned


def _at_revision(revision: Revision) -> RiskTotal:
    def count() -> RiskTotal:
        return _total("revision", "", [_risk(x.now) for x in Snapshot(revision.document).chains])

    # A revision never changes, and reading a large one takes seconds.
    key = f"revision-risk:{revision.pk}:{revision.frozen_at.isoformat()}"
    total: Any = cache.get_or_set(key, count, None)
    return replace(total, label=_("Revision %d") % revision.number)


def _risk(values: Values) -> Risk:
    return values.priority, values.rpn


def _total(key: str, label: str, risks: Iterable[Risk]) -> RiskTotal:
    listed = list(risks)
    classes = Counter(priority for priority, _rpn in listed)
    rpns = [rpn for _priority, rpn in listed if rpn is not None]
    high, medium, low = (classes[x] for x in "HML")
    return RiskTotal(key, label, len(listed), len(rpns), high, medium, low, sum(rpns))
