"""What a study said when it was exported, kept as the base for the file's return."""

import json
import logging
import zlib
from dataclasses import dataclass
from datetime import timedelta

from django.db import DatabaseError, models, transaction
from django.db.models.functions import Length
from django.utils import timezone

from risk.common import limits
from risk.document.merging import State, digest
from risk.document.snapshots import Snapshot
from risk.document.states import state_of, things_in
from risk.files.workbooks.export_mark import ExportMark
from risk.files.workbooks.places import places_in
from risk.studies.models import Study

logger = logging.getLogger(__name__)

# For each study. Those that were exported longest ago go first.
MOST_STATES, MOST_BYTES = 200, 50 * limits.MEGABYTE
MOST_TAKEN = 100_000


class ExportedState(models.Model):
    study = models.ForeignKey("risk.Study", models.CASCADE, related_name="+")
    # Of the content, so that all exports of one state share a row.
    digest = models.CharField(max_length=16)
    content = models.BinaryField()
    # What imports have taken from files of this state, so that none is taken twice.
    taken = models.JSONField(default=list)
    exported_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["study", "digest"], name="one_export_state")]


@dataclass(frozen=True)
class Base:
    state: State
    # The key of the process at each place, such as P2.1.
    places: dict[str, str]
    taken: frozenset[str] = frozenset()


def study_token(study: Study) -> str:
    """With its time of birth, because another server has a study of this id too."""
    return digest([study.pk, int(study.created_at.timestamp() * 1000)])[:10]


def keep_state(study: Study, snapshot: Snapshot, keys: dict[str, str], only: str) -> ExportMark:
    """This is no change to the study, so it has no history and takes no turn at its lock."""
    state = state_of(snapshot, keys)
    codes = (place.code for place in places_in(snapshot))
    content = [list(state.items()), dict(zip(codes, things_in(state, "process"), strict=True))]
    mark = ExportMark(study_token(study), digest(content)[:16], only)
    own, now = ExportedState.objects.filter(study=study), timezone.now()
    newest = own.order_by("-exported_at", "-pk").defer("content").first()
    is_kept = newest and newest.digest == mark.state and not newest.taken
    if newest and is_kept and now - newest.exported_at < timedelta(days=1):
        return mark
    packed = zlib.compress(json.dumps(content).encode(), 3)
    # What was taken from its earlier files has been undone, and may be asked for again.
    fresh = {"content": packed, "exported_at": now, "taken": []}
    try:
        with transaction.atomic():
            own.update_or_create(study=study, digest=mark.state, defaults=fresh)
            _drop_oldest(own)
    except DatabaseError:
        # The file is still good, and its import will say that it has no base.
        logger.exception("The exported state of study %s was not kept", study.pk)
    return mark


def _drop_oldest(own: models.QuerySet[ExportedState]) -> None:
    total, dropped = 0, []
    sizes = own.order_by("-exported_at", "-pk").values_list("pk", Length("content"))
    for position, (pk, size) in enumerate(sizes):
        total += size
        dropped += [pk] if position >= MOST_STATES or (position and total > MOST_BYTES) else []
    own.filter(pk__in=dropped).delete()


def base_of(study: Study, mark: ExportMark) -> Base | None:
    stored = ExportedState.objects.filter(study=study, digest=mark.state).first()
    if stored is None or mark.study != study_token(study):
        return None
    things, places = json.loads(zlib.decompress(stored.content))
    return Base(dict(things), places, frozenset(stored.taken))


def note_taken(study: Study, mark: ExportMark, base: Base, taken: set[str]) -> None:
    if new := taken - base.taken:
        listed = [*sorted(base.taken), *sorted(new)][-MOST_TAKEN:]
        ExportedState.objects.filter(study=study, digest=mark.state).update(taken=listed)
