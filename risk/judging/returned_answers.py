"""Answers that were given offline, merged with those that the expert has given online since."""

import hashlib
from dataclasses import dataclass
from datetime import datetime

from risk.judging.models import Judgement, Round
from risk.judging.rounds import of_latest_ballot
from risk.judging.shapes import OwnJudgement
from risk.scales.criteria import Criteria
from risk.studies.models import Expert, Member
from risk.worksheet.models import SubjectIds


def fingerprint(span: tuple[str, str], reason: str) -> str:
    """Of the value, and of the reason."""
    texts = ("\n".join(span), " ".join(reason.split()))
    return "/".join(hashlib.sha256(each.encode()).hexdigest()[:6] for each in texts)


@dataclass(frozen=True)
class ReturnedAnswer:
    subject: SubjectIds
    entry: OwnJudgement
    span: tuple[str, str]
    # The fingerprint of what the cell held when the sheet was taken. Empty if it was blank.
    as_taken: str
    cell: str


def merged_answers(
    member: Member, expert: Expert, judged: Round, answers: list[ReturnedAnswer], taken_at: datetime
) -> list[tuple[ReturnedAnswer, OwnJudgement, bool]]:
    """Those that were edited offline, each with what to save and whether it is a clash.

    For another's sheet a clash goes by the time alone, or it would tell what they had answered.
    """
    criteria, is_own = Criteria(member.study), expert.user_id == member.user_id
    stored: dict[tuple[SubjectIds, str], Judgement] = {
        (x.ids, criteria.by_id[x.criterion_id].key): x
        for x in of_latest_ballot(judged.judgements.filter(expert=expert))
    }
    merged = []
    for each in answers:
        entry, online = each.entry, stored.get((each.subject, each.entry.criterion))
        base, theirs = each.as_taken.partition("/")[::2], _parts(each.span, entry.reason)
        ours = _parts((online.low, online.high), online.reason) if online else ("", "")
        edited = [n for n in (0, 1) if theirs[n] != base[n] and (n == 0 or entry.reason)]
        if not edited:
            continue
        is_newer = bool(online and online.recorded_at and online.recorded_at > taken_at)
        is_clash = is_newer or (online is None and bool(each.as_taken))
        if is_own and online:
            said = [n for n in edited if n == 0 or online.reason]
            is_clash &= any(ours[n] not in (base[n], theirs[n]) for n in said)
        fields = {name: x for name, x in entry.given().items() if name != "reason" or 1 in edited}
        if online and 0 not in edited:
            scale = criteria.scales_by_id[online.scale_id].definition
            fields["value"] = scale.value_of(online.low, online.high)
        merged.append((each, OwnJudgement.model_construct(**fields), is_clash))
    return merged


def _parts(span: tuple[str, str], reason: str) -> tuple[str, ...]:
    return tuple(fingerprint(span, reason).split("/"))
