"""What others did since a member's last visit, in a few lines."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db.models import Case, Count, Max, Q, Value, When
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from risk.judging.history import history_for
from risk.studies.models import HistoryEntry, Member
from risk.studies.visits import last_visit

MOST_LINES = 5
ON_A_FIRST_VISIT = timedelta(days=14)


def _about(*things: str) -> Q:
    return Q(*(("action__startswith", f"{thing}.") for thing in things), _connector=Q.OR)


# An entry is of the first kind that it matches.
KINDS = {
    "completed": Q(action="action.edited", after__status="completed"),
    "planned": Q(action="action.added"),
    "actions": _about("action"),
    "comments": Q(action="comment.added"),
    "ratings": _about("rating", "agreed_rating", "judgement", "measurement", "priority"),
    "added": Q(action="chain.added"),
    "worksheet": _about("chain", "failure_mode", "process", "function", "effect"),
    "imported": Q(action__in=("worksheet.imported", "study.imported")),
    "created": Q(action="study.created"),
    "opened": Q(action="round.opened"),
    "closed": Q(action="round.closed"),
    "frozen": Q(action="revision.frozen"),
    "approved": Q(action="revision.approved"),
    "rejected": Q(action="revision.rejected"),
    "method": Q(action="study.edited", after__has_key="method_of_record"),
    "joined": Q(action="member.joined"),
    "team": _about("member", "invitation", "expert"),
}


@dataclass(frozen=True)
class NewsLine:
    who: str
    kind: str
    count: int
    text: str
    # The chain's code, for a line that is about just one.
    chain: str | None


@dataclass(frozen=True)
class News:
    # None on a first visit.
    since: datetime | None
    lines: list[NewsLine]
    more: int


def news_for(member: Member) -> News:
    """The latest first. `more` counts the changes that no line tells of."""
    since = last_visit(member)
    recent = history_for(member).filter(at__gt=since or timezone.now() - ON_A_FIRST_VISIT)
    kind = Case(*(When(q, then=Value(key)) for key, q in KINDS.items()), default=Value("other"))
    groups = list(
        recent.filter(imported=False)
        .exclude(actor=member.user)
        .values("actor", "actor_name", kind=kind)
        .annotate(
            entries=Count("pk"),
            chains=Count("chain", distinct=True),
            last=Max("pk"),
        )
        .order_by("-last")
    )
    groups.sort(key=lambda group: group["kind"] in ("team", "other"))
    told = groups[:MOST_LINES]
    latest = member.study.history.select_related("chain").in_bulk([x["last"] for x in told])
    lines = []
    for group in told:
        entry = latest[group["last"]]
        count = group["entries"]
        chain = entry.chain.code if entry.chain and group["chains"] == 1 else None
        text = _in_words(group["kind"], count, entry)
        lines.append(NewsLine(group["actor_name"], group["kind"], count, text, chain))
    return News(since, lines, sum(group["entries"] for group in groups[MOST_LINES:]))


def _in_words(kind: str, count: int, latest: HistoryEntry) -> str:
    """What follows the person's name."""
    code = latest.chain.code if latest.chain else ""
    values = {"n": count, "code": code, "what": latest.subject.removeprefix(f"{code}, ")}
    of_one = {
        "completed": _("completed “%(what)s”"),
        "planned": _("added the action “%(what)s”"),
        "comments": _("commented on chain %(code)s"),
        "added": _("added chain %(code)s"),
    }
    of_any = {
        "completed": ngettext("completed %(n)d action", "completed %(n)d actions", count),
        "planned": ngettext("added %(n)d action", "added %(n)d actions", count),
        "actions": ngettext("made %(n)d change to actions", "made %(n)d changes to actions", count),
        "comments": ngettext("wrote %(n)d comment", "wrote %(n)d comments", count),
        "ratings": ngettext("gave or changed %(n)d rating", "gave or changed %(n)d ratings", count),
        "added": ngettext("added %(n)d chain", "added %(n)d chains", count),
        "worksheet": ngettext(
            "made %(n)d edit in the worksheet", "made %(n)d edits in the worksheet", count
        ),
        "imported": ngettext("imported %(n)d file", "imported %(n)d files", count),
        "created": _("started the study"),
        "opened": _("opened round %(what)s"),
        "closed": _("closed round %(what)s"),
        "frozen": _("froze revision %(what)s"),
        "approved": _("approved revision %(what)s"),
        "rejected": _("rejected revision %(what)s"),
        "method": _("changed the method of record"),
        "joined": _("joined the study"),
        "team": ngettext("made %(n)d change to the team", "made %(n)d changes to the team", count),
        "other": ngettext("made %(n)d other change", "made %(n)d other changes", count),
    }
    return (of_one if count == 1 and kind in of_one else of_any)[kind] % values
