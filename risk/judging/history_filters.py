"""Narrowing the history. Each filter and each list of choices starts from what the reader sees."""

from collections.abc import Mapping
from datetime import date, datetime, time

from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from pydantic import Field, field_validator

from risk.common.errors import InvalidError
from risk.common.shapes import Day, Shape, parse
from risk.judging.history import history_for
from risk.studies.models import HistoryEntry, Member

# For each kind: its name, and the things whose entries it takes. An action is "thing.verb".
KINDS = {
    "worksheet": (
        gettext_lazy("Worksheet"),
        "worksheet process function failure_mode chain effect column edit",
    ),
    "rating": (gettext_lazy("Ratings"), "rating agreed_rating measurement severity"),
    "answer": (
        gettext_lazy("Experts' answers"),
        "judgement priority ordering interaction scoring_sheet",
    ),
    "round": (gettext_lazy("Rounds"), "round ballot workshop"),
    "comment": (gettext_lazy("Comments"), "comment"),
    "ranking": (gettext_lazy("Rankings"), "ranking comparison"),
    "action": (gettext_lazy("Actions"), "action"),
    "control-plan": (gettext_lazy("Control plan"), "control_plan characteristic"),
    "defect": (gettext_lazy("Defects"), "defect defect_period"),
    "revision": (gettext_lazy("Revisions"), "revision"),
    "scale": (gettext_lazy("Criteria and scales"), "criterion scale"),
    "team": (gettext_lazy("Team"), "member expert invitation"),
    "study": (gettext_lazy("The study's details"), "study"),
}
# A reveal is filed under its chain or effect, but is a step of a round.
REVEALS = Q(action__endswith=".revealed")


class HistoryQuery(Shape):
    chain: str = Field("", description="Only this chain, by its code")
    person: str = Field("", description="A name as in `actor`, or a member's email")
    kind: str = Field("", json_schema_extra={"enum": list(KINDS)})
    first_day: Day = Field(date(1900, 1, 1), alias="from", description="In the server's time zone")
    last_day: Day = Field(date(2999, 12, 31), alias="to", description="This day is included")

    @field_validator("first_day", "last_day")
    @classmethod
    def _plausible(cls, day: date) -> date:
        if not 1900 <= day.year < 3000:
            raise ValueError(_("The year must be from 1900 to 2999."))
        return day


FILTERS = [field.alias or name for name, field in HistoryQuery.model_fields.items()]


def filtered_history(member: Member, query: Mapping[str, str]) -> QuerySet[HistoryEntry]:
    given = parse(HistoryQuery, {key: x for key in FILTERS if (x := query.get(key, "").strip())})
    if given.last_day < given.first_day:
        raise InvalidError.of("to", "invalid", _("The last day is before the first."))
    entries = history_for(member, given.chain)
    if given.person:
        entries = entries.filter(_by_person(member, given.person))
    if given.kind:
        entries = entries.filter(_of_kind(given.kind))
    if "first_day" in given.model_fields_set:
        entries = entries.filter(at__gte=_moment(given.first_day, time.min))
    if "last_day" in given.model_fields_set:
        entries = entries.filter(at__lte=_moment(given.last_day, time.max))
    return entries


def people_in_history(member: Member) -> list[str]:
    """The members too, so that an empty result does not pass for a misspelt name."""
    actors = history_for(member).order_by().values_list("actor_name", flat=True).distinct()
    members = member.study.members.values_list("user__name", flat=True)
    return sorted({*actors, *members} - {""}, key=lambda name: (name.casefold(), name))


def _by_person(member: Member, person: str) -> Q:
    if named := member.study.members.filter(user__email=person.lower()).first():
        return Q(actor=named.user_id)
    if person not in people_in_history(member):
        message = _("Nobody in the team or the history goes by “%s”.") % person[:200]
        raise InvalidError.of("person", "unknown_person", message)
    return Q(actor_name=person)


def _of_kind(kind: str) -> Q:
    if kind not in KINDS:
        raise InvalidError.of("kind", "invalid", _("Choose from: %s.") % ", ".join(KINDS))
    starts = (Q(action__startswith=f"{thing}.") for thing in KINDS[kind][1].split())
    own = Q(*starts, _connector=Q.OR)
    return own | REVEALS if kind == "round" else own & ~REVEALS


def _moment(day: date, at: time) -> datetime:
    return timezone.make_aware(datetime.combine(day, at))
