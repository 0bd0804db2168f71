"""What a study wants from this person now."""

from dataclasses import dataclass, replace

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from risk.actions.outcomes import awaiting_rating
from risk.actions.services import actions_of
from risk.audit.summary import unanswered_high_risks
from risk.common.numbers import figure
from risk.common.users import User
from risk.judging.counts import any_to_rank
from risk.judging.models import Ask, Round
from risk.judging.progress import Progress, progress_of
from risk.rankings.record import stored_list
from risk.rankings.services import finished_rankings
from risk.ratings.open_points import OpenRating, unsettled_disputes
from risk.ratings.rating_counts import rating_counts
from risk.ratings.reading import cells_of
from risk.revisions.models import Approval
from risk.studies.editions import cached_by_edition
from risk.studies.models import Member, Study
from risk.studies.services import memberships


@dataclass(frozen=True)
class NextStep:
    study_id: int
    study_name: str
    code: str
    text: str
    button: str
    url: str
    detail: str = ""


def waiting_for(user: User) -> list[NextStep]:
    """The steps that hold up other people, across all of the user's studies."""
    current = memberships(user).filter(study__archived=False)
    steps = map(next_step, current.filter(study__rounds__is_open=True))
    asked = current.filter(study__revisions__approvals__in=_undecided(user)).distinct()
    approvals = [step for member in asked if (step := _approval(member))]
    return [step for step in steps if step.code in ("rate", "close", "workshop")] + approvals


def _undecided(user: User) -> QuerySet[Approval]:
    return Approval.objects.filter(user=user, decision=Approval.Decision.PENDING)


def _approval(member: Member) -> NextStep | None:
    numbers = _undecided(member.user).filter(revision__study=member.study_id)
    number = numbers.values_list("revision__number", flat=True).last()
    if number is None:
        return None
    text = _("Revision %d waits for your approval.") % number
    return _step(member, "approve", text, _("Look at it"), "revision", number)


def next_step(member: Member, *, of_record: bool = False) -> NextStep:
    """Programs are led to the latest ranking asked for, until a lead chooses a method of record."""
    study = member.study
    if open_round := study.rounds.filter(is_open=True).first():
        return _during_round(member, open_round)
    if approval := _approval(member):
        return approval
    if member.is_lead and (disputes := unsettled_disputes(study)):
        number = max(cell.round for cell in disputes)
        text = disputes_in_words(len(disputes))
        step = _step(member, "settle", text, _("Go to the agenda"), "agreement", number)
        return replace(step, detail=_widest(disputes))
    if member.is_lead and (completed := awaiting_rating(study)):
        text = _("Actions have been completed. Rate their chains again, to see what they achieved.")
        step = _step(member, "verify", text, _("Go to the actions"), "actions")
        return replace(step, detail=_("“%s” is one of them.") % _short(completed[0].description))
    if of_record or study.method_of_record:
        return _with_a_list(member) if _has_values(study) else _before_any_value(member)
    latest = finished_rankings(study).first()
    if latest and not (latest.outdated and member.is_lead):
        text = _("The prioritised list is ready.")
        if latest.outdated:
            text = _("The study has changed since the last prioritised list was made.")
        return _step(member, "read", text, _("See the list"), "ranking", latest.pk)
    if member.is_lead and _has_values(study):
        text = _("There are values to rank. Choose a method to get the prioritised list.")
        if latest:
            text = _("The study has changed since it was last ranked.")
        return _step(member, "rank", text, _("Rank the chains"), "rankings")
    return _before_any_value(member)


def _has_values(study: Study) -> bool:
    has_chains = study.chains.filter(deletion=None).exists()
    return has_chains and (cells_of(study).exists() or any_to_rank(study))


def _with_a_list(member: Member) -> NextStep:
    study = member.study
    if not study.archived and (step := _own_late_action(member) or _open_work(member)):
        return step
    step = _step(member, "read", _("The prioritised list is ready."), _("See the list"), "list")
    if error := stored_list(study).error:
        text = _("The method of record cannot rank this study.")
        return replace(step, text=text, button=_("See why"), detail=error)
    if unrated := rating_counts(study).unrated:
        return replace(
            step, text=_unrated_in_words(unrated), detail=_("A blank is not a low risk.")
        )
    return replace(step, detail=_("It follows the study by itself."))


def _own_late_action(member: Member) -> NextStep | None:
    action = actions_of(member.study, "overdue").filter(owner=member.user).first()
    if action is None:
        return None
    days = action.days_late
    text = ngettext("Your action is %d day late.", "Your action is %d days late.", days) % days
    step = _step(member, "report", text, _("Report on it"), "action", action.pk)
    return replace(step, detail=_short(action.description))


def _open_work(member: Member) -> NextStep | None:
    """It is the same for everyone in a role, and takes a while to find in a large study."""
    if not member.contributes:
        return None
    name = f"open-work-{member.is_lead}"
    return cached_by_edition(member.study, name, lambda: _most_pressing(member))


def _most_pressing(member: Member) -> NextStep | None:
    study = member.study

    def in_worksheet(code: str, text: str, show: str, detail: str) -> NextStep:
        step = _step(member, code, text, _("Show them"), "worksheet")
        return replace(step, url=f"{step.url}?show={show}", detail=detail)

    if member.is_lead and (count := rating_counts(study).to_review):
        detail = _("Rate again, or confirm that the rating still holds.")
        return in_worksheet("review", reviews_in_words(count), "review", detail)
    if high := unanswered_high_risks(study):
        count, worst = len(high), study.chains.select_related("failure_mode").get(pk=high[0])
        text = ngettext("%d high risk has no action.", "%d high risks have no action.", count)
        detail = _(
            "Plan one, or say why none is needed. Chain %(code)s, “%(mode)s”, is among them."
        )
        values = {"code": worst.code, "mode": _short(worst.failure_mode.name)}
        return in_worksheet("act", text % count, "high,no-action", detail % values)
    if not member.is_lead:
        return None
    if count := rating_counts(study).unrated:
        detail = _("A blank is not a low risk.")
        return in_worksheet("complete", _unrated_in_words(count), "unrated", detail)
    if late := list(actions_of(study, "overdue")):
        text = ngettext("%d action is late.", "%d actions are late.", len(late)) % len(late)
        step = _step(member, "chase", text, _("Go to the actions"), "actions")
        detail = _("“%s” has waited longest.") % _short(late[0].description)
        return replace(step, url=f"{step.url}?show=overdue", detail=detail)
    return None


def _unrated_in_words(count: int) -> str:
    return ngettext("%d chain lacks a value.", "%d chains lack a value.", count) % count


def _widest(disputes: list[OpenRating]) -> str:
    widest = max(disputes, key=lambda each: (each.high or 0) - (each.low or 0))
    values = {"name": widest.name, "mode": _short(widest.chain.failure_mode.name)}
    if not widest.differs:
        return _("“%(mode)s”: a later vote differs from the agreed %(name)s.") % values
    values |= {"low": figure(widest.low), "high": figure(widest.high)}
    return _("“%(mode)s”: %(name)s runs from %(low)s to %(high)s.") % values


def _short(text: str) -> str:
    return Truncator(text).chars(80)


def _before_any_value(member: Member) -> NextStep:
    study = member.study
    if not member.is_lead:
        text = _("There is nothing to rate or read yet. The lead takes the next step.")
        return _step(member, "wait", text, _("Open the worksheet"), "worksheet")
    if not study.chains.filter(deletion=None).exists():
        text = _(
            "List how the process can fail: type the rows, or paste or import them from Excel."
        )
        return _step(member, "list", text, _("Open the worksheet"), "worksheet")
    if study.members.count() > 1 or study.rounds.filter(number__gt=0).exists():
        text = _("No chain has a rating yet. Open a round, so that each expert can rate alone.")
        return _step(member, "open", text, _("Open a round"), "rounds")
    text = _("Type your ratings into the worksheet, or invite a team to rate with you.")
    return _step(member, "type", text, _("Open the worksheet"), "worksheet")


def disputes_in_words(count: int) -> str:
    return (
        ngettext(
            "%d dispute could change the outcome, and is not settled yet.",
            "%d disputes could change the outcome, and are not settled yet.",
            count,
        )
        % count
    )


def reviews_in_words(count: int) -> str:
    return (
        ngettext(
            "%d rating is to review, because what it rated has changed.",
            "%d ratings are to review, because what they rated has changed.",
            count,
        )
        % count
    )


def _during_round(member: Member, open_round: Round) -> NextStep:
    number = open_round.number
    if open_round.focus_id:
        route = "projector" if member.is_lead else "workshop"
        return _step(member, "workshop", _("A workshop is under way."), _("Join"), route, number)
    everyone = progress_of(open_round)
    own = next((each for each in everyone if each.expert.user_id == member.user_id), None)
    if member.contributes and (own.left if own else not everyone):
        text = _("Round %(number)d is open for your answers.") % {"number": number}
        if own:
            text = ngettext(
                "Round %(number)d is open, and you have %(left)d answer left.",
                "Round %(number)d is open, and you have %(left)d answers left.",
                own.left,
            ) % {"number": number, "left": own.left}
        return _step(member, "rate", text, _("Rate now"), first_route(open_round, own), number)
    finished = sum(each.finished for each in everyone)
    if member.is_lead and finished == len(everyone):
        text = _("Everyone has finished round %(number)d. Close it to reveal the answers.")
        return _step(
            member, "close", text % {"number": number}, _("Go to the round"), "round", number
        )
    text = _("Round %(number)d is open. Experts who have finished: %(finished)d of %(all)d.")
    values = {"number": number, "finished": finished, "all": len(everyone)}
    return _step(member, "wait", text % values, _("See who has finished"), "round", number)


def _step(member: Member, code: str, text: str, button: str, route: str, *args: int) -> NextStep:
    url = reverse(route, args=[member.study_id, *args])
    return NextStep(member.study_id, member.study.name, code, text, button, url)


# The page on which each is answered.
ROUTES = {
    Ask.RATINGS: "score",
    Ask.PRIORITIES: "prioritise",
    Ask.ORDERINGS: "order",
    Ask.WEIGHTS: "order",
    Ask.INTERACTIONS: "interact",
}


def first_route(judged: Round, own: Progress | None = None) -> str:
    """The page with this person's first unanswered question."""
    left = [ask for ask in judged.asks if own and own.left_by_ask[ask]]
    return ROUTES[Ask((left or judged.asks)[0])]
