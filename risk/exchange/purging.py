"""Removes deleted studies for good, with the runs and imports that only point to them."""

from contextlib import suppress

from django.db import transaction
from django.db.models import QuerySet

from methods.models import Run
from risk.common.bulk import BATCH
from risk.common.errors import NotFoundError
from risk.exchange.models import Upload
from risk.judging.models import Judgement
from risk.ratings.models import AgreedRating, StandingValue
from risk.studies.changes import locked
from risk.studies.deleting import past_restoring


def purge_deleted_studies() -> None:
    """One that is cut short is finished the next time."""
    for study_id in list(past_restoring().values_list("pk", flat=True)):
        with suppress(NotFoundError):  # Another worker was quicker.
            _purge(study_id)


def _purge(study_id: int) -> None:
    with locked(study_id) as study:
        if not past_restoring().filter(pk=study_id).exists():
            return
        # With no lead left, nobody can restore half of it, whatever the clock does.
        study.members.all().delete()
    _delete_in_batches(study.history.all())
    for model in (Judgement, AgreedRating):
        _delete_in_batches(model.objects.filter(round__study=study))
    _delete_in_batches(StandingValue.objects.filter(criterion__study=study))
    Upload.objects.filter(job__study=study).defer("content").delete()
    with transaction.atomic():
        run_ids = list(study.rankings.values_list("run", flat=True))
        study.delete()
        for start in range(0, len(run_ids), BATCH):
            Run.objects.filter(pk__in=run_ids[start : start + BATCH]).delete()


def _delete_in_batches(rows: QuerySet) -> None:
    """A million rows at once would fill the memory, and on SQLite hold up every other study."""
    while ids := list(rows.order_by().values_list("pk", flat=True)[:BATCH]):
        rows.model.objects.filter(pk__in=ids).delete()
