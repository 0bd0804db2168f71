"""Every write to a study goes through `changing`: one right, one transaction, and its history."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from typing import Any
from uuid import uuid4

from django.db import models, transaction
from django.db.models import F

from risk.common.errors import found
from risk.common.users import User
from risk.studies.access import Right, member_of, no_such_study, require, undeleted
from risk.studies.models import HistoryEntry, Member, Study


class Change:
    def __init__(self, study: Study, user: User) -> None:
        self.study = study
        self.user = user
        self.entries: list[HistoryEntry] = []
        self.outdates_rankings = False
        self.outdates_plans = False
        self.only_blind_ratings = False
        # Set it where others can see a change that has no entry.
        self.is_visible = False
        self.judgements_added = 0
        # The chains whose severity may have changed, though nobody rated them.
        self.passed_down_to: set[int] = set()
        self.first_turn = study.turn

    def record(
        self,
        action: str,
        subject: str = "",
        before: dict[str, Any] | None = None,
        after: dict[str, Any] | None = None,
        *,
        chain: Any = None,
        blind_in: Any = None,
    ) -> None:
        """`chain` may also be an effect."""
        of_an_effect = chain is not None and not _is_chain(chain)
        self.entries.append(
            HistoryEntry(
                study=self.study,
                actor=self.user,
                actor_name=self.user.name,
                action=action,
                subject=subject,
                before=before or {},
                after=after or {},
                chain=None if of_an_effect else chain,
                effect=chain.code if of_an_effect else "",
                blind_in=blind_in,
            )
        )

    def record_cell(
        self,
        action: str,
        chain: Any,
        criterion: Any,
        before: dict[str, Any],
        after: dict[str, Any],
        *,
        blind_in: Any = None,
    ) -> None:
        subject = f"{chain.code}, {criterion.name}"
        self.record(action, subject, before, after, chain=chain, blind_in=blind_in)
        self.entries[-1].criterion = criterion.key

    def update(
        self,
        thing: models.Model,
        values: dict[str, Any],
        action: str,
        subject: str,
        *,
        chain: Any = None,
    ) -> bool:
        """Saves and records those of the values that differ. Returns whether any did."""
        after = {field: value for field, value in values.items() if getattr(thing, field) != value}
        if after:
            before = {field: getattr(thing, field) for field in after}
            for field, value in after.items():
                setattr(thing, field, value)
            thing.save(update_fields=list(after))
            chain = thing if _is_chain(thing) else chain
            self.record(action, subject, _storable(before), _storable(after), chain=chain)
        return bool(after)


def _is_chain(thing: Any) -> bool:
    return isinstance(thing, HistoryEntry.chain.field.related_model)


def _storable(values: dict[str, Any]) -> dict[str, Any]:
    """A row that is pointed to goes by its words: an id would mean nothing in an export."""
    return {
        name: x.isoformat() if isinstance(x, date) else str(x) if isinstance(x, models.Model) else x
        for name, x in values.items()
    }


@contextmanager
def locked(study_id: int) -> Iterator[Study]:
    """Writers to one study take turns, so that a check still holds when its write happens."""
    with transaction.atomic():
        # On SQLite the transaction itself is the lock.
        stored = Study.objects.select_for_update(no_key=True).filter(pk=study_id)
        yield found(stored.first(), no_such_study())


@contextmanager
def recording(study_id: int, user: User, *, even_deleted: bool = False) -> Iterator[Change]:
    """For the writes that no membership authorises: making a study, and joining one."""
    with locked(study_id) as study:
        change = Change(study if even_deleted else undeleted(study), user)
        yield change
        HistoryEntry.objects.bulk_create(change.entries, batch_size=1000)
        # Of a blind answer others see that it is there, and not that it was changed.
        is_visible = any(not (e.blind_in_id and e.before and e.after) for e in change.entries)
        pulses = is_visible or change.is_visible or change.outdates_rankings
        rises = {
            "pulse": pulses,
            "rating_pulses": pulses and change.only_blind_ratings,
            "state": change.outdates_rankings,
            "plan_state": pulses and change.outdates_plans,
            "judgement_count": change.judgements_added,
            "turn": study.turn - change.first_turn,
        }
        values: dict[str, Any] = {name: F(name) + int(rise) for name, rise in rises.items() if rise}
        if not change.only_blind_ratings:
            values["edition"] = uuid4()
        if values:
            Study.objects.filter(pk=study_id).update(**values)


@contextmanager
def changing(member: Member, right: Right) -> Iterator[Change]:
    require(member, right)
    with recording(member.study_id, member.user) as change:
        # The role may have been taken away while this waited for its turn.
        if member.read_at_edition != change.study.edition:
            require(member_of(member.user, member.study_id), right)
        yield change
