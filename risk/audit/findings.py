"""What an auditor would find in a study as it stands."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from methods.explaining import in_words
from risk.actions.models import Action
from risk.actions.outcomes import by_chain, live_actions
from risk.audit.lowered import lowered_without_reason
from risk.common.folding import folded, name_key
from risk.common.numbers import figure
from risk.common.stated import is_stated
from risk.controls.plan import lines_for
from risk.ratings.models import StandingValue
from risk.ratings.reading import Line, lines_of, to_review, unsettled_disputes
from risk.ratings.rewording import what_was_rated
from risk.ratings.stored_evidence import stored_evidence
from risk.scales.criteria import Criteria
from risk.studies.models import Study
from risk.worksheet.models import Chain
from risk.worksheet.structure import Outline

TITLES = {
    "no_action": gettext_lazy("High priority with neither an action nor a justification"),
    "unsettled_dispute": gettext_lazy("An unsettled dispute that could change the outcome"),
    "rated_before_edit": gettext_lazy("A rating given before what it rated was changed"),
    "two_severities": gettext_lazy("The same effects with two severities"),
    "severity_lowered": gettext_lazy("Severity lowered with no reason given"),
    "no_detection_control": gettext_lazy("A good detection rating with no detection control"),
    "not_in_control_plan": gettext_lazy("A special characteristic missing from the control plan"),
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

    @property
    def title(self) -> str:
        return str(TITLES[self.code])


def is_high(line: Line) -> bool:
    """Where the Action Priority table does not apply, high severity stands in for it."""
    return line.priority == "H" if line.priority else line.high_severity


def findings_of(study: Study) -> list[Finding]:
    criteria, outline = Criteria(study), Outline(study)
    chains, actions = outline.chains(), live_actions(study)
    evidence = stored_evidence(study, criteria, chains)
    lines = lines_of(study, criteria, chains)
    found = [*_unanswered(lines, actions), *map(_dispute, unsettled_disputes(study))]
    found += [*map(_reworded, to_review(study)), *_two_severities(lines, criteria)]
    for line, earlier in lowered_without_reason(study, criteria, evidence, lines):
        values = {"from": figure(earlier), "to": figure(line.ratings["S"].value)}
        found.append(
            Finding(
                "severity_lowered", _("Severity went from %(from)s to %(to)s.") % values, line.chain
            )
        )
    found += _undetected(lines, criteria)
    if study.kind != Study.Kind.DESIGN:
        found += _not_in_plan(outline, chains)
    for action in actions:
        if action.is_overdue:
            values = {"what": action.description[:200], "day": str(action.due)}
            found.append(
                Finding(
                    "overdue_action",
                    _("“%(what)s” was due on %(day)s.") % values,
                    action.chain,
                    action,
                )
            )
    if study.review_due and study.review_due < timezone.localdate():
        found.append(Finding("overdue_review", _("The review was due on %s.") % study.review_due))
    return found


def _unanswered(lines: list[Line], actions: list[Action]) -> Iterator[Finding]:
    acted_on = by_chain(
        x for x in actions if x.status != Action.Status.NOT_IMPLEMENTED and is_stated(x.description)
    )
    for line in filter(is_high, lines):
        if line.chain.pk not in acted_on and not is_stated(line.chain.justification):
            why = _("Its action priority is high.") if line.priority else _("Its severity is high.")
            yield Finding("no_action", why, line.chain)


def _dispute(cell: StandingValue) -> Finding:
    message = _("%(name)s: the answers of round %(round)d run from %(low)s to %(high)s.")
    if cell.basis != "pooled":
        message = _("%(name)s: a later vote in round %(round)d differs from the agreed rating.")
    values = {"name": cell.criterion.name, "round": cell.round}
    said = message % (values | {"low": figure(cell.low), "high": figure(cell.high)})
    return Finding("unsettled_dispute", said, cell.chain, None, cell.criterion.key, cell.round)


def _reworded(cell: StandingValue) -> Finding:
    given = _("%(name)s is %(value)s.") % {"name": cell.criterion.name, "value": figure(cell.value)}
    said = f"{given} {what_was_rated(cell.rated_texts or {})}"
    return Finding("rated_before_edit", said, cell.chain, None, cell.criterion.key, cell.round)


def _effect_key(effect: str) -> str:
    # Folded, since the capitals of "sızıntı" do not turn back into it.
    return name_key(folded(effect)).rstrip(".")


def _two_severities(lines: list[Line], criteria: Criteria) -> Iterator[Finding]:
    groups: dict[frozenset[str], list[Line]] = defaultdict(list)
    for line in lines if "S" in criteria.by_key else []:
        effects = frozenset(map(_effect_key, filter(is_stated, line.chain.effect.splitlines())))
        if effects and line.ratings["S"].value is not None:
            groups[effects].append(line)
    for same in groups.values():
        codes = defaultdict(list)
        for line in same:
            codes[figure(line.ratings["S"].value)].append(line.chain.code)
        if len(codes) > 1:
            parts = [
                _("%(value)s in %(codes)s") % {"value": x, "codes": in_words(codes[x], 8)}
                for x in codes
            ]
            values = {
                "effect": "; ".join(same[0].chain.effect.splitlines())[:200],
                "parts": "; ".join(parts),
            }
            yield Finding(
                "two_severities", _("“%(effect)s” has severity %(parts)s.") % values, same[0].chain
            )


def _undetected(lines: list[Line], criteria: Criteria) -> Iterator[Finding]:
    """Good is the safer half of the scale."""
    detection = next((x for x in criteria.rated if x.key == "D"), None)
    if detection is None:
        return
    sign = 1 if detection.riskier == "higher" else -1
    levels = sorted(sign * x.value for x in criteria.histories[detection.scale_key].current.terms)
    for line in lines:
        value = line.ratings["D"].value
        is_good = value is not None and sign * value <= levels[len(levels) // 2 - 1]
        if is_good and not is_stated(line.chain.detection):
            yield Finding(
                "no_detection_control", _("Detection is rated %s.") % figure(value), line.chain
            )


def _not_in_plan(outline: Outline, chains: list[Chain]) -> Iterator[Finding]:
    for line in lines_for(outline, chains):
        if line.is_gap:
            message = _("Class %s has no control.")
            if line.control_method:
                message = _("The plan names no product or process characteristic for class %s.")
            yield Finding(
                "not_in_control_plan", message % line.chain.special_characteristic[:60], line.chain
            )
