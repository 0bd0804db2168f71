"""What an auditor would find in a study as it stands."""

from collections import defaultdict
from collections.abc import Iterator

from django.utils import timezone
from django.utils.translation import gettext as _

from methods.explaining import in_words
from risk.actions.models import Action
from risk.actions.outcomes import live_actions
from risk.audit.characteristics import PLAN_CHECKS, plan_checks, plan_findings
from risk.audit.finding import TITLES, Finding
from risk.audit.gaps import gaps_in
from risk.audit.lowered import unexplained_severities
from risk.common.folding import folded, name_key
from risk.common.numbers import figure
from risk.common.stated import is_stated
from risk.ratings.open_points import OpenRating, ratings_to_review, to_review, unsettled_disputes
from risk.ratings.reading import Line, lines_of
from risk.ratings.rewording import what_was_rated
from risk.ratings.stored_evidence import stored_evidence
from risk.scales.criteria import Criteria
from risk.studies.models import Study
from risk.worksheet.functions import live_functions
from risk.worksheet.structure import Outline


def is_high(line: Line) -> bool:
    """Where the Action Priority table does not apply, high severity stands in for it."""
    return line.priority == "H" if line.priority else line.high_severity


def checks_of(study: Study) -> list[str]:
    """The codes of the checks, but for those about a part of the model that it does not use."""
    unused = PLAN_CHECKS - plan_checks(study)
    if not study.turn:
        unused |= {"severity_below_effect", "effect_without_severity"}
    if not live_functions(study).exclude(text="").exists():
        unused |= {"function_without_failure"}
    return [code for code in TITLES if code not in unused]


def findings_of(study: Study) -> list[Finding]:
    criteria, outline = Criteria(study), Outline(study)
    chains, actions = outline.chains(), live_actions(study)
    evidence = stored_evidence(study, criteria, chains)
    lines = lines_of(study, criteria, chains)
    found = [*_unanswered(lines, answered_chains(study)), *map(_dispute, unsettled_disputes(study))]
    found += map(_reworded, ratings_to_review(to_review(study)))
    found += _two_severities(lines, criteria)
    found += unexplained_severities(study, criteria, evidence, lines)
    found += gaps_in(outline, lines)
    found += _undetected(lines, criteria)
    found += plan_findings(outline, lines)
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


def answered_chains(study: Study) -> set[int]:
    """The ids of those with an action that has not been dropped, or with a justification."""
    actions = Action.objects.filter(chain__study=study).exclude(
        status=Action.Status.NOT_IMPLEMENTED
    )
    justified = study.chains.exclude(justification="").values_list("pk", "justification")
    texts = actions.values_list("chain", "description").union(justified, all=True)
    return {pk for pk, text in texts if is_stated(text)}


def _unanswered(lines: list[Line], answered: set[int]) -> Iterator[Finding]:
    for line in filter(is_high, lines):
        if line.chain.pk not in answered:
            why = _("Its action priority is high.") if line.priority else _("Its severity is high.")
            yield Finding("no_action", why, line.chain)


def _dispute(rating: OpenRating) -> Finding:
    message = _("%(name)s: the answers of round %(round)d run from %(low)s to %(high)s.")
    if not rating.differs:
        message = _("%(name)s: a later vote in round %(round)d differs from the agreed rating.")
    values = {"name": rating.name, "round": rating.round}
    said = message % (values | {"low": figure(rating.low), "high": figure(rating.high)})
    return _about("unsettled_dispute", said, rating)


def _reworded(rating: OpenRating) -> Finding:
    given = _("%(name)s is %(value)s.") % {"name": rating.name, "value": figure(rating.value)}
    return _about(
        "rated_before_edit", f"{given} {what_was_rated(rating.rated_texts or {})}", rating
    )


def _about(code: str, said: str, rating: OpenRating) -> Finding:
    return Finding(
        code, said, rating.chain, None, rating.criterion.key, rating.round, rating.effect
    )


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
