from celery import shared_task

from methods import runs
from risk.actions import reminders
from risk.exchange import import_jobs, purging
from risk.rankings.screens import keep_first_screen

runs.finished.connect(keep_first_screen)


@shared_task(name=import_jobs.TASK)
def run_import(job_id: int) -> None:
    import_jobs.execute(job_id)


@shared_task(name="risk.sweep_imports")
def sweep_imports() -> None:
    import_jobs.sweep()


@shared_task(name="risk.purge_deleted_studies")
def purge_deleted_studies() -> None:
    purging.purge_deleted_studies()


@shared_task(name="risk.send_reminders")
def send_reminders() -> None:
    reminders.send_reminders()
