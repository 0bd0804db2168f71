from celery import shared_task

from risk.actions import reminders
from risk.exchange import import_jobs


@shared_task(name=import_jobs.TASK)
def run_import(job_id: int) -> None:
    import_jobs.execute(job_id)


@shared_task(name="risk.sweep_imports")
def sweep_imports() -> None:
    import_jobs.sweep()


@shared_task(name="risk.send_reminders")
def send_reminders() -> None:
    reminders.send_reminders()
