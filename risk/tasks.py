from celery import shared_task

from risk.exchange import import_jobs


@shared_task(name=import_jobs.TASK)
def run_import(job_id: int) -> None:
    import_jobs.execute(job_id)


@shared_task(name="risk.sweep_imports")
def sweep_imports() -> None:
    import_jobs.sweep()
