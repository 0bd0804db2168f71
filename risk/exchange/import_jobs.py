"""Files that wait: for their preview to be confirmed, or for a worker."""

import io
import logging
from dataclasses import asdict
from datetime import timedelta
from typing import Any

from django.db import InterfaceError, OperationalError, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from methods import jobs
from risk.common.errors import RefusalError, found
from risk.common.shapes import parse
from risk.common.users import User
from risk.exchange.handed_in import HandedIn, import_file
from risk.exchange.import_reports import ImportReport
from risk.exchange.models import ImportJob, Upload
from risk.exchange.update_options import UpdateOptions
from risk.files.recognition.words.roles import ImportOptions
from risk.studies.access import member_of
from risk.studies.models import Member

logger = logging.getLogger(__name__)

TASK = "risk.run_import"
KEPT_FOR = timedelta(days=7)
MOST_UNCONFIRMED = 10


class SupersededError(Exception):
    """The sweep has given the job to another worker."""


def keep_upload(user: User, file: HandedIn, member: Member | None = None) -> Upload:
    unconfirmed = (
        Upload.objects.filter(user=user, job=None).order_by("-pk").values_list("pk", flat=True)
    )
    Upload.objects.filter(pk__in=list(unconfirmed[MOST_UNCONFIRMED - 1 :])).defer(
        "content"
    ).delete()
    # The name must go on saying what the content cannot: that this was sent as JSON.
    name = (
        f"{file.name[:250]}.json" if file.is_document and file.name[-5:] != ".json" else file.name
    )
    return Upload.objects.create(
        user=user, study=member.study if member else None, name=name, content=file.content
    )


def upload_of(user: User, upload_id: int) -> Upload:
    message = _("This upload is no longer here. Choose the file again.")
    return found(Upload.objects.filter(user=user, pk=upload_id).first(), message)


def file_in(upload: Upload) -> HandedIn:
    return HandedIn.read(io.BytesIO(upload.content), upload.name)


def member_for(upload: Upload) -> Member | None:
    return member_of(upload.user, upload.study_id) if upload.study_id else None


def job_of(user: User, job_id: int) -> ImportJob:
    own = ImportJob.objects.filter(
        upload__user=user, study__deleted_at=None, upload__study__deleted_at=None
    ).select_related("upload")
    return found(
        own.defer("upload__content").filter(pk=job_id).first(), _("There is no such import.")
    )


def submit(upload: Upload, options: Any, *, at_once: bool = False) -> ImportJob:
    """Asked twice, as by a double click, it gives the same job."""
    parse(UpdateOptions if upload.study_id else ImportOptions, options)
    ImportJob.objects.filter(upload=upload, status=ImportJob.Status.FAILED).delete()
    job, is_new = ImportJob.objects.get_or_create(upload=upload, defaults={"options": options})
    if at_once:
        execute(job.pk)
    elif is_new:
        transaction.on_commit(lambda: jobs.publish(TASK, job.pk))
    return job


def execute(job_id: int) -> None:
    if (claimed := jobs.claim(ImportJob.objects.all(), job_id)) is None:
        return
    job, mine = claimed
    upload = job.upload

    def done(lead: Member, report: ImportReport | None) -> None:
        stored = report and report.model_dump(mode="json")
        if not jobs.finish(mine, ImportJob.Status.DONE, study=lead.study_id, report=stored):
            raise SupersededError
        Upload.objects.filter(pk=upload.pk).update(content=b"")

    def report(percent: int, stage: str) -> None:
        mine.update(progress=percent, stage=stage)

    try:
        with jobs.heartbeat(mine):
            import_file(upload.user, file_in(upload), job.options, member_for(upload), report, done)
    except RefusalError as refusal:
        problems = [asdict(problem) for problem in refusal.problems]
        jobs.finish(mine, ImportJob.Status.FAILED, problems[0]["message"], problems=problems)
    except SupersededError:
        logger.warning("Import %s was given to another worker", job_id)
    except (OperationalError, InterfaceError):
        raise  # Likely to pass, so leave the job for the sweep.
    except Exception:
        logger.exception("Import %s failed", job_id)
        jobs.finish(
            mine, ImportJob.Status.FAILED, _("The import failed. The server's log says why.")
        )


def sweep() -> None:
    jobs.sweep(ImportJob.objects.all(), TASK)
    old = Upload.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).defer("content")
    if old.exists():
        old.exclude(job__status__in=(ImportJob.Status.QUEUED, ImportJob.Status.RUNNING)).delete()
