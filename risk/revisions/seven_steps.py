"""How far a study has come through the seven steps of AIAG & VDA, from its plan to its release."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from django.db.models import Count, Q
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from risk.actions.models import FINISHED
from risk.actions.outcomes import awaiting_rating
from risk.actions.services import actions_of
from risk.audit.summary import unanswered_high_risks
from risk.ratings.rating_counts import rating_counts
from risk.ratings.reading import cells_of
from risk.revisions.changed import changed_since
from risk.revisions.services import revisions_of
from risk.studies.editions import cached_by_edition
from risk.studies.models import Study
from risk.worksheet.functions import live_functions
from risk.worksheet.structure import CHAIN, PROCESS, SEVERITY
from risk.worksheet.words import is_design

# A study that has chains has moved past these, whether or not it uses them.
PREPARATION = ("plan", "structure", "functions")


@dataclass(frozen=True)
class Step:
    key: str
    name: str
    state: Literal["done", "current", "open"]
    note: str


class _State(NamedTuple):
    is_done: bool
    note: str


def seven_steps(study: Study) -> list[Step]:
    return cached_by_edition(study, "seven-steps", lambda: _steps(study))


def _steps(study: Study) -> list[Step]:
    chains = CHAIN.live(study).count()
    risk = _risk(study, chains)
    states = {
        "plan": (_("Plan"), _plan(study)),
        "structure": (_("Structure"), _structure(study)),
        "functions": (_("Functions"), _functions(study)),
        "failures": (_("Failures"), _counted(chains, ngettext("%d chain", "%d chains", chains))),
        "risk": (_("Risk"), risk),
        "optimise": (_("Optimise"), _optimise(study, risk.is_done)),
        "release": (_("Release"), _release(study)),
    }
    left = [key for key, (_name, state) in states.items() if not state.is_done]
    current = next((key for key in left if not (chains and key in PREPARATION)), None)
    return [
        Step(key, name, "current" if key == current else "open" if key in left else "done", x.note)
        for key, (name, x) in states.items()
    ]


def _counted(count: int, words: str) -> _State:
    return _State(count > 0, words % count if count else _("none yet"))


def _plan(study: Study) -> _State:
    people = study.members.count()
    if people == 1 and not (study.scope.strip() or study.team.strip()):
        return _State(False, _("no scope or team"))
    return _State(True, ngettext("%d member", "%d members", people) % people)


def _structure(study: Study) -> _State:
    count = PROCESS.live(study).count()
    if is_design(study.kind):
        return _counted(count, ngettext("%d element", "%d elements", count))
    return _counted(count, ngettext("%d process", "%d processes", count))


def _functions(study: Study) -> _State:
    return _counted(live_functions(study).exclude(text="").count(), "%d")


def _risk(study: Study, chains: int) -> _State:
    if number := study.rounds.filter(is_open=True).values_list("number", flat=True).first():
        return _State(False, _("round %d open") % number)
    counts = rating_counts(study)
    if count := counts.disputes:
        return _State(False, ngettext("%d dispute open", "%d disputes open", count) % count)
    if count := counts.unrated:
        return _State(False, _("%d unrated") % count)
    if count := counts.to_review:
        return _State(False, _("%d to review") % count)
    return _State(True, _("all rated")) if chains else _State(False, "")


def _optimise(study: Study, risk_is_known: bool) -> _State:
    counts = actions_of(study).aggregate(all=Count("pk"), done=Count("pk", Q(status__in=FINISHED)))
    progress = _("%(done)d of %(all)d done") % counts
    if counts["done"] < counts["all"]:
        return _State(False, progress)
    if count := len(unanswered_high_risks(study)):
        return _State(False, _("%d with no action") % count)
    if count := len({action.chain_id for action in awaiting_rating(study)}):
        return _State(False, _("%d to rate again") % count)
    if counts["all"]:
        return _State(risk_is_known, progress)
    # Without severities nothing is marked as high, which does not mean that nothing is.
    has_severities = cells_of(study).filter(criterion__key=SEVERITY).exists()
    return _State(risk_is_known and has_severities, _("no actions"))


def _release(study: Study) -> _State:
    revision = revisions_of(study).first()
    if revision is None:
        return _State(False, _("no revision"))
    problem = {"pending": _("awaits approval"), "rejected": _("rejected")}.get(revision.status)
    if not problem and revision.imported:
        problem = _("revision imported")
    if not problem and changed_since(revision):
        problem = _("changed since")
    return _State(not problem, problem or _("revision %d") % revision.number)
